"""Convection and diffusion as a user meets them: resuming, steady states, studies and failures."""

import numpy as np
import pytest

ROD = """
    grid = { x = [0, 1], cells = 10 }
    equation.type = "heat"
    exact.u = "exp(-pi^2*t)*sin(pi*x)"
    boundary.all = 0
    time.end = 0.1
"""

DRIVEN = """
    equation = { type = "heat", diffusivity = 0.1, source = "x*cos(40*t)" }
    initial.u = "sin(3*x)"
    boundary.all = "sin(3*x + 20*t)"
    time = { steps = 20, allow_unstable = true }
    output.every = 0.0137
    grid.cells = 9
    grid.x = [0, 1]
"""


def assert_resumes_bit_for_bit(courant, name, settings):
    case, whole, parts = courant.write_case(DRIVEN), f"{name}-whole", f"{name}-parts"
    courant.run(case, "-o", whole, settings=settings)
    courant.run(case, "-o", parts, settings=[*settings, "time.steps=10"])
    resumed = courant.run(case, "-o", parts, "--resume", settings=settings)
    assert "resuming from step 10," in resumed.stdout
    assert courant.history(parts)["dt"] == courant.history(whole)["dt"], name
    assert np.array_equal(courant.fields(parts)["u"], courant.fields(whole)["u"]), name


def test_every_scheme_resumes_bit_for_bit(courant):
    rows = courant.json("schemes", "heat")
    assert rows[0]["name"] == "tr-bdf2"
    for row in rows:
        if row["name"] == "stencil":  # it needs coefficients, and has a test of its own
            continue
        plane = ["grid.y=[0, 1]"] if 2 in row["dimensions"] else []
        settings = [f"scheme.name={row['name']}", "time.dt=0.002", *plane]
        assert_resumes_bit_for_bit(courant, row["name"], settings)


@pytest.mark.parametrize("settings", [[], ["grid.y=[0, 1]", "equation.diffusivity=1 + u^2"]])
def test_chosen_steps_resume_bit_for_bit(courant, settings):
    assert_resumes_bit_for_bit(courant, "adaptive", settings)


@pytest.mark.parametrize("scheme", ["tr-bdf2", "explicit"])
def test_a_run_stops_at_the_steady_state(courant, scheme):
    courant.run(courant.write_case(ROD), settings=[
        f"scheme.name={scheme}", "time={steady = 1e-8}", "equation.source=2", "initial.u=0",
        "exact.u=x*(1 - x)"])
    assert courant.summary()["errors"]["u"]["linf"] < 1e-8


@pytest.mark.parametrize("cells, extrapolated", [(10, 0.372919562), (20, 0.372721699)])
def test_richardson_extrapolation_of_the_implicit_scheme(courant, cells, extrapolated):
    """Lu, Gu and Chen (1988), chapter 4: (4 u(h/2, dt/4) − u(h, dt))/3 at x = 1/2."""
    courant("converge", courant.write_case(ROD), "--levels", 2, "-o", "study",
            "--set", "scheme.name=implicit", "--set", "time.dt=dx^2",
            "--set", f"grid.cells={cells}")
    middle = courant.fields("study", "extrapolated.h5")["u"][cells // 2]
    assert middle == pytest.approx(extrapolated, abs=1e-9)


@pytest.mark.parametrize("settings, status, cause, remedy", [
    (["equation.diffusivity=-1"], 2, "negative diffusivity", "sign"),
    (["equation.diffusivity=x - 0.5"], 2, "must not be negative", "sign"),
    (["equation.diffusivity=0.05 - t"], 3, "must not be negative", "sign"),
    (["equation.source=100*exp(u)", "time.dt=0.1"], 3, "Newton", "solver.nonlinear"),
    (["equation.source=100*u^2", "scheme.name=explicit"], 3, "blown up", "smaller steps"),
    (["equation.velocity=[200]", "scheme={name='explicit', convection='modified-central'}",
      "time={steps=999, dt=0.01, allow_unstable=true}"], 3, "blown up", "smaller steps"),
    (["equation.source=100*u^2"], 3, "blowing up", "end the run earlier"),
    (["scheme.name=adi-peaceman-rachford", "time.dt=0.01"], 2, "is for 2D", "tr-bdf2"),
])
def test_a_failure_names_its_cause_and_a_remedy(courant, settings, status, cause, remedy):
    result = courant.run(courant.write_case(ROD), settings=settings, status=status)
    assert cause in result.stderr and remedy in result.stderr


@pytest.mark.parametrize("name, bound", [
    ("cooling-rod", 1e-4), ("boundary-layer", 1e-6), ("viscous-burgers", 5e-3),
    ("porous-medium", 1e-3)])
def test_examples_meet_their_exact_solutions(courant, name, bound):
    courant.run(courant.example(name), "-o", "case.out")
    assert courant.summary()["errors"]["u"]["l1"] < bound


@pytest.mark.parametrize("key, settings", [
    ("tolerance = 1e-12", []), ("max_iterations = 50", ["scheme.name=douglas"]),
    ('cycle = "w"', ["equation.diffusivity=1 + 0.001*u^2"]),
    ("tolerance = 1e-12", ["scheme.name=keller-box"]),
    ("tolerance = 1e-12", ["grid.y=[0, 1]", "boundary.y=periodic"]),
    ('method = "tridiagonal"', ["scheme.name=predictor-corrector"])])
def test_solver_keys_suit_a_rod_under_any_scheme(courant, key, settings):
    case = courant.write_case(f"{ROD}\nsolver.{key}")
    courant.run(case, settings=["time.dt=0.005", *settings])
    # π⁴h²t/12 of the amplitude is 3e-3, and the box scheme errs twice as much.
    assert courant.summary()["errors"]["u"]["linf"] < 7e-3


def test_a_flux_passes_the_edge_of_a_region(courant):
    courant.run(courant.write_case("""
        grid = { x = [-1, 1], y = [-1, 1], cells = 20, region = "x^2 + y^2 < 0.9" }
        equation = { type = "heat", flux = ["u", "0.5*u"] }
        exact.u = 1
        boundary.all = 1
        time = { steps = 2, dt = 0.01 }
    """))
    assert courant.summary()["errors"]["u"]["linf"] < 1e-9


def test_the_memory_estimate_counts_the_arrays_of_a_flux(courant):
    """Two couplings, the diagonal and a copy of the field, where a velocity needs none."""
    def bytes_per_point(setting):
        plan = courant.json("check", courant.write_case(ROD), "--set", "grid.cells=1000000",
                            "--set", setting)
        return plan["memory_bytes"] / 1e6

    extra = bytes_per_point('equation.flux=["u"]') - bytes_per_point("equation.velocity=[1]")
    assert extra > 3.9 * 8


@pytest.mark.parametrize("settings", [
    ["scheme.name=adi-douglas", "scheme.convection=central"],
    ["scheme.name=precise-leapfrog", "scheme.decay=pade"]])
def test_a_limit_from_convection_gives_the_step(courant, settings):
    case = courant.write_case("""
        grid = { x = [0, 1], y = [0, 1], z = [0, 1], cells = 8 }
        equation = { type = "heat", diffusivity = 0.01, velocity = [1, 0.3, 0.6] }
        initial.u = "noise()"
        boundary.all = "periodic"
        time.steps = 500
    """)
    courant.run(case, settings=settings)
    assert np.abs(courant.fields()["u"]).max() < 1
