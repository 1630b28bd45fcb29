"""Steps follow what sources, coefficients and boundary data do in time."""

import math

import numpy as np
import pytest

# An insulated bar of unit length and capacity: its total is all the heat that it has been given.
BAR = """
    grid = { x = [0, 1], cells = [10] }
    equation = { type = "heat", diffusivity = 1e-4 }
    initial.u = 300
    boundary.all = "neumann"
    time.end = 10
"""

# Each delivers 1 between t = 0 and 10, and to within the given part.
PULSES = {
    "box": ("if(t >= 5 && t < 5.001, 1000, 0)", 1e-9),
    "nanosecond": ("1e9*(abs(t - 3.3) < 0.5e-9)", 1e-4),
    "train": ("if(mod(t, 1) < 1e-4, 1000, 0)", 1e-8),
    "triangle": ("50*max(0, min((t - 2)/0.01, (2.04 - t)/0.03))", 1e-9),
    "gaussian": ("exp(-((t - 4.37)/1e-6)^2)/(1e-6*sqrt(pi))", 2e-3),
    "lorentzian": ("1e-5/pi/((t - 7.1)^2 + 1e-10)", 2e-3),
    "decay": ("if(t > 1.25, exp(-(t - 1.25)/0.003)/0.003, 0)", 2e-3),
    "two scales": ("(exp(-((t - 2)/1e-7)^2)/1e-7 + exp(-((t - 6)/0.01)^2)/0.01)/sqrt(4*pi)", 2e-3),
    "rounded box": ("500*(tanh((t - 3)/1e-6) - tanh((t - 3.001)/1e-6))", 2e-3),
    "singular": ("if(t > 0, 1/sqrt(40*t), 0)", 2e-3),
    "with the field": ("exp(-((t - 4)/1e-3)^2 - 1e-9*u)/(1e-3*sqrt(pi))", 2e-3),
}

PACES = {
    "default": [],
    "explicit": ["scheme.name=explicit"],
    "fixed": ["time.dt=0.5"],
    "implicit": ["scheme.name=implicit", "time.dt=0.7"],
}


def gain(courant, total="u"):
    totals = courant.summary()["totals"]
    return totals["final"][total] - totals["initial"][total]


@pytest.mark.parametrize("pace", PACES)
@pytest.mark.parametrize("pulse", PULSES)
def test_a_source_delivers_its_integral(courant, pulse, pace):
    formula, tolerance = PULSES[pulse]
    courant.run(courant.write_case(BAR), settings=[f'equation.source="{formula}"', *PACES[pace]])
    assert gain(courant) == pytest.approx(1, rel=tolerance)
    assert courant.summary()["steps"] < 1500


def test_an_explicit_step_does_not_leap_over_a_ramp(courant):
    courant.run(courant.write_case(BAR), settings=['equation.source="t"', *PACES["explicit"]])
    assert gain(courant) == pytest.approx(50, rel=1e-3)


def test_a_heater_on_a_side_delivers_its_integral(courant):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [100] }
        equation = { type = "heat", diffusivity = 0.01 }
        initial.u = 20
        boundary.x_min = { type = "flux", value = "if(t > 40 && t < 60, 1, 0)" }
        boundary.x_max = "neumann"
        time.end = 100
    """), ranks=2)
    assert gain(courant) == pytest.approx(20, rel=1e-9)


def heat_by_table(courant, rows, *settings):
    (courant.directory / "q.csv").write_text("t,q\n" + "".join(f"{t!r},{q!r}\n" for t, q in rows))
    courant.run(courant.write_case(BAR + 'data.q = { file = "q.csv" }'),
                settings=['boundary.x_min={ type = "flux", value = "q" }', *settings])
    return sum((t1 - t0) * (q0 + q1) / 2 for (t0, q0), (t1, q1) in zip(rows, rows[1:]))


@pytest.mark.parametrize("pace", PACES)
def test_steps_land_on_the_rows_of_a_table(courant, pace):
    rows = [(0, 0), (4.3, 0), (4.30001, 1e3), (4.301, 400), (4.3015, 0), (10, 0)]
    integral = heat_by_table(courant, rows, *PACES[pace])
    assert gain(courant) == pytest.approx(integral, rel=1e-8)


def test_a_dense_table_of_a_smooth_curve_does_not_cost_a_step_for_each_row(courant):
    rows = [(float(t), math.sin(t)**2) for t in np.linspace(0, 10, 100001)]
    integral = heat_by_table(courant, rows)
    assert gain(courant) == pytest.approx(integral, rel=1e-3)
    assert courant.summary()["steps"] < 1000


@pytest.mark.parametrize("pace", ["default", "fixed"])
@pytest.mark.parametrize("spot, area", [
    ("exp(-((x - 400*(t - 6.1))^2 + (y - 0.5)^2)/0.1^2)", math.pi * 0.01),
    ("abs(x - 400*(t - 6.1)) < 0.125 && abs(y - 0.5) < 0.125", 0.0625),
    ("delta(x - 400*(t - 6.1))*delta(y - 0.5)", 1)])
def test_a_spot_that_flies_past_leaves_an_even_trail(courant, spot, area, pace):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], y = [0, 1], cells = 32, centering = "cell" }
        equation = { type = "heat", diffusivity = 1e-6 }
        initial.u = 0
        boundary.all = "neumann"
        time.end = 10
    """), settings=[f'equation.source="400*({spot})"', *PACES[pace]])
    np.testing.assert_allclose(courant.fields()["u"].mean(axis=0), area, rtol=0.02)


