"""Data that fail in mid-run end it as a numerical failure; at the start they are a bad case."""

import pytest

LINE = "grid = { x = [0, 1], cells = 16 }\ntime.end = 0.5\n"
FLOW = """
    grid = { x = [0, 1], y = [0, 1], cells = 12 }
    time.end = 0.5
    equation = { type = 'navier-stokes', reynolds = 10 }
    boundary.all = 'wall'
"""
CASES = {
    "flow": FLOW,
    "heat": LINE + "equation.type = 'convection-diffusion'\nboundary.all = 0\ninitial.u = 1",
    "wave": LINE + "equation.type = 'wave'\nboundary.all = 0\ninitial.u = 0",
    "advection": LINE + "equation = { type = 'advection', velocity = 1 }\ninitial.u = 0\n"
                        "boundary = { x_min = 0, x_max = 'outflow' }",
    "gas": LINE + "equation.type = 'euler'\nboundary.all = 'wall'\n"
                  "initial = { rho = 1, u = 0, p = 1 }",
}
FAILING = "sqrt(0.2 - t)"


@pytest.mark.parametrize("name, setting, ranks", [
    ("flow", "equation.source=F", 1),
    ("flow", "equation.source=if(x > 0.8, F, 0)", 2),
    ("flow", "boundary.y_max={ type = 'wall', u = 'F' }", 1),
    ("heat", "equation.source=F", 1),
    ("heat", "equation.diffusivity=1 + F", 1),
    ("heat", "boundary.x_min=F", 1),
    ("wave", "equation.speed=1 + F", 1),
    ("advection", "equation.source=F", 1),
    ("gas", "equation.gravity=['F']", 1),
])
def test_data_that_fail_in_mid_run(courant, name, setting, ranks):
    result = courant.run(courant.write_case(CASES[name]), ranks=ranks, status=3,
                         settings=[setting.replace("F", FAILING)])
    assert "step " in result.stderr and FAILING in result.stderr
    assert courant.summary()["status"] == "failed"


def test_a_flows_source_that_fails_at_once_is_a_bad_case(courant):
    result = courant.run(courant.write_case(FLOW), settings=["equation.source=sqrt(t - 1)"],
                         status=2)
    assert "sqrt(t - 1)" in result.stderr
    assert not (courant.directory / "case.out").exists()
