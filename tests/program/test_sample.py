"""`courant sample` and `output.probes`. Linear interpolation must give linear fields exactly."""

import csv
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"

GAS = """
    [grid]
    {grid}
    [equation]
    type = "euler"
    [initial]
    rho = "{rho}"
    p = "{p}"
    [boundary]
    {boundary}
    [time]
    steps = {steps}
"""

PLANE = """
    [grid]
    {grid}
    [equation]
    type = "poisson"
    [exact]
    u = "1 + 2*x - 3*y"
    [boundary]
    {boundary}
    [solver]
    tolerance = 1e-13
"""

LAGRANGIAN = """
    [grid]
    x = [0, 1]
    cells = 12
    [equation]
    type = "lagrangian-gas"
    [initial]
    rho = "2 + {rho}"
    u = 1
    p = 1
    [boundary]
    {boundary}
    [time]
    end = 0.3
"""


def gas(grid, rho, p="1", boundary='all = "wall"', steps=0):
    return GAS.format(grid=grid, rho=rho, p=p, boundary=boundary, steps=steps)


def columns(text):
    names, *rows = csv.reader(text.splitlines())
    return {name: [row[i] for row in rows] for i, name in enumerate(names)}


def numbers(text):
    return {name: np.array(cells, dtype=float) for name, cells in columns(text).items()}


def history_text(courant, output="case.out"):
    return columns((courant.directory / output / "history.csv").read_text())


def probe_and_sample(courant, case, points, ranks=1):
    """The final values at `points`, once the probes there have been found to have the same."""
    courant.run(courant.write_case(case), "--force", settings=[f"output.probes={points}"],
                ranks=ranks)
    at = [word for point in points for word in ("--at", ",".join(map(repr, point)))]
    text = courant("sample", "case.out", *at).stdout
    history = history_text(courant)
    for field, cells in list(columns(text).items())[len(points[0]):]:
        assert [history[f"probe{n + 1}_{field}"][-1] for n in range(len(points))] == cells
    return numbers(text)


def probes_of(courant):
    return {name: cells for name, cells in history_text(courant).items() if "probe" in name}


def test_format_1_samples_up_to_its_sides(courant):
    text = courant("sample", FIXTURES / "format-1", "--line", "0,0:8,4", "--points", 11).stdout
    values = numbers(text)
    assert list(values) == ["x", "y", "rho", "u", "v", "p"]
    assert list(values["x"]) == [8 * n / 10 for n in range(11)]
    assert values["rho"] == pytest.approx(values["x"] + 10 * values["y"], abs=1e-11)

    result = courant.json("sample", FIXTURES / "format-1/final.h5", "--at", "1.5,1/2",
                          "--field", "rho")
    assert result == {"step": 2, "time": 0.25, "coordinates": {"x": [1.5], "y": [0.5]},
                      "fields": {"rho": [pytest.approx(6.5)]}}


def test_stretched_cells_in_3d_at_negative_coordinates(courant):
    grid = """x = { range = [-1, 0], map = "s^2" }
        y = [-1, 1]
        z = { nodes = [0, 0.1, 0.3, 0.7, 1] }
        cells = [5, 6, 4]"""
    points = [[-0.5, 0.2, 0.4], [-1, -1, 0], [0, 1, 1], [-0.01, -0.9, 0.5]]
    case = PLANE.format(grid=grid + '\ncentering = "cell"', boundary='all = "exact"')
    v = probe_and_sample(courant, case.replace("3*y", "3*y + z"), points)
    assert v["u"] == pytest.approx(1 + 2 * v["x"] - 3 * v["y"] + v["z"], abs=1e-9)


@pytest.mark.parametrize("centering, point, expected", [
    ("cell", 0, 2), ("cell", 4, 2), ("cell", 0.25, 1.25), ("node", 3.5, 1.5), ("node", 4, 0)])
