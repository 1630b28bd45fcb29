# Finds PETSc, as PkgConfig::PETSC, and if there is one the SLEPc that belongs to it, as
# PkgConfig::SLEPC.
set(COURANT_SLEPC AUTO CACHE STRING "Use SLEPc, which eigenvalue problems need: AUTO, ON or OFF")

# A cluster's modules usually set PETSC_DIR, PETSC_ARCH and SLEPC_DIR rather than PKG_CONFIG_PATH.
foreach(home PETSC_DIR SLEPC_DIR)
  if(DEFINED ENV{${home}})
    list(APPEND CMAKE_PREFIX_PATH "$ENV{${home}}/$ENV{PETSC_ARCH}" "$ENV{${home}}")
  endif()
endforeach()
find_package(PkgConfig REQUIRED)

# The value of `#define NAME` in the first HEADER of the folders that follow; empty without one.
function(courant_read_define result name header)
  set(${result} "" PARENT_SCOPE)
  find_file(path ${header} HINTS ${ARGN} NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
  if(path)
    file(STRINGS "${path}" line REGEX "^ *# *define +${name} " LIMIT_COUNT 1)
    string(REGEX REPLACE "^ *# *define +${name} +|\"" "" value "${line}")
    set(${result} "${value}" PARENT_SCOPE)
  endif()
endfunction()

# "3.22", from the headers, since a pkg-config file may have no version.
function(courant_read_release result package)
  string(TOLOWER "${package}version.h" header)
  foreach(part MAJOR MINOR)
    courant_read_define(${part} ${package}_VERSION_${part} ${header} ${ARGN})
  endforeach()
  set(${result} "${MAJOR}.${MINOR}" PARENT_SCOPE)
endfunction()

# The lower-case names come first: some releases have no other, and would lose to the system's.
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET petsc PETSc)
set(petsc_headers ${PETSC_INCLUDE_DIRS} ${PETSC_INCLUDEDIR})
courant_read_release(petsc_release PETSC ${petsc_headers})
if(petsc_release VERSION_LESS 3.18)
  message(FATAL_ERROR "The PETSc in ${PETSC_PREFIX} is ${petsc_release}; courant needs 3.18 or later.")
endif()
courant_read_define(is_complex PETSC_USE_COMPLEX petscconf.h ${petsc_headers})
courant_read_define(is_double PETSC_USE_REAL_DOUBLE petscconf.h ${petsc_headers})
if(is_complex)
  message(FATAL_ERROR "The PETSc in ${PETSC_PREFIX} has complex scalars. "
    "Set PETSC_DIR to one configured --with-scalar-type=real, and use a new build folder.")
elseif(NOT is_double)
  message(FATAL_ERROR "The PETSc in ${PETSC_PREFIX} has single or quadruple precision. "
    "Set PETSC_DIR to one configured --with-precision=double, and use a new build folder.")
endif()
# Debian's files also pass on the hardening flags of its own build, which need optimisation.
set_target_properties(PkgConfig::PETSC PROPERTIES INTERFACE_COMPILE_OPTIONS "")
# A PETSc configured --with-cxx=0 leaves out what its headers need in C++.
courant_read_define(function_name PETSC_FUNCTION_NAME_CXX petscconf.h ${petsc_headers})
if(NOT function_name)
  target_compile_definitions(PkgConfig::PETSC INTERFACE
    PETSC_FUNCTION_NAME_CXX=__func__ PETSC_CXX_RESTRICT=__restrict)
endif()

# Why the SLEPc that was found cannot be used; empty if it can. Its own record of PETSc's folder
# counts only if that still holds a PETSc, since packages move.
function(courant_slepc_obstacle result)
  set(headers ${SLEPC_INCLUDE_DIRS} ${SLEPC_INCLUDEDIR})
  courant_read_release(release SLEPC ${headers})
  courant_read_define(home SLEPC_PETSC_DIR slepcconf.h ${headers})
  courant_read_define(arch SLEPC_PETSC_ARCH slepcconf.h ${headers})
  set(search NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
  find_file(ours petscconf.h HINTS ${petsc_headers} ${search})
  find_file(theirs petscconf.h HINTS "${home}/${arch}/include" "${home}/include" ${search})
  set(${result} "" PARENT_SCOPE)
  if(NOT release STREQUAL petsc_release)
    set(${result} "the one in ${SLEPC_PREFIX} is ${release}, and PETSc is ${petsc_release}" PARENT_SCOPE)
  elseif(theirs)
    file(SHA256 "${ours}" our_settings)
    file(SHA256 "${theirs}" their_settings)
    if(NOT our_settings STREQUAL their_settings)
      set(${result} "the one in ${SLEPC_PREFIX} belongs to the PETSc in ${home}/${arch}" PARENT_SCOPE)
    endif()
  endif()
endfunction()

set(slepc_obstacle "COURANT_SLEPC is OFF")
if(COURANT_SLEPC)
  pkg_search_module(SLEPC QUIET slepc SLEPc)
  set(slepc_obstacle "none was found; SLEPC_DIR can name it")
  if(SLEPC_FOUND)
    courant_slepc_obstacle(slepc_obstacle)
  endif()
endif()
if(slepc_obstacle)
  # Forget it, so that the next configuration can find another.
  unset(SLEPC_FOUND CACHE)
  foreach(library IN LISTS SLEPC_LIBRARIES)
    unset(pkgcfg_lib_SLEPC_${library} CACHE)
  endforeach()
endif()
if(NOT slepc_obstacle)
  message(STATUS "Found SLEPc ${petsc_release}: ${SLEPC_PREFIX}")
  pkg_search_module(SLEPC QUIET IMPORTED_TARGET slepc SLEPc)
  set_target_properties(PkgConfig::SLEPC PROPERTIES INTERFACE_COMPILE_OPTIONS "")
elseif(COURANT_SLEPC AND NOT COURANT_SLEPC STREQUAL "AUTO")
  message(FATAL_ERROR "COURANT_SLEPC asks for SLEPc, but ${slepc_obstacle}.")
else()
  message(NOTICE "Building without SLEPc, and so without eigenvalue problems: ${slepc_obstacle}.")
  set(SLEPC_LINK_LIBRARIES "")
endif()
