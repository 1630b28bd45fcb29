cmake_minimum_required(VERSION 3.22)
project(courant VERSION 0.1.0 LANGUAGES C CXX)

option(COURANT_TESTS "Build the tests and benchmarks" ON)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(CompilerFlags)
include(Dependencies)
include(Layers)

add_subdirectory(src)
include(Install)
if(COURANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
