set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)

find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
# The Debian package links xtl, an optional header-only library, without defining that target.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)

# A cluster's modules usually set PETSC_DIR, PETSC_ARCH and SLEPC_DIR rather than PKG_CONFIG_PATH.
foreach(home PETSC_DIR SLEPC_DIR)
  if(DEFINED ENV{${home}})
    list(APPEND CMAKE_PREFIX_PATH "$ENV{${home}}/$ENV{PETSC_ARCH}" "$ENV{${home}}")
  endif()
endforeach()
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc>=3.18)
# Debian's files also pass on the hardening flags of its own build, which need optimisation.
set_target_properties(PkgConfig::PETSC PkgConfig::SLEPC PROPERTIES INTERFACE_COMPILE_OPTIONS "")
include(CheckParallel)
