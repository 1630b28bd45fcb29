"""`courant converge`: orders from theory, extrapolation, files and refusals."""

import csv
import json

import numpy as np
import pytest
from pytest import approx

from run_cases import WAVE, contents

FOLDER = "case.converge.out"

# The five-point scheme's solution is the exact one times (t / sin t)^2, with t = pi h / 2.
SINES = """\
[grid]
x = [0, 1]
y = [0, 1]
cells = 8
[equation]
type = "elliptic"
source = "2*pi^2*sin(pi*x)*sin(pi*y)"
[exact]
u = "sin(pi*x)*sin(pi*y)"
[boundary]
all = 0
[solver]
tolerance = 1e-13
"""

# A gas at rest gains mass at the rate exp(t), so all of the error is the time step's.
GROWTH = """\
[grid]
x = [0, 1]
cells = 4
[equation]
type = "euler"
source = ["rho", 0, 0]
[exact]
rho = "exp(t)"
u = 0
p = 1
[boundary]
all = "periodic"
[time]
end = 0.5
dt = 0.05
"""


@pytest.fixture
def study(courant):
    """Gives the JSON of a study, which draws no picture."""
    def converge(case, *arguments, settings=(), **options):
        overrides = [word for setting in settings for word in ("--set", setting)]
        return courant.json("converge", courant.write_case(case), *overrides, *arguments, **options)

    courant.environment["COURANT_PYTHON"] = "true"
    return converge


def column(report, key):
    return [level[key] for level in report["levels"]]


def amplitude(cells):
    angle = np.pi / (2 * cells)
    return (angle / np.sin(angle)) ** 2


def test_sample_reads_the_extrapolated_solution_from_the_folder(courant, study):
    study(SINES)
    [middle] = courant.json("sample", FOLDER, "--at", "0.5,0.5")["fields"]["u"]
    assert middle == approx((4 * amplitude(32) - amplitude(16)) / 3, abs=1e-11)


