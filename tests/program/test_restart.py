"""`courant run --resume`."""

import h5py
import pytest

from run_cases import SWIRL, WAVE, assert_same_fields, contents, running, series, snapshot_times


def truncate(path):
    path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])


def change_a_value(path):
    with h5py.File(path, "r+") as file:
        file["state/mass"][3, 4] *= 1 + 1e-15


def lose_between_renames(path):
    path.rename(f"{path}.tmp")


@pytest.mark.parametrize("scheme, first", [("muscl-hancock", 10), ("muscl-hancock", 7),
                                           ("muscl", 10)])
def test_two_parts_equal_the_whole_bit_for_bit(courant, scheme, first):
    case, settings = courant.write_case(SWIRL), [f"scheme.name={scheme}"]
    courant.run(case, "-o", "whole", settings=settings)
    courant.run(case, "--resume", settings=[*settings, f"time.steps={first}"], ranks=3)
    initial = courant.summary()["totals"]["initial"]
    result = courant.run(case, "--resume", settings=[*settings, "grid.ranks=[2, 1]"], ranks=2)
    assert f"resuming from step {first}," in result.stdout
    assert_same_fields(courant, "whole", "case.out")
    for column in ("step", "time", "dt", "max_p"):
        assert courant.history()[column] == courant.history("whole")[column]
    summary = courant.summary()
    assert summary["totals"]["initial"] == initial
    assert summary["cell_updates_per_second"] == pytest.approx(
        21 * 18 * (20 - first) / summary["timings"]["solve"])


def test_a_run_out_of_wall_time_goes_on(courant):
    courant.run(courant.write_case(SWIRL), "-o", "whole")
    courant.run("case.toml", "--resume", "--wall-time", "0.000001s", ranks=2, status=75)
    assert courant.summary()["steps"] == 1
    assert not (courant.directory / "case.out/final.h5").exists()
    courant.run("case.toml", "--resume")
    assert_same_fields(courant, "whole", "case.out")


def test_another_interval_overwrites_no_snapshot_and_repeats_no_row(courant):
    folder = courant.directory / "case.out"
    courant.run(courant.write_case(WAVE), settings=["output.every=0.25"])
    before = {path: data for path, data in contents(folder).items() if "snapshot" in path.name}
    courant.run("case.toml", "--resume", settings=["output.every=0.75", "time.end=2.5"])
    assert before.items() <= contents(folder).items()
    assert snapshot_times(courant) == [0, 0.25, 0.5, 0.75, 1, 1.5, 2.25]
    assert series(courant) == [0, 0.25, 0.5, 0.75, 1, 1.5, 2.25, 2.5]
    assert courant.history()["step"] == list(range(courant.summary()["steps"] + 1))


@pytest.mark.parametrize("damage", [truncate, change_a_value, lose_between_renames])
def test_a_damaged_checkpoint_gives_way_to_the_one_before(courant, damage):
    case, folder = courant.write_case(SWIRL), courant.directory / "case.out"
    settings = ["output.every=0.01", "time.dt=0.005"]
    courant.run(case, "-o", "whole", settings=settings)
    courant.run(case, settings=[*settings, "time.steps=5"])
    courant.run(case, "--resume", settings=[*settings, "time.steps=12"])
    damage(folder / "checkpoint.h5")
    result = courant.run(case, "--resume", settings=settings, ranks=2)
    assert result.stderr.count("falling back to") == 1
    assert_same_fields(courant, "whole", "case.out")
    assert courant.attributes(file="checkpoint.previous.h5")["step"] == 5
    assert courant.history()["step"] == list(range(21))
    assert snapshot_times(courant) == [k * 0.01 for k in range(11)]


def test_a_run_killed_among_checkpoints_goes_on(courant):
    with running(courant, "--set", "output.checkpoint_every=0",
                 until="checkpoint.previous.h5") as process:
        process.kill()
    steps = len(courant.history()["step"]) + 5
    settings = ["time.end=1e9", f"time.steps={steps}"]
    assert "resuming from" in courant.run("case.toml", "--resume", settings=settings).stdout
    courant.run("case.toml", "-o", "whole", settings=settings)
    assert_same_fields(courant, "whole", "case.out")
    assert courant.history() == courant.history("whole")


def test_a_run_killed_before_any_checkpoint_starts_afresh_if_it_is_the_same_case(courant):
    with running(courant) as process:
        process.kill()
    result = courant.run("case.toml", "--resume", settings=["exact.p=2"], status=2)
    assert "exact.p" in result.stderr
    courant.run("case.toml", "--resume")
    assert courant.history()["step"] == list(range(courant.summary()["steps"] + 1))
    assert series(courant) == [0, 1]


@pytest.mark.parametrize("damage", [truncate, lose_between_renames])
def test_without_a_valid_checkpoint_the_run_refuses_to_start_over(courant, damage):
    courant.run(courant.write_case(SWIRL))
    damage(courant.directory / "case.out/checkpoint.h5")
    before = contents(courant.directory)
    result = courant.run("case.toml", "--resume", settings=["time.steps=30"], status=4)
    assert "checkpoint" in result.stderr
    assert contents(courant.directory) == before


def test_a_finished_run_is_left_alone_and_a_changed_case_is_refused(courant):
    courant.run(courant.write_case(WAVE))
    before = contents(courant.directory)
    result = courant.run("case.toml", "--resume", settings=["equation.gamma=1.40", "exact.u=1.0"])
    assert "finished already" in result.stdout
    for change in ("equation.gamma=1.5", "grid.cells=[64]", "time.cfl=0.5"):
        result = courant.run("case.toml", "--resume", settings=[change, "time.end=2"], status=2)
        assert "change to " + change.split("=")[0] in result.stderr
    assert contents(courant.directory) == before
