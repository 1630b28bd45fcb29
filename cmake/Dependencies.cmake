include(Petsc)
# PETSc may have built its own MPI and HDF5. A cluster's modules have several names for HDF5's home.
list(APPEND CMAKE_PREFIX_PATH ${PETSC_PREFIX} $ENV{HDF5_DIR} $ENV{HDF5_HOME})

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)

include(CheckParallel)

find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
# The Debian package links xtl, an optional header-only library, without defining that target.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
