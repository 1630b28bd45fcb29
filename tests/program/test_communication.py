"""The counts of messages, bytes and reductions in summary.json, and overlapped halo exchanges."""

import numpy as np
import pytest

CUBE = """
[grid]
x = [0, 1]
y = [0, 1]
z = [0, 1]
cells = [24, 32, 12]
[boundary]
all = "periodic"
"""
RIPPLE = '"2 + sin(2*pi*x) * cos(2*pi*y) + sin(2*pi*(z + y)) / 2"'
CASES = {
    "gas": f'[equation]\ntype = "euler"\n[initial]\nrho = {RIPPLE}\np = {RIPPLE}',
    "heat": f'[equation]\ntype = "heat"\n[scheme]\nname = "explicit"\n[initial]\nu = {RIPPLE}',
    "wave": f'[equation]\ntype = "wave"\n[initial]\nu = {RIPPLE}',
}


def run(courant, name, steps, ranks, *settings):
    """Returns the summary of a run on a grid of `ranks`."""
    courant.run(courant.write_case(CUBE + CASES[name]), "--force", ranks=int(np.prod(ranks)),
                settings=[f"time.steps={steps}", f"grid.ranks={ranks}", *settings])
    return courant.summary()


@pytest.mark.parametrize("name, ghost_values", [("gas", 5 * 4), ("heat", 1), ("wave", 1)])
def test_an_explicit_step_takes_one_reduction_and_sends_two_faces(courant, name, ghost_values):
    first, all_five = (run(courant, name, steps, [1, 1, 2])["communication"] for steps in (1, 5))
    later = {key: (5 * all_five[key] - first[key]) / 4 for key in first}
    assert later["reductions_per_step"] == pytest.approx(1)
    assert later["bytes_per_step"] == pytest.approx(2 * 24 * 32 * ghost_values * 8)
    assert later["messages_per_step"] == pytest.approx(2 if name == "wave" else 4)


def test_one_rank_communicates_nothing(courant):
    summary = run(courant, "gas", 2, [1, 1, 1])
    assert set(summary["communication"].values()) == {0}
    assert 0 < summary["peak_memory_bytes_per_rank"] <= summary["peak_memory_bytes"]


@pytest.mark.parametrize("name, sides", [
    ("gas", '"periodic"'), ("gas", '"wall"'), ("heat", '"periodic"'), ("heat", "2")])
def test_overlap_changes_no_bit(courant, name, sides):
    run(courant, name, 4, [1, 1, 1], f"boundary.all={sides}")
    alone = courant.fields()
    run(courant, name, 4, [2, 2, 2], f"boundary.all={sides}")
    for field, values in courant.fields().items():
        np.testing.assert_array_equal(values, alone[field], err_msg=field)