def test_periodic_ends_join(courant, centering, point, expected):
    case = f"""
        grid = {{ x = [0, 4], cells = 4, centering = "{centering}" }}
        equation = {{ type = "heat" }}
        initial = {{ u = "x" }}
        boundary = {{ x = "periodic" }}
        time = {{ steps = 0, dt = 0.1 }}
    """
    assert probe_and_sample(courant, case, [[point]])["u"] == [expected]


def test_region_is_exact_up_to_its_edge_and_a_line_may_cross_a_hole(courant):
    grid = 'x = [-1, 1]\ny = [-1, 1]\ncells = 20\nregion = "x^2 + y^2 < 1 && x^2 + y^2 > 0.1"'
    points = [[r * math.cos(a), r * math.sin(a)] for r in (0.32, 0.6, 0.99, 1) for a in range(6)]
    v = probe_and_sample(courant, PLANE.format(grid=grid, boundary='all = "exact"'), points)
    assert v["u"] == pytest.approx(1 + 2 * v["x"] - 3 * v["y"], abs=1e-8)

    result = courant("sample", "case.out", "--line", "-1,0:1,0", "--points", 5)
    assert numbers(result.stdout)["u"] == pytest.approx([-1, 0, math.nan, 2, 3], abs=1e-8,
                                                        nan_ok=True)
    assert "outside the domain at 1 of its points" in result.stderr
    refusal = courant("sample", "case.out", "--at", "0.9,0.9", status=2)
    assert "x = 0.9, y = 0.9 is outside grid.region" in refusal.stderr


def test_polar_points_are_in_x_and_y(courant):
    grid = 'coordinates = "polar"\nr = [0, 1]\ntheta = [0, "2*pi"]\ncells = [8, 128]'
    case = PLANE.format(grid=grid, boundary='r = "exact"\ntheta = "periodic"')
    v = probe_and_sample(courant, case, [[0, 0], [0.5, -0.01], [-0.3, -0.4], [0, 1]])
    # Interpolation and the scheme each err by less than amplitude * dtheta^2 / 8.
    bound = 2 * math.sqrt(13) * (2 * math.pi / 128) ** 2 / 8
    assert v["u"] == pytest.approx(1 + 2 * v["x"] - 3 * v["y"], abs=bound)


def test_mapping_is_inverted_on_both_sides_of_a_seam(courant):
    grid = 'mapping = ["(1 + xi)*cos(2*pi*eta)", "(1 + xi)*sin(2*pi*eta)"]\ncells = [6, 16]'
    case = gas(grid, "1 + xi", "1 + eta", 'xi = "wall"\neta = "periodic"')
    points = [[1.5, 1e-4], [1.5, -1e-4], [0, 1], [-2, 0], [-1.1, -0.7]]
    v = probe_and_sample(courant, case, points)
    assert v["rho"] == pytest.approx(np.hypot(v["x"], v["y"]), abs=1e-9)
    assert v["p"][2:4] == pytest.approx([1.25, 1.5], abs=1e-9)
    assert "outside the mapped grid" in courant("sample", "case.out", "--at", "0,0.5",
                                                status=2).stderr


def test_mapping_in_3d(courant):
    grid = 'mapping = ["xi + eta/2", "eta*(1 + xi)", "zeta + xi^2"]\ncells = 4'
    v = probe_and_sample(courant, gas(grid, "1 + xi + 2*eta + 4*zeta"), [[0.6, 0.3, 0.95]])
    assert v["rho"] == pytest.approx([1 + 0.5 + 2 * 0.2 + 4 * 0.7], abs=1e-9)


def test_probes_have_the_same_bits_on_the_corner_of_four_ranks(courant):
    case = gas("x = [-1, 1]\ny = [-1, 1]\ncells = 12", "2 + sin(3*x + y)", "2 + cos(x - 2*y)",
               'all = "periodic"', steps=5)
    points = [[0, 0], [0.01, -0.03], [1, 1], [-0.98, 0.02], [0.4, 0.7]]
    probe_and_sample(courant, case, points)
    alone = probes_of(courant)
    probe_and_sample(courant, case, points, ranks=4)
    assert probes_of(courant) == alone


