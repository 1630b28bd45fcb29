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


@pytest.mark.parametrize("options, words", [
    ("-pc_mg_levels 2", "on 2 levels"),
    ("-pc_mg_distinct_smoothup -mg_levels_up_ksp_max_it 1", "multigrid"),
    ("-ksp_type bicg", "bicg"),
    ("-snes_mf", "newton"),
])
def test_petsc_options_that_rebuild_the_solver(courant, options, words):
    result = run_example(courant, "bratu", "grid.cells=32", "solver.petsc=" + options)
    assert words in result.stdout and not result.stderr
    assert np.max(courant.fields()["u"]) == pytest.approx(0.7971, abs=2e-3)


@pytest.mark.parametrize("options, cause", [
    ("-pc_mg_levels 20", "must be from 1 to"),
    ("-pc_mg_galerkin", "does not apply"),
    ("-snes_fd", "PETSc"),
])
def test_petsc_options_that_cannot_work_are_bad_input(courant, options, cause):
    result = run_example(courant, "bratu", "grid.cells=32", "solver.petsc=" + options, status=2)
    assert cause in result.stderr and "no solution" not in result.stderr


def test_radiation_on_all_sides_needs_no_first_guess(courant):
    (courant.directory / "case.toml").write_text("""
        grid = { x = [0, 1], cells = [32] }
        equation = { type = "elliptic", source = 1000 }
        boundary.all = { type = "flux", value = "5.67e-8*(300^4 - u^4)" }
    """)
    courant.run("case.toml", ranks=2)
    surface = (300**4 + 500 / 5.67e-8) ** 0.25
    assert courant.fields()["u"][[0, 16]] == pytest.approx([surface, surface + 125])


def test_a_negative_reaction_in_3d_is_not_left_to_a_factorisation(courant):
    output = run_example(courant, "poisson-3d", "grid.cells=33", "equation.reaction=-100").stdout
    assert "cycles on 2 levels" in output


def test_lone_runs_do_not_share_a_scratch_folder_of_mpi(courant):
    scratch = courant.directory / "scratch"
    scratch.mkdir()
    courant.environment["TMPDIR"] = str(scratch)
    case = courant.example("layered-wall")
    runs = [courant.start("run", case, "-o", f"{number}.out") for number in range(8)]
    assert [run.communicate()[1] for run in runs] == [""] * 8
    # Open MPI 5 gives each run a folder of its own, and leaves it there empty.
    assert not [path for path in scratch.rglob("*") if not path.is_dir() or "courant" in path.name]


def test_a_large_coarsest_grid_on_seven_ranks_costs_no_cycles(courant):
    run_example(courant, "poisson-3d", "grid.cells=35", "grid.centering=cell", ranks=7)
    assert courant.summary()["solver"]["iterations"] <= 12
