"""Waves and the Lagrangian gas, as far as they need files."""

import h5py
import numpy as np
import pytest


@pytest.mark.parametrize("example, settings, ranks", [
    ("lens", ["grid.cells=[40,30]"], 2),
    ("lens", ["grid.cells=[40,30]", "scheme.name=implicit", "time.dt=0.125"], 1),
    ("piston", ["grid.cells=[50]"], 2),
])
def test_a_resumed_run_goes_on_bit_for_bit(courant, example, settings, ranks):
    case = courant.example(example)
    courant.run(case, "-o", "whole", settings=[*settings, "time.steps=20"])
    courant.run(case, "-o", "halves", settings=[*settings, "time.steps=10"])
    courant.run(case, "-o", "halves", "--resume", settings=[*settings, "time.steps=20"],
                ranks=ranks)
    assert courant.summary("halves")["steps"] == 20
    np.testing.assert_equal(courant.fields("halves"), courant.fields("whole"))


def test_a_snapshot_has_the_cells_where_they_now_are(courant):
    courant.run(courant.example("piston"), ranks=2)
    with h5py.File(courant.directory / "piston.out/final.h5") as file:
        x, corners = file["x"][:], file["corners/x"][:]
        np.testing.assert_allclose(x, file["position"][:], rtol=1e-14)
        np.testing.assert_allclose(corners[[0, -1]], [0.4, 1], rtol=1e-13)
        np.testing.assert_allclose(np.diff(corners) * file["rho"][:], 1.4 / 400, rtol=1e-10)
        np.testing.assert_equal(file["exact/u"][:], x < 0.4 * (0.6 + np.sqrt(1.36)))
        assert np.mean(np.abs(file["u"][:] - file["exact/u"][:])) < 0.01