def test_errors_orders_and_extrapolation_are_those_of_theory(courant, study):
    report = study(SINES)
    assert column(report, "cells") == [[8, 8], [16, 16], [32, 32]]
    assert column(report, "steps") == [0, 0, 0]
    errors = [amplitude(cells) - 1 for cells in (8, 16, 32)]
    assert [level["u"]["linf"] for level in column(report, "errors")] == approx(errors)
    assert report["orders"]["u"]["linf"] == approx(np.log2(errors[1] / errors[2]))

    limit = (4 * amplitude(32) - amplitude(16)) / 3
    assert report["extrapolation"]["orders"] == {"u": 2}
    assert report["extrapolation"]["errors"]["u"]["linf"] == approx(abs(limit - 1), rel=1e-4)
    fields = courant.fields(FOLDER, "extrapolated.h5")
    sine = np.sin(np.pi * np.linspace(0, 1, 17))
    assert fields["u"] == approx(limit * np.outer(sine, sine), abs=1e-11)

    assert json.loads((courant.directory / FOLDER / "converge.json").read_text()) == report
    with open(courant.directory / FOLDER / "converge.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["error_u_linf"]) for row in rows] == approx(errors)
    assert rows[0]["order_u_linf"] == ""


def test_three_grids_estimate_the_error_without_an_exact_solution(study):
    report = study(SINES, "--unset", "exact")
    assert column(report, "errors") == [{}, {}, {}]
    assert report["orders"]["u"]["linf"] == approx(2, abs=0.02)
    assert report["estimated_errors"]["u"]["linf"] == approx(amplitude(32) - 1, rel=0.02)


def test_cell_centres_extrapolate_to_fourth_order_on_any_ranks(courant, study):
    settings = ["grid.centering=cell", "grid.cells=[9, 11]"]
    coarse = study(SINES, "--levels", 2, settings=settings)
    fine = study(SINES, settings=settings)
    ratio = np.divide(*(one["extrapolation"]["errors"]["u"]["linf"] for one in (coarse, fine)))
    assert np.log2(ratio) == approx(4, abs=0.2)
    alone = courant.fields(FOLDER, "extrapolated.h5")["u"]
    study(SINES, settings=settings, ranks=4)
    assert courant.fields(FOLDER, "extrapolated.h5")["u"] == approx(alone, abs=1e-11)


def test_listed_nodes_are_bisected(courant, study):
    report = study(SINES, "--levels", 4,
                   settings=["grid.cells=[3, 4]", "grid.x={nodes = [0, 0.2, 0.6, 1]}"])
    assert column(report, "cells")[-1] == [24, 32]
    assert report["orders"]["u"]["l2"] == approx(2, abs=0.05)
    nodes = courant.fields(FOLDER, "extrapolated.h5")["x"]
    assert nodes == approx(np.interp(np.arange(13), [0, 4, 8, 12], [0, 0.2, 0.6, 1]))


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_a_region_keeps_its_shape(courant, study, centering):
    report = study(SINES, settings=["grid.region=(x - 0.5)^2 + (y - 0.5)^2 < 0.2", "grid.cells=16",
                                    f"grid.centering={centering}", "boundary.all=exact"])
    assert report["difference_orders"]["u"]["l1"] == approx(2, abs=0.25)
    fields = courant.fields(FOLDER, "extrapolated.h5")
    x, y = np.meshgrid(fields["x"], fields["y"])
    assert np.array_equal(np.isfinite(fields["u"]), (x - 0.5)**2 + (y - 0.5)**2 < 0.2)
    finest = report["levels"][-1]["errors"]["u"]["l1"]
    assert report["extrapolation"]["errors"]["u"]["l1"] < finest / 2


def test_an_exact_scheme_has_no_order(study):
    report = study(SINES, "--unset", "solver",
                   settings=["exact.u=x^2 + y^2", "equation.source=-4", "boundary.all=exact"])
    assert report["orders"]["u"] == {"l1": None, "l2": None, "linf": None}
    assert report["extrapolation"]["errors"]["u"]["linf"] < 1e-8


def test_a_very_accurate_scheme_keeps_its_order(study):
    report = study(SINES, settings=["scheme.name=compact4", "grid.cells=64"])
    assert report["levels"][-1]["errors"]["u"]["linf"] < 1e-10
    assert report["orders"]["u"]["linf"] == approx(4, abs=0.1)


def test_eigenvalues_are_extrapolated(study):
    report = study("""\
        grid = { x = [0, 1], y = [0, 1], cells = 8 }
        equation = { type = "eigenvalue", count = 3 }
        boundary.all = 0
        """)
    for limit, squares in zip(report["eigenvalues"], (2, 5, 5), strict=True):
        assert limit["order"] == approx(2, abs=0.05)
        assert limit["extrapolated"] == approx(squares * np.pi**2, rel=2e-5)


def test_a_gas_is_second_order_and_its_constant_fields_have_none(study):
    report = study(WAVE, settings=["grid.cells=64"], ranks=2)
    assert report["orders"]["rho"]["l1"] == approx(2, abs=0.15)
    assert report["orders"]["p"]["l1"] is None


def test_refinement_in_time_keeps_the_grid(study):
    report = study(GROWTH, "--refine", "time")
    assert column(report, "cells") == [[4]] * 3
    assert column(report, "steps") == [10, 20, 40]
    assert report["orders"]["rho"]["l1"] == approx(2, abs=0.05)
    assert report["difference_orders"]["rho"]["l1"] == approx(2, abs=0.05)


@pytest.mark.parametrize("arguments, steps", [
    (["--set", "time.dt=0.1", "--set", "output.every=0.03"], [10, 20, 40]),
    (["--set", "time.dt=1.024*dx^2"], [10, 40, 160]),
    (["--set", "time.dt=0.32*dx", "--refine", "space"], [40, 40, 40]),
    (["--set", "time.dt=0.1", "--set", "time.steps=3", "--unset", "time.end"], [3, 6, 12]),
])
def test_fixed_steps_follow_the_refinement(study, arguments, steps):
    assert column(study(WAVE, *arguments), "steps") == steps


def test_a_held_step_stays_stable_while_the_waves_speed_up(courant):
    courant.environment["COURANT_PYTHON"] = "true"
    result = courant("converge", courant.example("sod"), "--set", "grid.cells=25",
                     "--refine", "space", "--json")
    assert len(set(column(json.loads(result.stdout), "steps"))) == 1
    assert result.stderr == ""


def test_an_adaptive_scheme_keeps_its_own_steps(courant):
    courant.environment["COURANT_PYTHON"] = "true"
    study = ["converge", courant.example("cooling-rod"), "--set", "scheme.name=tr-bdf2",
             "--set", "grid.cells=10", "--json", "--refine"]
    assert (json.loads(courant(*study, "space").stdout)["levels"]
            == json.loads(courant(*study, "both").stdout)["levels"])
    assert "this scheme adapts its steps" in courant(*study, "time", status=2).stderr


@pytest.mark.parametrize("case, arguments, message", [
    (WAVE, ["--levels", 1], "--levels must be from 2 to"),
    (WAVE, ["--levels", 10**9], "--levels must be from 2 to"),
    (SINES, ["--levels", 2, "--unset", "exact"], "from 3 to 21 for a case without [exact]"),
    (SINES, ["--levels", 21], "of memory"),
    (SINES, ["--refine", "time"], "is steady"),
    (WAVE, ["--refine", "spase"], 'did you mean "space"?'),
    (WAVE, ["--set", "time.steps=5"], "Give time.end in its place"),
    (WAVE, ["--refine", "space", "--set", "time.dt=0.1"], "level 2: --set time.dt: dt = 0.1 is"),
])
def test_bad_input_is_refused_before_any_level_is_solved(courant, case, arguments, message):
    result = courant("converge", courant.write_case(case), *arguments, status=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert not (courant.directory / FOLDER).exists()


def test_only_a_study_s_own_files_are_replaced(courant, study):
    folder = courant.directory / "mine"
    folder.mkdir()
    for name in ("notes.txt", "converge.csv"):
        (folder / name).write_text("mine")
    before = contents(folder)
    result = courant("converge", courant.write_case(WAVE), "-o", "mine", status=2)
    assert "converge.csv is not from an earlier study" in result.stderr
    assert contents(folder) == before

    study(WAVE, "-o", "mine", "--force")
    assert (folder / "extrapolated.h5").exists()
    study(WAVE, "-o", "mine", "--levels", 2, settings=["output.enabled=false"])
    names = {path.name for path in folder.iterdir()}
    assert names == {"notes.txt", "converge.csv", "converge.json"}
    assert len((folder / "converge.csv").read_text().splitlines()) == 3


def test_the_picture_is_drawn_by_the_study_and_by_plot(courant):
    folder = "a $(b) c"
    case = courant.write_case('title = "$\\\\frac$"\n' + WAVE)
    result = courant("converge", case, "-o", folder, ranks=2)
    assert result.stdout.count("rho: error against [exact]") == 1
    picture = courant.directory / folder / "converge.png"
    assert picture.read_bytes().startswith(b"\x89PNG")
    picture.unlink()
    assert courant("plot", folder).stdout == f"{folder}/converge.png\n"
    assert picture.exists()
    assert courant("plot", folder, "--field", "rho").stdout == f"{folder}/extrapolated.png\n"

    courant.environment["COURANT_PYTHON"] = "absent-python"
    assert "converge.png was not drawn" in courant("converge", case, "-o", folder).stderr
    assert not picture.exists()
    assert (courant.directory / folder / "converge.json").exists()
