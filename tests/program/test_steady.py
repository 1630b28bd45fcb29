"""Steady runs: their files, their folder, and the options for PETSc."""

import math
import tomllib

import numpy as np
import pytest

# Second differences are exact on this solution.
PLATE = """
    grid = { x = [0, 1], y = [0, 2], cells = [16, 24] }
    equation = { type = "poisson", source = -4 }
    exact.u = "x^2 + y^2"
    boundary.all = "exact"
    """

RESULTS = {"final.h5", "solution.xdmf", "resolved.toml", "summary.json", "history.csv"}
UNFINISHED = ["solver.method=jacobi", "solver.max_iterations=3"]


def contents(courant):
    return {path.name: path.read_bytes() for path in (courant.directory / "case.out").iterdir()}


def test_a_solve_writes_its_results_and_can_be_repeated(courant):
    said = courant.run(courant.write_case(PLATE), ranks=2).stdout
    assert set(contents(courant)) == RESULTS

    summary = courant.summary()
    solver = summary["solver"]
    assert (summary["status"], summary["equation"], summary["steps"]) == ("finished", "elliptic", 0)
    assert summary["errors"]["u"]["linf"] < 1e-7
    assert solver["iterations"] > 0 and solver["residual"] <= 1e-10
    assert solver["method"] in said and "t = 0" not in said
    assert summary["timings"]["setup"] > 0 and summary["timings"]["solve"] > 0

    history = courant.history()
    assert history["iterations"] == [solver["iterations"]]
    assert history["max_u"] == [pytest.approx(5)]
    # The trapezoidal rule adds h^2 / 6 to the mean of each square.
    total = 2 * (5 / 3 + (1 / 16**2 + 1 / 12**2) / 6)
    assert history["total_u"] == [summary["totals"]["final"]["u"]] == [pytest.approx(total)]

    courant.run("case.out/resolved.toml", "-o", "again", ranks=2)
    assert np.array_equal(courant.fields("again")["u"], courant.fields()["u"])


@pytest.mark.parametrize("setting", ["time.end=1", "output.every=1", "output.checkpoint_every=1m"])
def test_keys_about_time_are_refused(courant, setting):
    result = courant.run(courant.write_case(PLATE), settings=[setting], status=2)
    assert 'has no effect on the steady equation "elliptic"' in result.stderr


def test_resume_repeats_a_failed_solve_and_leaves_a_finished_one(courant):
    case = courant.write_case(PLATE)
    courant.run(case, "--resume", settings=UNFINISHED, status=3)
    summary = courant.summary()
    assert (summary["status"], summary["solver"]["iterations"]) == ("failed", 3)
    assert summary["solver"]["residual"] > 1e-10
    assert set(contents(courant)) == {"resolved.toml", "summary.json"}

    assert "--wall-time has no effect" in courant.run(case, "--resume", "--wall-time", "1h").stderr
    finished = contents(courant)
    assert set(finished) == RESULTS
    assert "finished already" in courant.run(case, "--resume").stdout
    assert "grid.cells" in courant.run(case, "--resume", settings=["grid.cells=8"], status=2).stderr
    assert "--force" in courant.run(case, status=2).stderr
    assert contents(courant) == finished


def test_a_bad_petsc_option_costs_no_results(courant):
    case = courant.write_case(PLATE)
    bad = ["--", "-ksp_type", "nonesuch"]
    assert "nonesuch" in courant.run(case, *bad, status=2).stderr
    assert not (courant.directory / "case.out").exists()
    courant.run(case)
    before = contents(courant)
    courant.run(case, "--force", *bad, status=2)
    assert contents(courant) == before


def test_petsc_options_win_over_the_case_and_are_kept_whole(courant):
    case = courant.write_case(PLATE + 'solver.petsc = "-ksp_type nonesuch"')
    result = courant.run(case, "--", "-ksp_type", "gmres", "-ksp_view", ":a view.txt", "-idle")
    assert "type: gmres" in (courant.directory / "a view.txt").read_text()
    assert '"-idle" was not used' in result.stderr
    resolved = tomllib.loads(contents(courant)["resolved.toml"].decode())
    assert resolved["solver"]["petsc"] == (
        '-ksp_type nonesuch -ksp_type gmres -ksp_view ":a view.txt" -idle')


def test_petsc_options_come_from_a_file(courant):
    courant.write_case("""
        # -ksp_type nonesuch
        -ksp_type gmres  # wins over what comes before
        -ksp_view ":a view.txt"
        -log_view
        """, "my options")
    options = ["--", "-ksp_type", "cg", "-options_file", "my options"]
    result = courant.run(courant.write_case(PLATE), *options, ranks=2)
    assert "type: gmres" in (courant.directory / "a view.txt").read_text()
    assert "KSPSolve" in result.stdout


@pytest.mark.parametrize("file, cause, ranks", [
    (["missing"], '"missing": No such file', 2), ([], "needs the name of a file", 1),
    (["case.toml"], "line 2 must start with an option", 1), (["loop"], "line 1 names another", 1)])
def test_a_bad_file_of_petsc_options_is_refused(courant, file, cause, ranks):
    courant.write_case("-options_file loop", "loop")
    result = courant.run(courant.write_case(PLATE), "--", "-options_file", *file,
                         ranks=ranks, status=2)
    assert result.stderr.count(cause) == 1


def test_petsc_options_are_refused_where_nothing_is_solved(courant):
    result = courant.run(courant.example("sod"), "--", "-ksp_monitor", status=2)
    assert "solves no linear equations" in result.stderr


def test_check_plans_a_solve_of_any_size(courant):
    case = courant.write_case(PLATE)
    plan = courant.json("check", case, "--set", "grid.cells=1e6", "--ranks", 64)
    assert plan["rank_grid"] == [8, 8]
    assert plan["memory_bytes"] > 8e12
    assert "time" not in tomllib.loads(plan["resolved"])


def test_eigenvalues_are_reported(courant):
    case = courant.write_case("""
        grid = { x = [0, 1], cells = 32 }
        equation = { type = "eigenvalue", count = 3 }
        boundary.all = 0
        """)
    assert "eigenvalues: 9.86" in courant.run(case).stdout
    exact = [(64 * math.sin(n * math.pi / 64))**2 for n in (1, 2, 3)]
    assert courant.summary()["eigenvalues"] == pytest.approx(exact, rel=1e-8)
