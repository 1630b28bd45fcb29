# shellcheck shell=bash
# Sourced by the scripts that build: the folders, and the steps that they share.

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
build=$(realpath --canonicalize-missing "${COURANT_BUILD:-$root/build}")
# nproc would otherwise take OpenMP's settings for the number of threads.
threads=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

# One for each thread, as far as there is 1.5 GB for it; past 16 the build is no faster.
count_compilers() {
  local kilobytes count
  kilobytes=$(sed -n 's/^MemAvailable: *\([0-9]*\).*/\1/p' /proc/meminfo)
  count=$((${kilobytes:-0} / 1500000))
  ((count <= threads)) || count=$threads
  echo $((count < 1 ? 1 : count > 16 ? 16 : count))
}
compilers=${CMAKE_BUILD_PARALLEL_LEVEL:-$(count_compilers)}

# prepare GROUP...: installs what is missing, and puts it within this shell's reach
prepare() {
  COURANT_BUILD=$build "$root/cmake/install-dependencies" "$@"
  # shellcheck source=/dev/null
  if [[ -s $build/activate ]]; then source "$build/activate"; fi
}

# configure [CMAKE OPTIONS]
configure() {
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  cmake -S "$root" -B "$build" --log-level=WARNING "$@"
}

# compile TARGET
compile() {
  cmake --build "$build" --parallel "$compilers" --target "$1"
}

# cached NAME: what CMake found or was told
cached() {
  sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"
}

fail() {
  printf '%s\n' "$@" >&2
  exit 2
}
