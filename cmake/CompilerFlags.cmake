set(COURANT_ARCH "native" CACHE STRING "The CPU to build for, as -march takes it; empty for none")
option(COURANT_CPU_LEVELS "On x86-64, also build for AVX2 and AVX-512, and pick as it starts" OFF)
option(COURANT_WERROR "Treat compiler warnings as errors" OFF)

if((CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  message(FATAL_ERROR "${CMAKE_CXX_COMPILER} is version ${CMAKE_CXX_COMPILER_VERSION}; "
    "courant needs g++ 12 or clang 14. Load a newer one, or name it in CXX.")
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The kernels are vectorised by hand, so -O3 would buy only compile time.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# Without contraction, a*b + c rounds the same way wherever it is inlined. Results that do not
# depend on the ranks, and exact symmetry, rest on that. Never add -ffast-math.
add_library(courant_flags INTERFACE)
target_compile_options(courant_flags INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno
  $<$<BOOL:${COURANT_WERROR}>:-Werror>
  $<$<BOOL:${COURANT_ARCH}>:-march=${COURANT_ARCH}>)

# For kernels whose short loops must unroll, as clang's do unasked.
set(courant_peel_loops $<$<CXX_COMPILER_ID:GNU>:-fpeel-loops>)

# Compiling a layer's sources in batches parses each header, and instantiates each template, far
# less often. Without batches, which suits small edits, common headers are precompiled instead.
option(CMAKE_UNITY_BUILD "Compile sources in batches" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 14)
set(CMAKE_DISABLE_PRECOMPILE_HEADERS ${CMAKE_UNITY_BUILD})
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # g++ takes each source in a batch for a header, and forgets the pragmas of a precompiled one.
  target_compile_options(courant_flags INTERFACE
    "$<IF:$<BOOL:${CMAKE_UNITY_BUILD}>,-Wno-subobject-linkage,-Wno-uninitialized;-Wno-maybe-uninitialized>")
endif()
