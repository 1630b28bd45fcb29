"""ParaView's own readers find every value in its place."""

import itertools
import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from run_cases import DISC

PROBE = Path(__file__).with_name("paraview_probe.py")
pytestmark = pytest.mark.skipif(not find_spec("paraview"), reason="needs ParaView's Python modules")

AXES = ["x = { nodes = [1, 2, 4, 7, 11, 16] }", "y = [0, 2]", "z = [-0.5, 5.5]"]
CELLS = [5, 4, 3]
CENTRES = [[1.5, 3, 5.5, 9, 13.5], [0.25, 0.75, 1.25, 1.75], [0.5, 2.5, 4.5]]
TERMS = ["x", "10*y", "100*z"]


def probe(courant, folder, field):
    """What each reader finds."""
    result = subprocess.run([sys.executable, PROBE, folder / "solution.xdmf", field], timeout=120,
                            env=courant.environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_values_are_in_their_places_after_a_move(courant, dimensions):
    axes = "\n".join(AXES[:dimensions])
    case = courant.write_case(f"""
        title = "<a> & 'b'"
        equation.type = "euler"
        initial = {{ rho = "{' + '.join(TERMS[:dimensions])}", p = "x" }}
        boundary.all = "wall"
        time.end = 0.25
        output.every = 0.125
        [grid]
        cells = {CELLS[:dimensions]}
        {axes}
        """)
    courant.run(case)
    moved = (courant.directory / "case.out").rename(courant.directory / "moved & renamed")

    centres = CENTRES[:dimensions] + [[0]] * (3 - dimensions)
    expected = [[x, y, z, x + 10 * y + 100 * z] for z, y, x in itertools.product(*centres[::-1])]
    for found in probe(courant, moved, "rho"):
        assert found["times"] == [0, 0.125, 0.25]
        np.testing.assert_allclose(found["cells"], expected, rtol=1e-14)


def test_a_polar_grid_is_a_whole_disc(courant):
    courant.run(courant.write_case(DISC), settings=["grid.ranks=[2, 2]"], ranks=4)
    radii = np.array([0, *np.arange(0.125, 2, 0.25), 2])
    corners = np.outer(np.exp(2j * np.pi * (np.arange(13) - 0.5) / 12), radii)
    quads = np.stack([corners[:-1, :-1], corners[:-1, 1:], corners[1:, :-1], corners[1:, 1:]])
    x, y = ((part.min(axis=0) + part.max(axis=0)) / 2 for part in (quads.real, quads.imag))
    expected = np.stack([x, y, 0 * x, courant.fields()["u"]], axis=-1).reshape(-1, 4)
    for found in probe(courant, courant.directory / "case.out", "u"):
        np.testing.assert_allclose(found["cells"], expected, atol=1e-14)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_mapped_grid_is_drawn_where_it_lies(courant, dimensions):
    mapping = ["5*xi + eta", "8*eta", "3*zeta - xi"][:dimensions]
    case = courant.write_case(f"""
        grid = {{ mapping = {json.dumps(mapping)}, cells = {[5, 8, 3][:dimensions]} }}
        equation.type = "euler"
        initial = {{ rho = "200 + {' + '.join(TERMS[:dimensions])}", p = 1 }}
        boundary.all = "wall"
        time.end = 0.01
        output.every = 0.01
        """)
    courant.run(case, ranks=2)
    for found in probe(courant, courant.directory / "case.out", "rho"):
        x, y, z, rho = np.transpose(found["cells"])
        assert np.ptp(y) == pytest.approx(7)
        np.testing.assert_allclose(rho, 200 + x + 10 * y + 100 * z, rtol=1e-13)
