# shellcheck shell=bash
# The compiler, MPI, HDF5 and PETSc that are here already, as on a cluster. Few clusters have the
# rest, so conda-forge supplies what is missing of that, each part apart from the others' libraries.

: "${root:?}" "${build:?}"

# Where PETSc is, if it is in sight.
petsc_home() {
  [[ -z ${PETSC_DIR:-} ]] || { echo "$PETSC_DIR" && return; }
  local name
  for name in PETSc petsc; do
    if pkg-config --variable=prefix "$name" 2>/dev/null; then return; fi
  done
  return 1
}

# Whether the user has loaded a PETSc that is not the distribution's.
has_own_petsc() {
  local home
  home=$(petsc_home) && [[ $home != /usr && $home != /usr/lib* ]]
}

has_cmake() {
  local version
  version=$(cmake --version 2>/dev/null) && [[ $version =~ ([0-9]+)\.([0-9]+) ]] &&
    ((BASH_REMATCH[1] * 1000 + BASH_REMATCH[2] >= 3022))
}

# try_configuring ON|OFF: with or without the tests, in a folder that the real build does not use
try_configuring() {
  rm -rf "$build/trial"
  mkdir -p "$build/trial"
  build=$build/trial configure -DCOURANT_TESTS="$1" &>"$build/trial/log"
}

has_parallel_libraries() {
  try_configuring OFF || grep -qs '^COURANT_HAS_PARALLEL_LIBRARIES:' "$build/trial/CMakeCache.txt"
}

add_cmake() {
  ! has_cmake || return 0
  conda_packages cmake "CMake 3.22" 'cmake >=3.22' ninja
  mkdir -p "$build/conda/bin"
  ln -sf ../cmake/bin/{cmake,ctest,ninja} "$build/conda/bin"
  on_activation "export PATH=%q:\$PATH" "$build/conda/bin"
}

# add_small_libraries ON|OFF: with or without those of the tests
add_small_libraries() {
  ! try_configuring "$1" || return 0
  has_parallel_libraries || fail "$(<"$build/trial/log")" "" \
    "Load the modules of a compiler, MPI, parallel HDF5 and PETSc that belong together," \
    "or set COURANT_LIBRARIES=conda to take them all from conda-forge."
  conda_packages libraries "some of fmt, xsimd, toml++, nlohmann-json, CLI11 and the test libraries" \
    fmt xsimd tomlplusplus nlohmann_json cli11 gtest gmock rapidcheck
  on_activation "export CMAKE_PREFIX_PATH=\${CMAKE_PREFIX_PATH:+\$CMAKE_PREFIX_PATH:}%q" \
    "$build/conda/libraries"
}

# add_python MODULES: as an import statement lists them
add_python() {
  local python
  for python in "${COURANT_PYTHON:-python3}" python3 /usr/bin/python3; do
    if "$python" -c "import sys, $1; assert sys.version_info >= (3, 11)" 2>/dev/null; then
      on_activation 'export COURANT_PYTHON=%q' "$(type -P "$python")"
      return
    fi
  done
  conda_packages python "Python 3.11 with $1" \
    'python >=3.11' h5py matplotlib-base pillow pytest xarray netcdf4 h5netcdf
  on_activation 'export COURANT_PYTHON=%q' "$build/conda/python/bin/python3"
}

# complete_system GROUP...
complete_system() {
  local tests=OFF modules="h5py, matplotlib, PIL"
  if [[ " $* " == *" tests "* ]]; then tests=ON modules+=", pytest, xarray, netCDF4, h5netcdf"; fi
  # shellcheck source=/dev/null
  if [[ -s $build/activate ]]; then source "$build/activate"; fi
  add_cmake
  if [[ $tests == ON ]]; then
    add_python "$modules"
  elif [[ " $* " == *" plot "* ]]; then
    # The program runs without Python, and `courant plot` says what it lacks.
    ! find_conda >/dev/null || add_python "$modules"
  fi
  [[ $tests == OFF && -x $build/courant ]] || add_small_libraries "$tests"
  rm -rf "$build/trial"
}
