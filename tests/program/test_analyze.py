"""`courant analyze`: the command, and where it freezes a case."""

import math

import pytest

WIND = """
    [grid]
    x = [0, 1]
    cells = 100
    [equation]
    type = "advection"
    velocity = [2]
    [initial]
    u = "sin(2*pi*x)"
    [boundary]
    all = "periodic"
    [scheme]
    name = "upwind"
    [time]
    end = 1
    cfl = 0.5
"""

HOT_SPOT = """
    [parameters]
    k = "1 + 3*exp(-50*((x - 0.3)^2 + (y - 0.7)^2))"
    [grid]
    x = [0, 1]
    y = [0, 1]
    cells = 100000
    [equation]
    type = "heat"
    diffusivity = "k"
    source = "1000*x"
    [initial]
    u = 0
    [boundary]
    all = 0
    [scheme]
    name = "explicit"
    [time]
    steps = 1
"""


def test_the_report_and_the_picture(courant):
    text = courant("analyze", courant.write_case(WIND)).stdout
    assert "all points are alike" in text
    assert "dt <= 0.005" in text
    assert "u_t + ... = 0.005 u_xx" in text  # a h (1 - nu)/2
    assert (courant.directory / "case.analyze.out/analyze.png").read_bytes().startswith(b"\x89PNG")


def test_an_unstable_case_is_analysed_and_not_refused(courant):
    report = courant.json("analyze", courant.write_case(WIND), "--set", "time.cfl=1.5", ranks=2)
    assert not report["stable"] and not report["monotone"] and not report["limited"]
    assert report["max_amplification"] == pytest.approx(2)  # |1 - 2 nu|
    assert report["dt_limit"] == pytest.approx(0.005, rel=1e-4)
    assert report["dt_minimum"] is None
    assert list(report["modified_equation"]) == ["2", "3", "4"]


def test_the_worst_of_ten_billion_points_is_found(courant):
    report = courant.json("analyze", courant.write_case(HOT_SPOT))
    assert report["point"] == pytest.approx([0.3, 0.7], abs=1e-3)
    assert report["dt_limit"] == pytest.approx(1e-10 / (4 * 4), rel=1e-3)


def test_a_limited_scheme_falls_to_upwinding_at_a_jump(courant):
    report = courant.json("analyze", courant.write_case(WIND), "--set", "scheme.name=muscl-hancock")
    assert report["limited"] and report["order"] >= 2 and not report["monotone"]
    assert report["jump"]["order"] == 1 and report["jump"]["monotone"]
    assert report["jump"]["modified_equation"]["2"] == pytest.approx(0.005, rel=1e-3)


@pytest.mark.parametrize("words, cause", [
    (["--set", "scheme.name=glimm"], "samples at random"),
    (["--set", "equation.gamma=1"], "must be above 1"),
])
def test_a_refusal_names_its_cause_and_writes_nothing(courant, words, cause):
    assert cause in courant("analyze", courant.example("sod"), *words, status=2).stderr
    assert not list(courant.directory.glob("*.out"))


TURING = """
    [grid]
    x = [0, 1]
    cells = 64
    [equation]
    type = "heat"
    fields = ["u", "v"]
    diffusivity = [0.001, 0.02]
    source = ["u - 2*v", "2*u - 3*v"]
    [initial]
    u = 0
    v = 0
    [boundary]
    all = "periodic"
    [time]
    end = 1
    dt = 0.01
"""


def test_turings_growth_is_no_instability(courant):
    report = courant.json("analyze", courant.write_case(TURING))
    assert report["stable"] and report["dt_limit"] > 1 and report["dt_minimum"] is None
    # The largest eigenvalue of [[1 - 0.001 k², -2], [2, -3 - 0.02 k²]] is 0.269, near k = 17.
    assert report["max_amplification"] == pytest.approx(1.00269, abs=1e-5)
    assert report["modified_equation"] is None and report["slow_down"] is None


def test_the_sine_gordon_equation_needs_no_least_step(courant):
    case = WIND.replace('"advection"', '"wave"').replace("velocity = [2]", 'source = "-sin(u)"')
    report = courant.json("analyze", courant.write_case(case), "--unset", "scheme.name",
                          "--set", "initial.u=0")
    assert report["stable"] and report["dt_minimum"] is None
    assert report["dt_limit"] == pytest.approx(0.01, rel=1e-3)


def test_a_coupled_system_keeps_its_explicit_limit(courant):
    case = courant.write_case(TURING)
    report = courant.json("analyze", case, "--set", "scheme.name=explicit")
    assert not report["stable"]
    assert report["dt_limit"] == pytest.approx(2 / (4 * 0.02 * 64**2 + 3), rel=3e-3)
    assert "coupling terms would be mixed in" in courant("analyze", case).stdout
    assert (courant.directory / "case.analyze.out/analyze.png").exists()


ROD = """
    grid = { x = [0, 1], cells = 40, centering = "node" }
    equation.type = "heat"
    initial.u = "sin(pi*x)"
    boundary.all = 0
    scheme.name = "explicit"
    time = { dt = 2.5e-4, steps = 1, allow_unstable = true }
"""


def test_the_sides_own_spectrum_shows_a_strong_robin_side(courant):
    """At the diffusion number 0.4. With alpha h = 2, the mode (2 - sqrt 5)^j decays from the side,
    and is multiplied by 1 - 0.8 (1 + sqrt 5)."""
    case = courant.write_case(ROD)
    assert "boundaries" not in courant.json("analyze", case)
    fixed = courant.json("analyze", case, "--with-boundaries")["boundaries"]
    assert fixed["stable"] and len(fixed["eigenvalues"]) == 39
    assert fixed["spectral_radius"] == pytest.approx(1 - 1.6 * math.sin(math.pi / 80)**2)
    robin = 'boundary.x_max={type="robin", coefficient=80, value=0}'
    cooled = courant.json("analyze", case, "--with-boundaries", "--set", robin)["boundaries"]
    assert cooled["stable"] is False
    assert cooled["spectral_radius"] == pytest.approx(0.8 * (1 + math.sqrt(5)) - 1)


def test_dissipation_is_measured_on_the_snapshot_given(courant):
    """Lax-Wendroff leaves Burgers' jump from -1 to 1 standing, since both have the same flux."""
    case = courant.write_case("""
        grid = { x = [0, 1], cells = 100 }
        equation = { type = "conservation-law", flux = ["u^2/2"] }
        initial.u = 1
        boundary.all = "outflow"
        scheme.name = "lax-wendroff"
        time.end = 0.1
    """)
    courant.run(case, settings=["initial.u=if(x < 0.3, -1, 1)"])
    assert not courant.json("analyze", case)["dissipation"]["expansion_shock"]
    found = courant.json("analyze", case, "--snapshot", "case.out/final.h5")["dissipation"]
    assert found["expansion_shock"] and found["time"] == 0.1
    assert found["places"][0]["position"] == pytest.approx([0.3])
    refusal = courant("analyze", case, "--snapshot", "case.out/final.h5", "--set", "grid.cells=50",
                      status=4).stderr
    assert "does not have the shape" in refusal
