# shellcheck shell=bash
# Sourced by jobs/quickstart, tests/run and .ci/lint.

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
build=$root/build
# nproc would otherwise take OpenMP's settings for the number of cores.
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

# configure [CMAKE OPTIONS]
configure() {
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  cmake -S "$root" -B "$build" --log-level=WARNING "$@"
}

# compile TARGET
compile() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}" --target "$1"
}
