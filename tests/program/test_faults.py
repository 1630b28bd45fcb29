"""Signals, kills, full disks and damaged files cost no more than the work since a checkpoint."""

import os
import random
import re
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pytest

from run_cases import DISC, SWIRL, assert_same_fields, contents, series

# Its waves go round for a million steps, so a test always ends it early.
ENDLESS = """\
[grid]
x = [0, 1]
y = [0, 1]
cells = [24, 20]
[equation]
type = "euler"
[initial]
rho = "1 + 0.3*noise(1)"
u = "sin(2*pi*y)"
v = 0.5
p = 1
[boundary]
all = "periodic"
[time]
end = 1e4
"""

# Writes the id of a rank's process to rank-N, and holds the rank back while hold-N exists.
NOTE_RANK = ("sh", "-c", """
    rank=${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}
    echo $$ > id-$rank && mv id-$rank rank-$rank
    while [ -e hold-$rank ]; do sleep 0.02; done
    exec "$@"
    """, "sh")


def wait_until(condition, process):
    deadline = time.monotonic() + 60
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


@contextmanager
def two_ranks(courant, case, *arguments):
    """mpirun's process, and the process ids of its ranks."""
    notes = [courant.directory / f"rank-{rank}" for rank in range(2)]
    with courant.start("run", courant.write_case(case), *arguments,
                       ranks=2, launcher=NOTE_RANK) as process:
        try:
            wait_until(lambda: all(note.exists() for note in notes), process)
            yield process, [int(note.read_text()) for note in notes]
        finally:
            process.terminate()


def last_recorded_step(courant):
    """Of the history's whole rows; -1 if there is none."""
    path = courant.directory / "case.out/history.csv"
    rows = path.read_text().split("\n")[1:-1] if path.exists() else []
    return int(rows[-1].split(",")[0]) if rows else -1


def resumed_step(stdout):
    match = re.search(r"resuming from step (\d+)", stdout)
    return int(match[1]) if match else 0


def assert_resumes_as_if_unbroken(courant, *settings, ranks=1):
    """Takes a few steps more, on one rank unless told otherwise. Returns that run."""
    settings = [*settings, f"time.steps={last_recorded_step(courant) + 5}"]
    result = courant.run("case.toml", "--resume", settings=settings, ranks=ranks)
    courant.run("case.toml", "-o", "whole", settings=settings)
    assert_same_fields(courant, "whole", "case.out")
    history, whole = courant.history(), courant.history("whole")
    for column in ("step", "time", "dt", "max_p"):  # Totals round differently on other ranks.
        assert history[column] == whole[column]
    return result


def assert_stopped_with_a_checkpoint(courant):
    steps = courant.summary()["steps"]
    assert courant.summary()["status"] == "stopped"
    assert courant.attributes(file="checkpoint.h5")["step"] == steps
    assert last_recorded_step(courant) == steps
    assert resumed_step(assert_resumes_as_if_unbroken(courant).stdout) == steps


def test_wall_time_ends_the_run_no_sooner_than_asked(courant):
    courant.run(courant.write_case(ENDLESS), "--wall-time", "0.2s", status=75)
    assert courant.summary()["wall_seconds"] >= 0.2
    assert_stopped_with_a_checkpoint(courant)


@pytest.mark.parametrize("number, rank", [
    (signal.SIGUSR1, 0), (signal.SIGUSR1, 1), (signal.SIGTERM, 1)])
def test_a_signal_to_one_rank_stops_them_all(courant, number, rank):
    with two_ranks(courant, ENDLESS) as (process, ids):
        wait_until(lambda: last_recorded_step(courant) > 0, process)
        os.kill(ids[rank], number)
        assert process.wait(timeout=60) == 75
    assert_stopped_with_a_checkpoint(courant)


def catches(process_id, number):
    status = Path(f"/proc/{process_id}/status").read_text()
    return int(re.search(r"SigCgt:\s*(\w+)", status)[1], 16) >> (number - 1) & 1


