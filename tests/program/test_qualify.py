"""`courant qualify`."""

import pytest

CASES = ["expansion", "sonic", "vacuum", "slow-shock", "blast", "reflection", "odd-even"]


def qualify(courant, scheme, **options):
    report = courant.json("qualify", "--set", f"scheme.name={scheme}", **options)
    assert [case["name"] for case in report["cases"]] == CASES
    return report["passed"], {case["name"]: case for case in report["cases"]}


def test_the_corrected_dissipative_scheme_passes_every_case(courant):
    passed, cases = qualify(courant, "dissipative-corrected")
    assert passed and all(case["passed"] for case in cases.values())
    # From an independent implementation.
    assert [cases[name]["l1"] for name in CASES[:5]] == pytest.approx(
        [9.80e-3, 3.32e-3, 3.42e-3, 1.11e-2, 6.18e-2], rel=0.1)
    assert 1 <= cases["blast"]["shock_width"] < 3
    assert cases["vacuum"]["shock_width"] is None
    assert (courant.directory / "qualify.out/qualify.png").read_bytes().startswith(b"\x89PNG")


def test_roes_scheme_without_a_fix_fails_as_theory_says(courant):
    passed, cases = qualify(courant, "upwind", status=1, ranks=2)
    assert not passed
    assert cases["expansion"]["reason"].startswith("expansion shock")
    assert cases["expansion"]["l1"] == pytest.approx(0.196, rel=0.01)
    assert cases["vacuum"]["reason"].startswith("breakdown")
    assert cases["odd-even"]["passed"] is False
    assert cases["blast"]["passed"]


def test_a_scheme_for_one_dimension_skips_the_others(courant):
    lines = courant("qualify", "--set", "scheme.name=glimm", status=None).stdout.splitlines()
    assert [line.split()[0] for line in lines if "only for 1D" in line] == CASES[5:]
    assert courant("plot", "qualify.out", "-o", "again.png").stdout == "again.png\n"


@pytest.mark.parametrize("setting, message", [("scheme.name=upwnd", 'did you mean "upwind"'),
                                              ("grid.cells=10", "cases are fixed")])
def test_bad_settings_are_refused_and_nothing_is_written(courant, setting, message):
    assert message in courant("qualify", "--set", setting, status=2).stderr
    assert not list(courant.directory.iterdir())


def test_a_file_of_the_users_is_not_replaced(courant):
    courant.write_case("mine", "qualify.png")
    assert "--force" in courant("qualify", "-o", ".", status=2).stderr
    assert (courant.directory / "qualify.png").read_text() == "mine"
