"""The elliptic examples against known values, and the failures that a user meets."""

import numpy as np
import pytest


def run_example(courant, name, *settings, **options):
    return courant.run(courant.example(name), "-o", "case.out", settings=settings, **options)


def test_poisson_in_a_cube_on_several_ranks(courant):
    output = run_example(courant, "poisson-3d", "grid.cells=48", ranks=3).stdout
    assert "multigrid" in output
    assert courant.summary()["solver"]["iterations"] <= 12
    assert courant.fields()["u"][24, 24, 24] == pytest.approx(0.056213, rel=1e-3)


def test_the_layered_wall_is_exact(courant):
    run_example(courant, "layered-wall")
    assert courant.summary()["errors"]["u"]["linf"] < 1e-7


@pytest.mark.parametrize("name", ["disc-with-hole", "liouville"])
def test_examples_with_exact_solutions_are_second_order(courant, name):
    study = courant.json("converge", courant.example(name), "--set", "grid.cells=64", "--levels", 2)
    assert study["orders"]["u"]["l2"] == pytest.approx(2, abs=0.2)


def test_bratu_with_petsc_monitors(courant):
    output = courant("run", courant.example("bratu"), "-o", "case.out", "--set", "grid.cells=64",
                     "--", "-snes_monitor", "-ksp_monitor").stdout
    assert "SNES Function norm" in output and "KSP Residual norm" in output
    assert np.max(courant.fields()["u"]) == pytest.approx(0.7971, abs=1e-3)


@pytest.mark.parametrize("setting, cause", [
    ("boundary.all=neumann", "incompatible"),
    ("equation.diffusivity=0.9 - z", "positive"),
    ("grid.region=x > 2", "region"),
])
def test_unusable_data_are_refused_before_anything_is_written(courant, setting, cause):
    result = run_example(courant, "poisson-3d", "grid.cells=16", setting, ranks=2, status=2)
    assert len([line for line in result.stderr.splitlines() if cause in line]) == 1
    assert not (courant.directory / "case.out").exists()


@pytest.mark.parametrize("name, setting, cause", [
    ("bratu", "parameters.lambda=10", "no solution"),
    ("poisson-3d", "solver.max_iterations=2", "did not converge"),
])
def test_a_failed_solve_names_the_cause(courant, name, setting, cause):
    result = run_example(courant, name, "grid.cells=32", setting, ranks=2, status=3)
    assert result.stderr.count(cause) == 1
    assert courant.summary()["status"] == "failed"
