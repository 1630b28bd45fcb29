# End-to-end tests: one CTest test for each pytest file.
# Debian's Python packages belong to /usr/bin/python3, which need not be first on PATH.
if(NOT "$ENV{COURANT_PYTHON}" STREQUAL "")
  set(Python3_EXECUTABLE "$ENV{COURANT_PYTHON}" CACHE FILEPATH "The Python for the tests")
endif()
find_program(Python3_EXECUTABLE python3 HINTS ENV CONDA_PREFIX /usr PATH_SUFFIXES bin REQUIRED
  DOC "The Python for the tests")

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
set(environment PYTHONDONTWRITEBYTECODE=1
  "COURANT=$<TARGET_FILE:courant>" "MPIEXEC=${MPIEXEC_EXECUTABLE}"
  "CMAKE=${CMAKE_COMMAND}" "CXX=${CMAKE_CXX_COMPILER}" "CXXFLAGS=${CMAKE_CXX_FLAGS}")
if(TARGET courant_launcher)
  list(APPEND environment "COURANT_LAUNCHER=$<TARGET_FILE:courant_launcher>")
endif()
foreach(script IN LISTS scripts)
  get_filename_component(stem "${script}" NAME_WE)
  string(REGEX REPLACE "^test_" "program_" name ${stem})
  add_test(NAME ${name} COMMAND "${Python3_EXECUTABLE}" -m pytest -q -ra -p no:cacheprovider "${script}")
  courant_test_properties(${name} ${environment})
endforeach()