def status_after_a_signal_during_set_up(courant, case):
    """Rank 0 gets SIGUSR1 while it waits, in starting MPI, for a rank that is held back."""
    hold = courant.directory / "hold-1"
    hold.touch()
    with two_ranks(courant, case) as (process, ids):
        wait_until(lambda: catches(ids[0], signal.SIGUSR1), process)
        os.kill(ids[0], signal.SIGUSR1)
        hold.unlink()
        return process.wait(timeout=60)


def test_a_signal_during_set_up_stops_the_run_after_its_first_step(courant):
    assert status_after_a_signal_during_set_up(courant, ENDLESS) == 75
    assert courant.summary()["steps"] == 1
    assert_stopped_with_a_checkpoint(courant)


def test_a_steady_solve_outlives_the_signal(courant):
    assert status_after_a_signal_during_set_up(courant, DISC) == 0
    assert courant.summary()["status"] == "finished"


def kill_at_random(courant, chance, arguments):
    """Mostly a few steps on, else while it starts or resumes. Returns what the run printed."""
    goal = last_recorded_step(courant) + chance.randint(1, 4)
    with courant.start("run", "case.toml", "--resume", *arguments) as process:
        try:
            if chance.random() < 0.2:
                time.sleep(chance.uniform(0, 0.15))
            else:
                wait_until(lambda: last_recorded_step(courant) >= goal, process)
                time.sleep(chance.uniform(0, 0.01))
        finally:
            process.kill()
        stdout, stderr = process.communicate()
    assert process.returncode == -signal.SIGKILL, stderr
    return stdout


def unfinished_files(folder):
    return {(path.name, path.stat().st_mtime_ns) for path in folder.glob("*.h5.*.tmp")}


def test_fifty_kills_each_lose_at_most_the_step_since_the_checkpoint(courant):
    courant.write_case(ENDLESS + "[output]\nevery = 0.05\n")
    courant.environment["TMPDIR"] = str(courant.directory)  # A killed MPI leaves its scratch.
    folder, chance = courant.directory / "case.out", random.Random(8)
    cut_writes = set()
    for _ in range(50):
        reached = last_recorded_step(courant)
        stdout = kill_at_random(courant, chance, ["--set", "output.checkpoint_every=0"])
        if "resuming" in stdout or last_recorded_step(courant) != reached:
            assert resumed_step(stdout) >= reached - 1
        cut_writes |= unfinished_files(folder)
    assert len(cut_writes) >= 3, "too few kills came during a write"

    assert_resumes_as_if_unbroken(courant)
    assert not unfinished_files(folder)
    whole = courant.directory / "whole"
    for name in ("history.csv", "solution.xdmf"):
        assert (folder / name).read_text() == (whole / name).read_text()
    assert len(series(courant)) > 5
    for snapshot in whole.glob("snapshot_*.h5"):
        np.testing.assert_equal(courant.fields(file=snapshot.name),
                                courant.fields("whole", snapshot.name))


@pytest.mark.parametrize("rank", [0, 1])
def test_a_killed_rank_ends_the_run_and_leaves_no_lock(courant, rank):
    with two_ranks(courant, ENDLESS, "--set", "output.checkpoint_every=0") as (process, ids):
        wait_until(lambda: last_recorded_step(courant) > 3, process)
        os.kill(ids[rank], signal.SIGKILL)
        assert process.wait(timeout=60) not in (0, 75)
    reached = last_recorded_step(courant)
    assert resumed_step(assert_resumes_as_if_unbroken(courant).stdout) >= reached - 1


