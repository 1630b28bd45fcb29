"""`courant run`: when it ends, what it writes, and how it stops or fails."""

import signal
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest

from run_cases import SWIRL, WAVE, assert_same_fields, running, series, snapshot_times


def test_ten_steps_of_a_tenth_and_all_that_they_write(courant):
    result = courant.run(courant.write_case(WAVE), settings=["time.dt=0.1", "output.every=0.3"])
    assert sorted(path.name for path in (courant.directory / "case.out").iterdir()) == [
        "checkpoint.h5", "final.h5", "history.csv", "resolved.toml",
        *(f"snapshot_0000{k}.h5" for k in range(4)), "solution.xdmf", "summary.json"]
    assert snapshot_times(courant) == [k * 0.3 for k in range(4)]
    assert series(courant) == [k * 0.3 for k in range(4)] + [1]

    history = courant.history()
    assert history["step"] == list(range(11))
    assert history["dt"] == [0] + [0.1] * 10
    assert history["time"][-1] == 1
    np.testing.assert_allclose(history["total_mass"], 10, rtol=1e-14)
    assert history["max_rho"][-1] == courant.fields()["rho"].max()
    assert history["min_rho"][-1] == courant.fields()["rho"].min()

    summary = courant.summary()
    assert (summary["status"], summary["steps"], summary["time"]) == ("finished", 10, 1)
    assert (summary["cells"], summary["ranks"], summary["repairs"]) == ([32], 1, 0)
    assert summary["totals"]["initial"]["energy"] == pytest.approx(30)
    assert summary["cell_updates_per_second"] == pytest.approx(320 / summary["timings"]["solve"])
    assert "courant plot case.out" in result.stdout and "\r" not in result.stdout
    assert result.stderr == ""


def test_errors_are_weighted_by_volume(courant):
    stretched = 'grid.x={range = [0, 10], map = "(s + s^2)/2"}'
    courant.run(courant.write_case(WAVE), settings=[stretched, "output.every=0.5"], ranks=3)
    fields = courant.fields()
    exact = 1 + 0.2 * np.sin(np.pi * (fields["x"] - 1) / 5)
    s = np.linspace(0, 1, 33)
    weights, error = np.diff((s + s**2) / 2), abs(fields["rho"] - exact)
    assert courant.summary()["errors"]["rho"] == pytest.approx(
        {"l1": weights @ error, "l2": np.sqrt(weights @ error**2), "linf": error.max()}, rel=1e-10)
    with h5py.File(courant.directory / "case.out/final.h5") as file:
        np.testing.assert_allclose(file["exact/rho"], exact, rtol=1e-14)
    assert series(courant) == [0, 0.5, 1]


def test_no_steps_write_the_chosen_fields_of_the_initial_state(courant):
    result = courant.run(courant.write_case(WAVE), "--quiet", settings=[
        "time.steps=0", 'output.fields=["p"]', "output.directory=a/b"])
    assert result.stdout == ""
    assert courant.summary("a/b")["steps"] == 0
    assert courant.fields("a/b").keys() == {"x", "p"}


def test_a_run_ends_when_it_is_steady(courant):
    # rho_t = exp(-t), which falls to 0.01 at t = 4.605.
    courant.run(courant.write_case(WAVE), "--unset", "exact", ranks=2, settings=[
        "initial={rho = 1, p = 1}", 'equation.source=["exp(-t)", 0, 0]',
        "time.end=100", "time.steady=0.01", "time.dt=0.05"])
    assert courant.summary()["time"] == pytest.approx(4.65)


def test_disabled_output_writes_no_hdf5_file(courant):
    courant.run(courant.write_case(WAVE), settings=["output.enabled=false", "output.every=0.5"])
    assert not list(courant.directory.glob("case.out/*.h5"))
    assert "finished already" in courant.run(
        "case.toml", "--resume", settings=["output.enabled=false"]).stdout


def test_the_resolved_case_repeats_the_run(courant):
    courant.run(courant.write_case(SWIRL), settings=[
        "scheme.flux=roe", "time.cfl=1/3", "output.directory=first"])
    courant.run("first/resolved.toml")
    assert_same_fields(courant, "first", "resolved.out")
    first, second = (courant.directory / name for name in ("first", "resolved.out"))
    for name in ("resolved.toml", "history.csv"):
        assert (first / name).read_text() == (second / name).read_text()


def test_force_removes_only_results(courant):
    courant.run(courant.write_case(WAVE), settings=["output.every=0.25"])
    folder = courant.directory / "case.out"
    foreign = ["notes.txt", "snapshot_1.h5", "snapshot_00001.h5.keep", "final.png", "mine.tmp"]
    for name in [*foreign, "snapshot_00009.h5.tmp"]:
        (folder / name).write_text("mine")
    courant.run("case.toml", "--force")
    assert all((folder / name).read_text() == "mine" for name in foreign)
    assert [path.name for path in folder.glob("snapshot_?????.h5")] == ["snapshot_00000.h5"]
    assert not (folder / "snapshot_00009.h5.tmp").exists()


