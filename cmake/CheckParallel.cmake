# MPI, HDF5 and PETSc must be parallel, and must belong together. A mix links without complaint,
# and crashes when it runs.
include(CheckSymbolExists)
include(CMakePushCheckState)

# What was found may have changed since the last time.
unset(hdf5_is_parallel CACHE)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_QUIET ON)
set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
# FindHDF5's own test takes HDF5 2 for serial.
check_symbol_exists(H5_HAVE_PARALLEL H5pubconf.h hdf5_is_parallel)
cmake_pop_check_state()
if(NOT hdf5_is_parallel)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial. "
    "Load a parallel one or set HDF5_ROOT, and remove ${PROJECT_BINARY_DIR}/CMakeCache.txt.")
endif()

# Each family of MPIs has its own name for the library: libmpi.so.40 is Open MPI's, and
# libmpi.so.12 and libmpich.so.12 are MPICH's.
set(first_mpi "")
foreach(library IN LISTS MPI_C_LIBRARIES HDF5_C_LIBRARIES PETSC_LINK_LIBRARIES)
  execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${library}" OUTPUT_VARIABLE headers ERROR_QUIET)
  if(NOT headers MATCHES "(NEEDED|SONAME) +(libmpi(ch)?\\.so\\.([0-9]+))")
    continue()
  endif()
  if(NOT first_mpi)
    set(first_mpi ${CMAKE_MATCH_4})
    set(first_user "${library} is or uses ${CMAKE_MATCH_2}")
  elseif(NOT first_mpi EQUAL CMAKE_MATCH_4)
    message(FATAL_ERROR "These belong to different MPIs:\n  ${first_user}\n"
      "  ${library} uses ${CMAKE_MATCH_2}\n"
      "Put the right mpicc and h5pcc first on PATH, or set MPI_HOME, HDF5_ROOT and PETSC_DIR; "
      "then remove ${PROJECT_BINARY_DIR}/CMakeCache.txt.")
  endif()
endforeach()

# cmake/install-dependencies can supply whatever else is missing.
set(COURANT_HAS_PARALLEL_LIBRARIES ON CACHE INTERNAL "")
