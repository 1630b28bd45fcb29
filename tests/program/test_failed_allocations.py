"""One rank's std::bad_alloc, wherever it comes, ends the whole job with a message."""

import os
import subprocess

import pytest

from run_cases import SWIRL

# Once the file FAIL_AFTER exists, the FAIL_AT-th `new` fails.
FAILING_NEW = """
#include <unistd.h>
#include <cstdlib>
#include <new>
void* operator new(std::size_t bytes) {
  static long left = std::atol(std::getenv("FAIL_AT"));
  static bool counts = false;
  counts = counts || access(std::getenv("FAIL_AFTER"), F_OK) == 0;
  if (counts && --left == 0) throw std::bad_alloc();
  return std::malloc(bytes);
}
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    if "-fsanitize" in os.environ.get("CXXFLAGS", ""):
        pytest.skip("a sanitizer has its own operator new")
    path = tmp_path_factory.mktemp("library") / "failing_new.so"
    subprocess.run([os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-x", "c++", "-", "-o", path],
                   input=FAILING_NEW, text=True, check=True)
    return path


@pytest.mark.parametrize("ranks, count", [("1", 20), ("0", 400), ("[01]", 60)])
def test_a_failed_allocation_ends_the_job(courant, library, ranks, count):
    failing = ("sh", "-c", f"""
        case ${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}} in {ranks}) export LD_PRELOAD="{library}";; esac
        FAIL_AT={count} FAIL_AFTER=case.out/history.csv exec "$@" """, "sh")
    result = courant.run(courant.write_case(SWIRL), ranks=2, launcher=failing, status=2, timeout=60)
    assert "out of memory" in result.stderr and "terminate called" not in result.stderr