def test_text_from_a_case_stays_text(courant):
    folder = "a <b> & 'c' $(d)"
    (courant.directory / folder).mkdir()
    (courant.directory / folder / "notes.txt").write_text("no obstacle")
    case = courant.write_case('title = "</Xdmf> \\"{}\\" %s \\u001b[2J"\n' + WAVE)
    result = courant.run(case, "-o", folder)
    assert "\x1b" not in result.stdout
    assert "courant plot 'a <b> & '\\''c'\\'' $(d)'" in result.stdout
    ElementTree.parse(courant.directory / folder / "solution.xdmf")
    courant("check", f"{folder}/resolved.toml")


def test_a_limit_crossed_later_gives_one_warning(courant):
    result = courant.run(courant.write_case(WAVE), "--unset", "exact", ranks=2, settings=[
        "initial={rho = 1, p = 1}", "equation.source=[0, 0, 5]", "time.dt=0.2", "time.end=2"])
    assert result.stderr.count("beyond the stability limit") == 1


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_failure_on_the_last_rank_names_its_place_and_keeps_the_checkpoint(courant, ranks):
    result = courant.run(courant.write_case(WAVE), ranks=ranks, status=3, settings=[
        'equation.source=["if(abs(x - 8.3) < 0.1 && t > 0.52, log(-x), 0)", 0, 0]', "time.dt=0.1",
        "output.checkpoint_every=0"])
    assert result.stderr.count("step 6, t = 0.6: ") == 1
    assert "log(-x)" in result.stderr and "x = 8.28125" in result.stderr
    assert courant.summary()["status"] == "failed"
    assert courant.history()["step"] == list(range(6))
    assert courant.attributes(file="checkpoint.h5")["step"] == 5
    assert not (courant.directory / "case.out/final.h5").exists()


def test_a_file_that_cannot_be_written_midway_is_status_4(courant):
    courant.run(courant.write_case(WAVE), settings=["time.steps=1"])
    (courant.directory / "case.out/checkpoint.previous.h5/obstacle").mkdir(parents=True)
    result = courant.run("case.toml", "--resume", ranks=3, status=4)
    assert result.stderr.count("cannot ") == 1 and "checkpoint.previous.h5" in result.stderr
    assert not list(courant.directory.glob("case.out/*.tmp"))
    assert courant.summary()["status"] == "failed"


@pytest.mark.parametrize("how, ranks", [
    (signal.SIGTERM, 1), (signal.SIGUSR1, 2), ("file", 2)])
def test_a_request_stops_the_run_with_a_checkpoint(courant, how, ranks):
    stop = courant.directory / "case.out/stop"
    with running(courant, ranks=ranks) as process:
        if how == "file":
            stop.touch()
        else:
            process.send_signal(how)
        assert process.wait(timeout=60) == 75
    summary = courant.summary()
    assert summary["status"] == "stopped"
    assert courant.attributes(file="checkpoint.h5")["step"] == summary["steps"]
    assert not stop.exists()


def test_a_second_run_into_the_same_folder_is_refused(courant):
    with running(courant):
        assert "another run" in courant.run("case.toml", "--force", status=2).stderr


def test_a_viewer_that_holds_files_open_does_not_stop_the_run(courant):
    courant.run(courant.write_case(WAVE), settings=["output.every=0.5"])
    folder = courant.directory / "case.out"
    with h5py.File(folder / "final.h5") as final, h5py.File(folder / "snapshot_00001.h5"):
        result = courant.run("case.toml", "--resume", settings=["output.every=0.5", "time.end=2"])
        assert final.attrs["time"] == 1
    assert result.stderr == ""
    assert series(courant) == [0, 0.5, 1, 1.5, 2]


def test_check_counts_more_cells_than_32_bits_hold(courant):
    case = courant.write_case(SWIRL)
    plan = courant.json("check", case, "--set", "grid.cells=[3000000000, 70000]", "--ranks", 3)
    assert plan["largest_block"] == [1000000000, 70000]
    assert plan["memory_bytes"] == pytest.approx(3e9 * 70000 * 4 * 8, rel=0.01)


@pytest.mark.parametrize("cells", [[12, 1], [12, 2]])
def test_thin_grids_are_split_along_their_length(courant, cells):
    case, settings = courant.write_case(SWIRL), [f"grid.cells={cells}"]
    courant.run(case, "-o", "one", settings=settings)
    courant.run(case, "-o", "three", settings=settings, ranks=3)
    assert_same_fields(courant, "one", "three")


def test_blocks_thinner_than_the_halo_are_refused(courant):
    result = courant.run(courant.write_case(SWIRL), settings=["grid.cells=9"], ranks=3, status=2)
    assert "too small for 3 ranks" in result.stderr
