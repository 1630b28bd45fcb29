"""Incompressible flow, as far as it needs files."""

import pytest


def test_the_cavity_reports_its_vortices_and_is_drawn(courant):
    run = courant.run(courant.example("smooth-cavity"), "-o", "case.out", ranks=2)
    main = courant.summary()["vortices"][0]
    assert (main["x"], main["y"]) == pytest.approx((0.393, 0.754), abs=0.003)
    assert main["psi"] == pytest.approx(0.08369, rel=0.005)
    assert "vortex at (0.39" in run.stdout
    assert {"total_energy", "total_enstrophy"} <= set(courant.history())

    courant("plot", "case.out", "--field", "u", "-o", "u.svg")
    assert (courant.directory / "u.svg").read_text("utf-8").count("stroke-width: 0.5") >= 16


def test_inflow_with_no_way_out_is_refused(courant):
    run = courant.run(courant.example("channel-entry"), settings=["boundary.x_max=wall"], status=2)
    assert "inflow does not balance outflow" in run.stderr
    assert not (courant.directory / "channel-entry.out").exists()
