# shellcheck shell=bash
# Dependencies from conda-forge, in the build folder. They need no root.

: "${root:?}" "${build:?}"

find_conda() {
  local tool
  for tool in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
    if [[ -n $tool ]] && type -P "$tool"; then return; fi
  done
  return 1
}

# conda_environment NAME PURPOSE: makes $build/conda/NAME from the environment file on standard
# input, unless it was made from that already.
conda_environment() {
  local prefix=$build/conda/$1 wanted tool
  wanted=$(cat)
  [[ ! -f $prefix.done || $(<"$prefix.done") != "$wanted" ]] || return 0
  tool=$(find_conda) || fail "This machine lacks $2." \
    "Install micromamba or Miniforge, which need no root, and run this again:" \
    "it will then take what is missing from conda-forge. See docs/building.md."
  echo "Installing $2 from conda-forge, into $prefix"
  mkdir -p "$build/conda"
  rm -rf "$prefix" "$prefix.done"
  echo "$wanted" >"$prefix.yml"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$tool" env create --quiet --prefix "$prefix" --file "$prefix.yml" </dev/null ||
    fail "$tool could not install them. It needs to reach conda-forge, and 3 GB of space."
  mv "$prefix.yml" "$prefix.done"
}

# conda_packages NAME PURPOSE PACKAGE...
conda_packages() {
  conda_environment "$1" "$2" < <(
    printf '%s\n' "channels: [conda-forge, nodefaults]" dependencies:
    printf '  - %s\n' "${@:3}"
  )
}

# on_activation FORMAT [PATH...]: runs a line now, and keeps it for later shells
on_activation() {
  local line
  # shellcheck disable=SC2059
  printf -v line "$@"
  grep -qsxF -- "$line" "$build/activate" || echo "$line" >>"$build/activate"
  eval "$line"
}

install_from_conda() {
  local prefix=$build/conda/all
  conda_environment all "the compiler, MPI and libraries" <"$root/environment.yml"
  # A cluster's modules would mix its own MPI in.
  on_activation 'unset PETSC_DIR PETSC_ARCH SLEPC_DIR HDF5_ROOT HDF5_DIR MPI_HOME PKG_CONFIG_PATH'
  on_activation 'unset LD_LIBRARY_PATH LIBRARY_PATH CPATH PYTHONPATH'
  on_activation "export PATH=%q:\$PATH CMAKE_PREFIX_PATH=%q" "$prefix/bin" "$prefix"
  on_activation 'export CC=%q CXX=%q' "$prefix/bin/gcc" "$prefix/bin/g++"
}