def test_a_refused_second_run_does_not_disturb_the_first(courant):
    with two_ranks(courant, ENDLESS) as (process, ids):
        wait_until(lambda: last_recorded_step(courant) > 0, process)
        for rank in ids:  # Keeps the run short, and must not loosen its lock.
            os.kill(rank, signal.SIGSTOP)
        try:
            for flags in ([], ["--resume"], ["--force"]):
                assert "another run" in courant.run("case.toml", *flags, status=2).stderr
        finally:
            for rank in ids:
                os.kill(rank, signal.SIGCONT)
        process.send_signal(signal.SIGUSR1)
        assert process.wait(timeout=60) == 75
    assert_stopped_with_a_checkpoint(courant)


def small_disk(courant, options):
    """A launcher under which case.out is a tmpfs, which starts and ends as a copy of that folder.
    It is mounted in a namespace of its own, and so cannot outlast the test."""
    (courant.directory / "case.out").mkdir(exist_ok=True)
    launcher = ("unshare", "--map-root-user", "--mount", "sh", "-c", f"""
        cp -a case.out copy && mount -t tmpfs -o {options} tmpfs case.out || exit 99
        cp -a copy/. case.out && rm -r copy
        "$@"
        status=$?
        cp -a case.out copy && umount case.out && rm -r case.out && mv copy case.out
        exit $status
        """, "sh")
    trial = subprocess.run(["env", *launcher, "true"], cwd=courant.directory,
                           capture_output=True, text=True)
    if trial.returncode != 0:
        pytest.skip(f"cannot mount a small file system: {trial.stderr.strip()}")
    return launcher


@pytest.mark.parametrize("ranks, setting, victim", [
    (1, "output.checkpoint_every=0", "checkpoint.h5"), (2, "output.every=0.02", "snapshot_")])
def test_a_full_disk_is_status_4_and_spares_earlier_files(courant, ranks, setting, victim):
    folder = courant.directory / "case.out"
    courant.run(courant.write_case(ENDLESS), settings=[setting, "time.steps=3"])
    before = {path.name: data for path, data in contents(folder).items() if path.suffix == ".h5"}
    # Room for a few snapshots, or for a few pages of history beside the checkpoints.
    kilobytes = sum(map(len, before.values())) // 1024 + (170 if ranks == 2 else 100)
    mpirun = (os.environ.get("MPIEXEC", "mpirun"), "-n", ranks)
    result = courant.run("case.toml", "--resume", settings=[setting], status=4,
                         launcher=(*small_disk(courant, f"size={kilobytes}k"), *mpirun))
    assert result.stderr.count("No space left on device") == 1 and victim in result.stderr
    assert not list(folder.glob("*.tmp"))
    for name, data in before.items():
        assert name.startswith("checkpoint") or (folder / name).read_bytes() == data
    newest = courant.attributes(file="checkpoint.h5")["step"]
    assert 3 <= newest < last_recorded_step(courant)
    result = assert_resumes_as_if_unbroken(courant, setting)
    assert (resumed_step(result.stdout), result.stderr) == (newest, "")


def test_a_disk_with_no_room_for_the_first_file_is_status_4(courant):
    result = courant.run(courant.write_case(ENDLESS), status=4,
                         launcher=small_disk(courant, "nr_inodes=1"))
    assert "No space left on device" in result.stderr


def place_of(part, path):
    with h5py.File(path, "r") as file:
        if part == "description":
            return h5py.h5o.get_info(file["state/energy"].id).addr + 20
        return file[part].id.get_offset() + file[part].id.get_storage_size() // 2


@pytest.mark.parametrize("part", ["state/energy", "case", "description"])
def test_a_flipped_byte_gives_way_to_the_checkpoint_before(courant, part):
    courant.run(courant.write_case(SWIRL), settings=["output.checkpoint_every=0"])
    path = courant.directory / "case.out/checkpoint.h5"
    data = bytearray(path.read_bytes())
    data[place_of(part, path)] ^= 0xff
    path.write_bytes(data)
    result = assert_resumes_as_if_unbroken(courant, ranks=2)
    assert result.stderr.count("falling back to") == 1
    assert resumed_step(result.stdout) == 19
