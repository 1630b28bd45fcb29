"""A closed pipe, a full log or a lost terminal costs no result."""

import os
import signal
import subprocess

import pytest

from run_cases import DISC, WAVE, running


def into_closed_pipe(courant, *arguments, both=False):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        return subprocess.run([courant.program, *arguments], cwd=courant.directory, timeout=120,
                              env=courant.environment, stdin=subprocess.DEVNULL, text=True,
                              stdout=pipe, stderr=pipe if both else subprocess.PIPE)


def test_a_run_and_its_pictures_outlive_their_pipe(courant):
    assert into_closed_pipe(courant, "run", courant.write_case(WAVE), both=True).returncode == 0
    assert courant.summary()["status"] == "finished" and courant.attributes()["time"] == 1
    done = into_closed_pipe(courant, "plot", "case.out")
    assert (done.returncode, done.stderr) == (0, "")
    assert (courant.directory / "case.out/final.png").exists()


def test_a_solve_outlives_the_pipe_of_its_monitors(courant):
    done = into_closed_pipe(courant, "run", courant.write_case(DISC), "--",
                            "-ksp_monitor", "-ksp_view", "-log_view")
    assert (done.returncode, courant.summary()["status"]) == (0, "finished"), done.stderr


@pytest.mark.parametrize("words", ["schemes", "examples sod", "check case.toml", "--help"])
def test_a_command_that_only_prints_ends_quietly(courant, words):
    courant.write_case(WAVE)
    done = into_closed_pipe(courant, *words.split())
    assert (done.returncode, done.stderr) == (0, "")


def test_a_failure_keeps_its_status(courant):
    assert into_closed_pipe(courant, "run", "absent.toml", both=True).returncode == 2


@pytest.mark.parametrize("streams", [">/dev/full 2>&1", "<&- >&- 2>&-"])
def test_results_are_written_without_a_log(courant, streams):
    courant.environment["COURANT_PYTHON"] = "true"
    launcher = ("sh", "-c", f'"$@" {streams}', "sh")
    courant.run(courant.write_case(WAVE), launcher=launcher)
    assert courant.history()["time"][-1] == courant.attributes()["time"] == 1
    courant("converge", "case.toml", launcher=launcher)
    assert (courant.directory / "case.converge.out/converge.json").exists()


def test_a_run_goes_on_after_a_hang_up(courant):
    with running(courant) as process:
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGUSR1)
        assert process.wait(timeout=60) == 75
