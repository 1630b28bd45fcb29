# Installs the program three times over, for plain x86-64, for AVX2 and for AVX-512, behind a
# launcher that picks one. The width of a pack is fixed at compile time in every kernel, so each
# level is a whole build.
include(ExternalProject)

if(COURANT_ARCH)
  message(FATAL_ERROR "COURANT_CPU_LEVELS needs an empty COURANT_ARCH, as in the preset \"portable\".")
endif()

# The other builds are to find what this one found.
get_cmake_property(names CACHE_VARIABLES)
set(settings "")
foreach(name IN LISTS names)
  get_property(type CACHE ${name} PROPERTY TYPE)
  if(NOT type MATCHES "INTERNAL|STATIC" AND NOT name MATCHES "^COURANT_(ARCH|TESTS|CPU_LEVELS)$")
    string(REPLACE UNINITIALIZED STRING type ${type})
    string(APPEND settings "set(${name} [==[$CACHE{${name}}]==] CACHE ${type} \"\" FORCE)\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT level-settings.cmake CONTENT "@settings@" @ONLY)

# One after another, since each takes every core.
set(previous courant)
foreach(level x86-64-v3 x86-64-v4)
  set(folder "${PROJECT_BINARY_DIR}/${level}")
  ExternalProject_Add(${level} SOURCE_DIR "${PROJECT_SOURCE_DIR}" BINARY_DIR "${folder}"
    CMAKE_ARGS -C "${PROJECT_BINARY_DIR}/level-settings.cmake" --log-level=WARNING
      -DCOURANT_ARCH=${level} -DCOURANT_TESTS=OFF -DCMAKE_BUILD_WITH_INSTALL_RPATH=ON
    BUILD_ALWAYS ON USES_TERMINAL_BUILD ON INSTALL_COMMAND "" DEPENDS ${previous})
  install(PROGRAMS "${folder}/courant" DESTINATION libexec RENAME courant-${level})
  set(previous ${level})
endforeach()
set_target_properties(courant PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
install(PROGRAMS $<TARGET_FILE:courant> DESTINATION libexec RENAME courant-x86-64)
install(TARGETS courant_launcher DESTINATION bin)
