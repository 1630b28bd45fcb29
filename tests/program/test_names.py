"""A case's own names work however many there are, and whatever they resemble."""

import h5py
import numpy as np
import pytest

HEAT = """
grid = { x = [0, 1], cells = 4 }
equation = { type = "heat" }
boundary = { all = "neumann" }
time = { dt = 0.001, steps = 0 }
"""


def start_of(courant, initial, text="", settings=()):
    courant.run(courant.write_case(HEAT + text), settings=[f"initial.u={initial}", *settings])
    return courant.fields()


def test_overrides_may_add_data_of_like_names(courant):
    (courant.directory / "a.csv").write_text("x,a,b,c\n0,1,20,300\n1,1,20,300\n")
    found = start_of(courant, "k1 + k2 + k3", settings=[
        'data.k1={ file = "a.csv", column = "a" }', 'data.k2={ file = "a.csv", column = "b" }',
        "data.k3.file=a.csv", "data.k3.column=c"])
    assert (found["u"] == 321).all()


def test_a_hundred_columns_come_from_one_table(courant):
    rows = [["x", *(f"c{n}" for n in range(100))], [0] * 101, [1, *range(100)]]
    (courant.directory / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    data = "[data]\n" + "".join(
        f'k{n} = {{ file = "a.csv", column = "c{n}" }}\n' for n in range(100))
    found = start_of(courant, " + ".join(f"{n}*k{n}" for n in range(100)), data)
    np.testing.assert_allclose(found["u"], sum(n * n for n in range(100)) * found["x"])
    with open(courant.directory / "a.csv", "a") as table:
        table.write("\n2" + ",1" * 58)
    message = courant("check", "case.toml", status=2).stderr
    assert 'data.k58: a.csv:4: column "c58" has a gap' in message


def test_parameters_may_share_many_others(courant):
    """Each is the mean of the hundred before it, so a tree of them would never end."""
    lines = [f'p{n} = "x + dx"' for n in range(100)]
    lines += [f'p{n} = "({"+".join(f"p{m}" for m in range(n - 100, n))})/100"'
              for n in range(100, 500)]
    found = start_of(courant, "p499 + p498", "[parameters]\n" + "\n".join(lines))
    np.testing.assert_allclose(found["u"], 2 * (found["x"] + 0.25))


def test_deltas_that_double_without_end_are_refused(courant):
    lines = ['p0 = "delta(x - 0.5)"', *(f'p{n + 1} = "p{n} + p{n}"' for n in range(60))]
    case = courant.write_case(HEAT + "[parameters]\n" + "\n".join(lines))
    settings = ["initial.u=0", "equation.source=p60"]
    assert "too many deltas" in courant.run(case, settings=settings, status=2).stderr


@pytest.mark.parametrize("equation", [
    'type = "heat"', 'type = "conservation-law", flux = [[0, 0, 0, 0, 0, 0]]'])
def test_fields_may_bear_the_names_of_outputs(courant, equation):
    names = ["exact", "time", "step", "case", "state", "min_time"]
    values = ", ".join(f"{name} = {n}" for n, name in enumerate(names))
    case = courant.write_case(f"""
        grid = {{ x = [0, 1], cells = 8 }}
        equation = {{ {equation}, fields = {names} }}
        initial = {{ {values} }}
        exact = {{ {values} }}
        boundary = {{ all = "periodic" }}
        time = {{ dt = 0.001, end = 0.002 }}""")
    courant.run(case)
    courant.run(case, "--resume", settings=["time.end=0.004"], ranks=2)
    with h5py.File(courant.directory / "case.out/final.h5") as file:
        for n, name in enumerate(names):
            np.testing.assert_allclose(file[name], n, atol=1e-9)
            np.testing.assert_array_equal(file["exact-solution"][name], n)
            assert courant.history()[f"max_{name}"][-1] == pytest.approx(n)
