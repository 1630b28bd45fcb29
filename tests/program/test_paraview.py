"""ParaView's own readers find every value in its place."""

import itertools
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

PROBE = Path(__file__).with_name("paraview_probe.py")

AXES = ["x = { nodes = [1, 2, 4, 7, 11, 16] }", "y = [0, 2]", "z = [-0.5, 5.5]"]
CELLS = [5, 4, 3]
CENTRES = [[1.5, 3, 5.5, 9, 13.5], [0.25, 0.75, 1.25, 1.75], [0.5, 2.5, 4.5]]
TERMS = ["x", "10*y", "100*z"]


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

    probe = subprocess.run([sys.executable, PROBE, moved / "solution.xdmf"], timeout=120,
                           env=courant.environment, capture_output=True, text=True)
    assert probe.returncode == 0, probe.stderr
    centres = CENTRES[:dimensions] + [[0]] * (3 - dimensions)
    expected = [[x, y, z, x + 10 * y + 100 * z] for z, y, x in itertools.product(*centres[::-1])]
    for found in json.loads(probe.stdout):
        assert found["times"] == [0, 0.125, 0.25]
        np.testing.assert_allclose(found["cells"], expected, rtol=1e-14)