def test_probes_stay_in_place_as_a_ring_of_gas_moves(courant):
    case = LAGRANGIAN.format(rho="sin(2*pi*x)", boundary='all = "periodic"')
    points = [[0], [0.1], [0.29], [0.31], [0.64], [0.99], [-2.5]]
    v = probe_and_sample(courant, case, points)
    assert v["rho"] == pytest.approx(2 + np.sin(2 * np.pi * (v["x"] - 0.3)),
                                     abs=(2 * np.pi / 12) ** 2 / 4)
    assert list(v["position"]) == list(v["x"])
    alone = probes_of(courant)
    probe_and_sample(courant, case, points, ranks=3)
    assert probes_of(courant) == alone


def test_probe_has_no_value_while_the_gas_is_elsewhere(courant):
    case = LAGRANGIAN.format(rho="x", boundary='all = { type = "wall", u = 1 }')
    courant.run(courant.write_case(case), settings=["output.probes=[0.1, 1.29]"])
    history = courant.history()
    assert history["probe1_rho"][0] == pytest.approx(2.1) and math.isnan(history["probe1_rho"][-1])
    assert math.isnan(history["probe2_rho"][0]) and history["probe2_rho"][-1] == pytest.approx(2.99)


def test_resuming_with_other_probes_loses_no_history(courant):
    case = courant.write_case(gas("x = [0, 1]\ncells = 8", "1 + x"))
    for steps, probes in enumerate([[0.25, 0.5], [0.25], [0.25, 0.5, 0.75]], start=1):
        courant.run(case, "--resume", settings=[f"time.steps={steps}", f"output.probes={probes}"])
    history = history_text(courant)
    found = [[float(cell or 0) for cell in history[f"probe{n}_rho"]] for n in (1, 2, 3)]
    assert np.allclose(found, [[1.25] * 4, [1.5, 1.5, 0, 1.5], [0, 0, 0, 1.75]])


@pytest.mark.parametrize("file, words, message", [
    ("final.h5", "--at 9,1", "x = 9, y = 1 is outside the grid, which has x from 0 to 8"),
    ("final.h5", "--line 1,1:1,-1", "x = 1, y = -1 is outside the grid"),
    ("final.h5", "--at 1", "a point of this grid is x and y"),
    ("final.h5", "--at 1,nan", '"nan" is not a number'),
    ("final.h5", "--line 1,1", "two points"),
    ("final.h5", "--line 1,1:2,2 --points 1", "from 2 to"),
    ("final.h5", "--at 1,1 --points 3", "--points needs --line"),
    ("final.h5", "--at 1,1 --field rh", 'did you mean "rho"'),
    ("final.h5", "", "say where"),
    ("checkpoint.h5", "--at 1,1", "it is a checkpoint"),
    ("case.toml", "--at 1,1", "cannot read"),
    ("..", "--at 1,1", "holds no final.h5"),
])
def test_bad_requests_are_refused(courant, file, words, message):
    result = courant("sample", FIXTURES / "format-1" / file, *words.split(), status=2)
    assert message in result.stderr and not result.stdout


@pytest.mark.parametrize("probes, message", [
    ("[[1, 1], [1, 5]]", "output.probes[2] at x = 1, y = 5 is outside the grid"),
    ("[1, 1]", "a list of x and y"),
    ("[[1, 1, 1]]", "x and y"),
])
def test_bad_probes_are_refused(courant, probes, message):
    result = courant("check", FIXTURES / "format-1/case.toml", "--set", f"output.probes={probes}",
                     status=2)
    assert message in result.stderr


def test_unfinished_folder_means_its_newest_snapshot(courant):
    (courant.directory / "snapshot_00009.h5").write_text("an older one")
    shutil.copy(FIXTURES / "format-1/final.h5", courant.directory / "snapshot_00010.h5")
    assert courant.json("sample", ".", "--at", "1,1")["time"] == 0.25
