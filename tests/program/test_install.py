"""What `cmake --install` makes works wherever it is moved to."""

import math
import os
import re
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
            assert f"{folder}/" not in script.read_text("utf-8"), script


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
