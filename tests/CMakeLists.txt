find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(STRINGS mpi.env mpi_environment REGEX "^[A-Z]")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS mpi.env)

# Those that test numerical methods at length, and lean on no library. The rest are "quick".
set(slow_tests study hyperbolic hyperbolic_on_ranks parabolic_on_ranks elliptic_on_ranks
  program_jumps program_units program_forcing program_stiff_sources program_flow_sides
  program_gravity program_qualify program_carbuncle program_phase_change program_error_control)

# courant_test_properties(TEST [NAME=VALUE...])
function(courant_test_properties test)
  # An Open MPI job removes its user's session folder as it ends, which breaks one that is just
  # then starting. So each test has its own.
  set(folder "${PROJECT_BINARY_DIR}/tests/mpi/${test}")
  set(environment ${mpi_environment} "OMPI_MCA_orte_tmpdir_base=${folder}" ${ARGN})
  set_tests_properties(${test} PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
  if(NOT test IN_LIST slow_tests)
    set_tests_properties(${test} PROPERTIES LABELS quick)
  endif()
endfunction()

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_main PUBLIC courant_base GTest::gtest GTest::gmock rapidcheck)
target_compile_options(test_main PUBLIC -O1)
target_precompile_headers(test_main PRIVATE ../src/base/simd.hpp <fmt/format.h> <gmock/gmock.h>
  <gtest/gtest.h> <rapidcheck.h> <filesystem>)

# courant_test(FOLDER [RANKS n] USES targets...)
# One program from the sources in FOLDER. With RANKS, the suites named *OnRanks run on that many
# ranks; the others always run on one.
function(courant_test folder)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "RANKS" "USES")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  get_filename_component(name ${folder} NAME)
  add_executable(test_${name} ${sources})
  courant_reuse_headers(test_${name} test_main)
  target_link_libraries(test_${name} PRIVATE test_main ${test_USES})
  add_test(NAME ${name} COMMAND test_${name} --gtest_filter=-*OnRanks.*)
  set(added ${name})
  if(test_RANKS)
    add_test(NAME ${name}_on_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}
             ${test_RANKS} $<TARGET_FILE:test_${name}> --gtest_filter=*OnRanks.*)
    list(APPEND added ${name}_on_ranks)
  endif()
  foreach(test IN LISTS added)
    courant_test_properties(${test} RC_PARAMS=seed=1928)
  endforeach()
endfunction()

courant_test(base RANKS 3)
courant_test(formula USES courant_formula)
courant_test(grid RANKS 7 USES courant_grid)
courant_test(input USES courant_input)
courant_test(io RANKS 3 USES courant_io hdf5::hdf5)
courant_test(run_layer USES courant_run)
courant_test(linear RANKS 7 USES courant_linear)
courant_test(models/diffusion RANKS 3 USES courant_diffusion)
courant_test(models/elliptic RANKS 7 USES courant_study)
courant_test(models/parabolic RANKS 4 USES courant_study)
courant_test(models/hyperbolic RANKS 7 USES courant_run)
courant_test(models/wave RANKS 3 USES courant_run)
courant_test(models/flow RANKS 5 USES courant_run)
courant_test(api RANKS 3 USES courant_api)
courant_test(study RANKS 6 USES courant_study)

foreach(folder program bench fuzz)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
