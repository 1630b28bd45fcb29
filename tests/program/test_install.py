"""What `cmake --install` makes works wherever it is moved to."""

import math
import os
import re
import shutil
import subprocess

import pytest

from conftest import ROOT, Courant


def cmake(*arguments):
    done = subprocess.run([os.environ.get("CMAKE", "cmake"), *map(str, arguments)],
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    cmake("--install", Courant(folder).program.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def two_groups(prefix, tmp_path_factory):
    build = tmp_path_factory.mktemp("two_groups")
    cmake("-S", prefix / "share/courant/jobs/library", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    cmake("--build", build)
    return build / "two_groups"


def test_nothing_leads_back_to_the_sources_or_the_build(courant, prefix):
    assert not [path for path in prefix.rglob("*") if path.is_symlink()]
    scripts = list(prefix.rglob("*.cmake"))
    assert scripts
    for script in scripts:
        for folder in (ROOT, courant.program.parent):
            # Libraries from conda-forge lie in the build folder.
            text = script.read_text("utf-8").replace(f"{courant.program.parent}/conda/", "")
            assert f"{folder}/" not in text, script


def test_the_program_runs_and_plots(courant, prefix):
    courant.program = prefix / "bin/courant"
    courant.run(prefix / "share/courant/jobs/cases/sod.toml")
    courant("plot", "sod.out")
    assert list(courant.directory.glob("sod.out/*.png"))


def test_the_example_solves_with_petsc_on_two_groups_of_ranks(courant, two_groups):
    case = courant.write_case("""
        grid = { x = [0, 1], y = [0, 1], cells = [8, 8] }
        equation.type = "heat"
        scheme.name = "crank-nicolson"
        solver.petsc = "-ksp_type gmres"
        initial.u = "sin(pi*x)*sin(pi*y)"
        boundary.all = 0
        time = { end = 0.05, dt = 0.0025 }
    """)
    courant.program = two_groups
    lines = re.findall(r"(\d+) cells: t = 0.05 after 20 steps, max u = (\S+)",
                       courant(case, "u", ranks=3).stdout)
    exact = pytest.approx(math.exp(-2 * math.pi**2 * 0.05), rel=2e-3)
    assert {cells: float(largest) for cells, largest in lines} == {"32": exact, "64": exact}


def test_the_example_steps_the_gas(courant, two_groups):
    courant.program = two_groups
    printed = courant(courant.example("sod"), "rho", ranks=3).stdout
    assert len(re.findall(r"t = 0.2 after \d+ steps, max rho = 1.000000", printed)) == 2


@pytest.fixture
def levels(courant):
    """A prefix with the launcher, where each level's build prints its name and its arguments."""
    if "COURANT_LAUNCHER" not in os.environ:
        pytest.skip("only x86-64 has a launcher")
    prefix = courant.directory / "a prefix"
    for folder in ("bin", "libexec"):
        (prefix / folder).mkdir(parents=True)
    for level in ("x86-64", "x86-64-v3", "x86-64-v4"):
        build = prefix / f"libexec/courant-{level}"
        build.write_text(f'#!/bin/sh\necho {level} "$@"\n')
        build.chmod(0o755)
    courant.built = courant.program
    courant.program = shutil.copy(os.environ["COURANT_LAUNCHER"], prefix / "bin")
    courant.environment.pop("COURANT_CPU", None)
    return prefix


def best_level():
    flags = set(re.search(r"^flags\s*:(.*)", open("/proc/cpuinfo").read(), re.M)[1].split())
    if {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"} <= flags:
        return "x86-64-v4"
    return "x86-64-v3" if {"avx2", "fma", "bmi1", "bmi2"} <= flags else "x86-64"


def test_the_launcher_starts_the_best_build_or_the_one_named(courant, levels):
    assert courant("run", "a b").stdout == f"{best_level()} run a b\n"
    courant.environment["COURANT_CPU"] = "x86-64"
    assert courant("run").stdout == "x86-64 run\n"
    courant.environment["COURANT_CPU"] = "fastest"
    assert "expected x86-64, x86-64-v3 or x86-64-v4" in courant(status=2).stderr
    courant.environment["COURANT_CPU"] = "x86-64"
    (levels / "libexec/courant-x86-64").unlink()
    assert "libexec/courant-x86-64: No such file" in courant(status=2).stderr


def test_the_launcher_starts_no_build_that_the_cpu_cannot_run(courant, levels):
    """Valgrind's virtual CPU has no AVX-512."""
    if not shutil.which("valgrind") or best_level() == "x86-64":
        pytest.skip("needs valgrind and AVX2")
    if b"__asan_" in open(courant.program, "rb").read():
        pytest.skip("Valgrind cannot run a program built with AddressSanitizer")
    valgrind = ["valgrind", "-q", "--tool=none"]
    assert courant(launcher=valgrind).stdout == "x86-64-v3\n"
    courant.environment["COURANT_CPU"] = "x86-64-v4"
    assert "this CPU cannot run" in courant(launcher=valgrind, status=2).stderr


def test_a_job_script_leaves_the_choice_of_build_to_its_nodes(courant, levels):
    shutil.copy(courant.built, levels / "libexec/courant-x86-64")
    courant.environment["COURANT_CPU"] = "x86-64"
    script = courant("submit", courant.example("sod"), "--ranks", 2, "--dry-run").stdout
    assert f"{levels}/bin/courant" in script and "libexec" not in script
