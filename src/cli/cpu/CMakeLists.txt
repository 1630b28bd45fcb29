# Asks the compiler which x86 extensions COURANT_ARCH turns on, and writes a test for each.
set(predefined "")
if(COURANT_ARCH)
  execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -march=${COURANT_ARCH} -dM -E -x c++ /dev/null
    OUTPUT_VARIABLE predefined ERROR_VARIABLE complaint RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "The compiler refuses COURANT_ARCH=${COURANT_ARCH}:\n${complaint}")
  endif()
endif()

set(tests "")
foreach(feature sse3 ssse3 sse4.1 sse4.2 popcnt avx fma fma4 xop bmi bmi2 avx2
                avx512f avx512dq avx512vl avx512bw avx512cd avx512vbmi avx512vbmi2)
  string(TOUPPER "__${feature}__" macro)
  string(REPLACE "." "_" macro ${macro})
  if(predefined MATCHES "#define ${macro} ")
    string(APPEND tests "  if (!__builtin_cpu_supports(\"${feature}\")) return \"${feature}\";\n")
  endif()
endforeach()
if(tests)
  string(PREPEND tests "  __builtin_cpu_init();\n")
endif()
configure_file(cpu_features.hpp.in cpu_features.hpp @ONLY)

# It does not use courant_flags, and so runs on any CPU.
add_library(courant_cpu_check OBJECT cpu_check.cpp)
target_include_directories(courant_cpu_check PRIVATE
  "${PROJECT_SOURCE_DIR}/src" "${CMAKE_CURRENT_BINARY_DIR}")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_executable(courant_launcher launcher.cpp)
  target_include_directories(courant_launcher PRIVATE "${PROJECT_SOURCE_DIR}/src")
  set_target_properties(courant_launcher PROPERTIES
    OUTPUT_NAME courant RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/launcher")
endif()
