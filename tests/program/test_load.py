"""Snapshots in Python: through `courant.load`, and through xarray."""

import importlib
import subprocess
import sys

import numpy as np
import pytest
import xarray

from run_cases import PACKAGE

# Contacts at rest, which keep their density.
BOX = """
    grid = { x = [0, 4], y = [0, 3], z = [0, 2], cells = [4, 3, 2] }
    equation.type = "euler"
    initial = { rho = "x + 10*y + 100*z", p = 1 }
    boundary.all = "wall"
    time.end = 0.25
    """
SHEARED = """
    grid = { mapping = ["4*xi + eta", "3*eta"], cells = [4, 3] }
    equation.type = "euler"
    initial = { rho = "x + 10*y", p = 1 }
    boundary.all = "wall"
    time.end = 0.25
    """


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(PACKAGE)
    return importlib.import_module("courant").load


def open_in_xarray(courant):
    """The final snapshot, as each engine reads it."""
    return [xarray.load_dataset(courant.directory / "case.out/final.h5", engine=engine)
            for engine in ("netcdf4", "h5netcdf")]


def test_a_box_has_its_axes_and_its_time(courant, load):
    courant.run(courant.write_case(BOX))
    result = load(courant.directory / "case.out")
    assert (result.time, result.dimensions) == (0.25, ("z", "y", "x"))
    assert list(result.fields) == ["rho", "u", "v", "w", "p"]
    assert "rho" in result and "xi" not in result
    assert list(result["y"]) == [0.5, 1.5, 2.5]
    z, y, x = np.ix_(*(result[name] for name in result.dimensions))
    assert result["rho"] == pytest.approx(x + 10 * y + 100 * z)
    assert result.case["equation"]["gamma"] == 1.4
    assert load(f"{courant.directory}/case.out/snapshot_00000.h5").time == 0

    for data in open_in_xarray(courant):
        assert (data.attrs["time"], data["rho"].dims) == (0.25, ("z", "y", "x"))
        assert float(data["rho"].sel(x=3.5, y=1.5, z=0.5)) == pytest.approx(68.5)


def test_a_mapped_grid_has_the_place_of_each_value(courant, load):
    courant.run(courant.write_case(SHEARED))
    result = load(courant.directory / "case.out")
    assert result.dimensions == ("eta", "xi")
    assert list(result.fields) == ["rho", "u", "v", "p"]
    assert result["x"] == pytest.approx(4 * result["xi"] + result["eta"][:, None])
    assert result["rho"] == pytest.approx(result["x"] + 10 * result["y"])

    for data in open_in_xarray(courant):
        rho = data["rho"]
        assert (rho.dims, set(rho.coords)) == (("eta", "xi"), {"xi", "eta", "x", "y"})
        assert rho.values == pytest.approx((rho["x"] + 10 * rho["y"]).values)


def test_a_folder_without_results_is_named(tmp_path, load):
    with pytest.raises(importlib.import_module("courant.errors").Error, match="no snapshot"):
        load(tmp_path)


def test_loading_needs_no_matplotlib_and_importing_no_h5py(courant):
    courant.run(courant.write_case(BOX))
    script = ("import courant, sys; assert 'h5py' not in sys.modules; "
              "courant.load('case.out'); assert 'matplotlib' not in sys.modules")
    subprocess.run([sys.executable, "-B", "-c", script], cwd=courant.directory, check=True,
                   env={**courant.environment, "PYTHONPATH": str(PACKAGE)}, timeout=120)