@pytest.mark.parametrize("spot, tolerance", [
    ("((x - xs)^2 + (y - 0.0043)^2 < 5e-4^2)/(pi*5e-4^2)", 0.01),
    ("delta(x - xs)*delta(y - 0.0043)", 1e-6)])
def test_a_torch_narrower_than_a_cell_heats_a_plate_while_it_is_on_it(courant, spot, tolerance):
    courant.run(courant.write_case("""
        parameters.xs = "0.02*t - 0.1"
        grid = { x = [0, 0.04], y = [0, 0.01], cells = [20, 5] }
        equation = { type = "heat", diffusivity = 6e-6 }
        initial.u = 293
        boundary.all = "neumann"
        time.end = 60
    """), settings=[f'equation.source="{spot}"'])
    assert gain(courant) == pytest.approx(2, rel=tolerance)


def test_a_brief_change_of_a_coefficient_has_its_effect(courant):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [100] }
        equation = { type = "heat", diffusivity = "if(abs(t - 7) < 0.0005, 100, 1e-9)" }
        initial.u = "cos(pi*x)"
        boundary.all = "neumann"
        time.end = 10
    """))
    assert courant.fields()["u"][0] == pytest.approx(math.exp(-0.1 * math.pi**2), rel=1e-3)


KICK = "if(t > 0.3 && t < 0.3001, 1e4, 0)"
RING = """
    grid = { x = [0, 1], cells = [20] }
    boundary.all = "periodic"
    time.end = 1
"""


@pytest.mark.parametrize("fixed", [[], ["time.dt=0.01"]])
@pytest.mark.parametrize("equation, initial, total, expected", [
    (f'type = "euler", source = [0, 0, "{KICK}"]', "rho = 1, p = 1", "energy", 1),
    (f'type = "euler", gravity = ["{KICK}"]', "rho = 2, p = 1", "momentum_x", 2),
    (f'type = "conservation-law", flux = ["u^2/2"], source = "{KICK}"', "u = 1", "u", 1),
    (f'type = "advection", velocity = [1], source = "{KICK}"', "u = 0", "u", 1),
    (f'type = "quasilinear", fields = ["p", "u"], matrix = [[[0, 1], [1, 0]]], '
     f'source = ["{KICK}", 0]', "p = 0, u = 0", "p", 1),
    (f'type = "wave", speed = 1, source = "{KICK}"', "u = 0", "u", 1 - 0.30005)])
def test_every_equation_feels_a_kick(courant, equation, initial, total, expected, fixed):
    case = RING + f"equation = {{ {equation} }}\ninitial = {{ {initial} }}"
    courant.run(courant.write_case(case), settings=fixed)
    assert gain(courant, total) == pytest.approx(expected, rel=1e-4)


def test_a_train_of_short_pulses_does_not_shake_a_string_apart(courant):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [100] }
        equation = { type = "wave", source = "(mod(t, 0.1) < 0.003)*sin(pi*x)" }
        initial.u = 0
        boundary.all = 0
        time.end = 41
    """), ranks=2)
    starts = 0.1 * np.arange(410)
    swing = np.sum(np.cos(np.pi * (41 - starts - 0.003)) - np.cos(np.pi * (41 - starts))) / np.pi**2
    np.testing.assert_allclose(courant.fields()["u"], swing * np.sin(np.pi * courant.fields()["x"]),
                               atol=1e-3 * swing)


SOUND = RING + """
    [equation]
    type = "quasilinear"
    fields = ["p", "u"]
    matrix = [[[0, 1], [1, 0]]]
    source = ["500*max(0, min((t - 0.2)/0.001, (0.204 - t)/0.003))", 0]
    [initial]
    p = 0
    u = 0
"""


def test_a_leapfrog_starts_anew_at_a_kink_in_its_source(courant):
    courant.run(courant.write_case(SOUND), settings=["scheme.name=leapfrog", "time.dt=0.005"])
    assert gain(courant, "p") == pytest.approx(1, rel=1e-9)


def test_a_net_of_characteristics_says_that_it_cannot_follow_a_pulse(courant):
    result = courant.run(courant.write_case(SOUND), settings=["scheme.name=characteristics"])
    assert "only at the points of its net" in result.stderr


def test_a_leapfrog_whose_steps_the_data_keep_cutting_says_so(courant):
    result = courant.run(courant.write_case(RING + """
        equation = { type = "advection", velocity = [1], source = "mod(t, 0.1) < 0.003" }
        initial.u = 0
        scheme.name = "leapfrog"
    """), settings=["time.end=5"])
    assert result.stderr.count("unstable in the long run") == 1


