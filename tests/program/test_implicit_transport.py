"""Implicit transport, the net of characteristics and `stencil`: resuming, and studies."""

import numpy as np
import pytest

RING = """
    parameters.nu = "dt/dx"
    grid = { x = [0, 1], cells = 16 }
    equation = { type = "advection", velocity = [1] }
    initial.u = "exp(sin(2*pi*x))"
    boundary.all = "periodic"
    time = { steps = 20, dt = 0.05 }
    output.every = 0.37
"""

PIPE = """
    grid = { x = [0, 1], cells = 16 }
    equation = { type = "quasilinear", fields = ["p", "u"], matrix = [[[0, "2 + x*t"], [1, 0]]] }
    initial = { p = "sin(3*x)", u = 0 }
    boundary.all = { type = "characteristic", value = ["sin(3*x + t)", 0] }
    time = { steps = 20, dt = 0.05 }
"""

PLANE = ["scheme.name=crank-nicolson", "grid.y=[0, 1]", 'equation.velocity=[1, "x"]']
LEAPFROG = ["scheme.name=stencil", "scheme.new=[1]", 'scheme.old=["nu", 0, "-nu"]',
            "scheme.older=[1]"]


@pytest.mark.parametrize("text, settings, ranks", [
    (RING, PLANE, 1), (PIPE, ["scheme.name=box"], 1),
    (RING, LEAPFROG, 3), (PIPE, ["scheme.name=characteristics"], 3),
], ids=["crank-nicolson", "box", "stencil", "characteristics"])
def test_two_parts_equal_the_whole_bit_for_bit(courant, text, settings, ranks):
    case = courant.write_case(text)
    courant.run(case, "-o", "whole", settings=settings)
    courant.run(case, settings=[*settings, "time.steps=10"], ranks=ranks)
    resumed = courant.run(case, "--resume", settings=settings, ranks=min(ranks, 2))
    assert "resuming from step 10," in resumed.stdout
    assert np.array_equal(courant.fields()["u"], courant.fields("whole")["u"])


def test_a_study_finds_the_order_of_a_stencil(courant):
    study = courant.json("converge", courant.example("downwind"), "--levels", 3)
    assert study["orders"]["u"]["l1"] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("equation", ['type = "advection", velocity = [1, 1]', 'type = "heat"'])
def test_petsc_options_count_as_unused_only_after_a_solve(courant, equation):
    case = courant.write_case(f"""
        grid = {{ x = [0, 1], y = [0, 1], cells = 16 }}
        equation = {{ {equation}, source = "(t > 0.25)*sin(2*pi*x)" }}
        initial.u = 0
        boundary.all = "periodic"
        scheme.name = "crank-nicolson"
        time = {{ steps = 6, dt = 0.1 }}
        """)
    options = ["--", "-ksp_type", "gmres", "-ksp_converged_reason", "-idle"]
    warnings = courant.run(case, *options).stderr
    assert warnings.count("was not used") == 1 and '"-idle"' in warnings