def test_an_inlet_that_opens_for_a_while_lets_in_its_flux(courant):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [200] }
        equation = { type = "conservation-law", flux = ["u^2/2"] }
        initial.u = 0.001
        boundary.x_min = { type = "dirichlet", value = "if(t > 0.3 && t < 0.5, 1, 0)" }
        boundary.x_max = "outflow"
        time.end = 1
    """))
    assert gain(courant) == pytest.approx(0.1, rel=1e-4)


def test_a_piston_that_jerks_moves_by_its_integral(courant):
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [20] }
        equation.type = "lagrangian-gas"
        initial = { rho = 1, p = 1 }
        boundary = { x_min = { type = "wall", u = "0.1*(t > 0.3 && t < 0.301)" }, x_max = "wall" }
        time.end = 0.5
    """))
    assert np.sum(0.05 / courant.fields()["rho"]) == pytest.approx(1 - 1e-4, abs=1e-7)


def test_a_train_of_taps_on_a_gas_stays_as_faint_as_they_are(courant):
    result = courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = [100] }
        equation.type = "lagrangian-gas"
        initial = { rho = 1, p = 1 }
        boundary.x_min = "wall"
        boundary.x_max = { type = "outflow", p = "1 + 1e-6*(mod(t, 0.1) < 0.003)" }
        time.end = 100
    """))
    assert result.stderr == ""
    np.testing.assert_allclose(courant.fields()["p"], 1, atol=2e-6)


def test_a_fixed_step_keeps_its_count_and_says_that_it_was_taken_in_parts(courant):
    settings = [f'equation.source="{PULSES["box"][0]}"', "time.dt=0.5"]
    warnings = courant.run(courant.write_case(BAR), settings=settings).stderr
    assert courant.history()["time"] == [0.5 * step for step in range(21)]
    assert warnings.count("in parts") == 1


def test_a_fixed_step_that_resolves_its_data_is_left_whole(courant):
    settings = ['equation.source="sin(t)"', "time.dt=0.5", "scheme.name=implicit"]
    assert courant.run(courant.write_case(BAR), settings=settings).stderr == ""
    assert gain(courant) == pytest.approx(sum(math.sin(n / 2) / 2 for n in range(1, 21)), rel=1e-9)


def test_data_that_no_number_of_parts_could_follow_are_reported(courant):
    settings = ['equation.source="sin(1e9*t)"', "time.dt=1", "scheme.name=explicit"]
    result = courant.run(courant.write_case(BAR), settings=settings, status=3)
    assert "change so fast" in result.stderr


@pytest.mark.parametrize("settings", [[], ["time.dt=0.5", "scheme.name=hopscotch"]])
def test_a_run_resumed_after_a_pulse_keeps_its_bits(courant, settings):
    case = courant.write_case(BAR)
    settings = [f'equation.source="x*{PULSES["decay"][0]}"', *settings]
    courant.run(case, "-o", "whole", settings=settings)
    courant.run(case, settings=[*settings, "time.steps=9"])
    courant.run(case, "--resume", settings=settings)
    assert np.array_equal(courant.fields()["u"], courant.fields("whole")["u"])


@pytest.mark.parametrize("pace", ["default", "explicit", "fixed"])
def test_no_step_is_longer_than_max_dt(courant, pace):
    courant.run(courant.write_case(BAR), settings=["time.max_dt=0.25", *PACES[pace]])
    assert max(courant.history()["dt"]) == 0.25


@pytest.mark.parametrize("value", ["300 + (t > 50)", "300 + exp(-(t - 90)^2) + 0.5*erfc(95 - t)"])
def test_a_state_at_rest_is_not_steady_while_the_data_are_yet_to_change(courant, value):
    courant.run(courant.write_case(BAR), settings=[
        f'boundary.x_min="{value}"', "equation.diffusivity=1", "time.end=1e4", "time.steady=1e-6"])
    assert courant.summary()["time"] < 1e4
    np.testing.assert_allclose(courant.fields()["u"], 301, atol=1e-3)


@pytest.mark.parametrize("diffusivity, warns", [(1e-9, True), (1, False)])
def test_a_slow_process_that_meets_time_steady_early_is_reported(courant, diffusivity, warns):
    settings = [f"equation.diffusivity={diffusivity}", "boundary.x_min=310", "time.steady=1e-4"]
    result = courant.run(courant.write_case(BAR), "--unset", "time.end", settings=settings)
    assert ("may be far from steady" in result.stderr) == warns


def test_a_decay_to_zero_counts_as_settled(courant):
    settings = ["initial.u=sin(pi*x)", "boundary.all=0", "equation.diffusivity=1",
                "time.steady=1e-3"]
    assert courant.run(courant.write_case(BAR), settings=settings).stderr == ""


def test_a_step_that_has_collapsed_is_reported(courant):
    result = courant.run(courant.write_case(RING + """
        equation = { type = "advection", velocity = ["if(t < 100, 1, 1e6)"] }
        initial.u = 1
    """), settings=["time.end=200", "time.steps=6000"])
    assert result.stderr.count("has collapsed to 4e-08 from 0.04") == 1
