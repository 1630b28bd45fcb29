"""`courant submit`: its scripts, and their jobs under a real Slurm."""

import re
import subprocess
import tomllib

import pytest

from run_cases import DISC, SWIRL, WAVE, assert_same_fields
from slurm import slurm  # noqa: F401

AWKWARD = "it's \"a\" #1 50%j $(touch run) `touch run` @COMMAND@"
TWO_LINES = "one\\\r\n#SBATCH --hold"


@pytest.fixture(autouse=True)
def no_site(courant):
    """Neither the tester's site file nor their cluster is within reach."""
    courant.environment.update(XDG_CONFIG_HOME=str(courant.directory), COURANT_SITE="",
                               PATH=f"{courant.directory}:/usr/bin:/bin")
    write_program(courant, "sbatch", "echo 'sbatch: no such partition' >&2; exit 1")


@pytest.fixture
def cluster(courant, slurm, no_site):  # noqa: F811
    courant.environment.update(slurm.variables)
    return slurm


def write_program(courant, name, code):
    courant.write_case(f"#!/bin/bash\n{code}\n", name)
    (courant.directory / name).chmod(0o755)


def script(courant, *arguments, case=WAVE):
    result = courant("submit", courant.write_case(case), "--ranks", 4, "--dry-run", *arguments)
    assert result.stderr == ""
    return result.stdout


def directives(text):
    return re.findall(r"^#SBATCH (.*)", text, re.MULTILINE)


def submit(courant, *arguments):
    return re.match(r"submitted job (\d+)", courant("submit", *arguments).stdout)[1]


def test_a_dry_run_prints_the_script_and_changes_nothing(courant):
    text = script(courant, "--nodes", 2, "--time", "1h30m", "--partition", "long",
                  "--account", "p7", "--launcher", "mpirun --bind-to core")
    assert text.startswith("#!/bin/bash\n")
    assert {"--ntasks=4", "--nodes=2", "--time=01:30:00", "--partition=long", "--account=p7",
            "--signal=B:USR1@120", "--requeue"} <= set(directives(text))
    assert re.search(r"^mpirun --bind-to core -n 4 .* run case.toml --resume", text, re.MULTILINE)
    assert not (courant.directory / "case.out").exists()


@pytest.mark.parametrize("time, limit, margin", [("90", "01:30:00", 120), ("1:01", "00:02:00", 60),
                                                 ("2-3:04", "51:04:00", 120)])
def test_times_mean_what_they_do_to_slurm(courant, time, limit, margin):
    found = directives(script(courant, "--time", time))
    assert f"--time={limit}" in found and f"--signal=B:USR1@{margin}" in found


def test_options_win_over_the_site_file(courant):
    (courant.directory / "courant").mkdir()
    courant.write_case("""
        modules = ["gcc/12", "openmpi"]
        setup = ["ulimit -s unlimited"]
        sbatch = ["--exclusive", "--comment=two words"]
        partition = "short"
        account = "p7"
        time = "12:00:00"
        margin = "10m"
        launcher = "srun --mpi=pmix"
        """, "courant/site.toml")
    text = script(courant, "--partition", "long")
    assert {"--exclusive", '--comment="two words"', "--partition=long", "--account=p7",
            "--time=12:00:00", "--signal=B:USR1@600"} <= set(directives(text))
    assert "module load gcc/12\nmodule load openmpi\nulimit -s unlimited\n" in text
    assert "\nsrun --mpi=pmix -n 4 " in text


@pytest.mark.parametrize("case", [DISC, WAVE + "[output]\nenabled = false\n"],
                         ids=["steady", "no output"])
def test_a_case_without_checkpoints_never_requeues(courant, case):
    text = script(courant, case=case)
    assert "--no-requeue" in directives(text) and "USR1" not in text


@pytest.mark.parametrize("arguments, message", [
    ([], "needs --ranks"),
    (["--ranks", 1000], "ranks"),
    (["--ranks", 2, "--nodes", 3], "3 nodes"),
    (["--ranks", 2, "--time", "1:2:3:4"], "--time takes"),
    (["--ranks", 2, "--account", TWO_LINES], "control character"),
    (["--ranks", 2, "--site", "absent.toml"], "absent.toml: cannot read"),
    (["--ranks", 2, "--site", "site.toml"], 'site.toml:1: unknown key "module"; did you mean'),
])
def test_bad_input_is_refused_before_anything_is_written(courant, arguments, message):
    courant.write_case('module = ["gcc"]', "site.toml")
    assert message in courant("submit", courant.write_case(WAVE), *arguments, status=2).stderr
    assert not (courant.directory / "case.out").exists()


def test_a_refusal_by_sbatch_is_passed_on(courant):
    result = courant("submit", courant.write_case(WAVE), "--ranks", 1, status=2)
    assert "no such partition" in result.stderr and "case.out/job.sbatch" in result.stderr


def test_a_folder_with_another_case_is_refused_at_once(courant):
    courant.run(courant.write_case(WAVE))
    result = courant("submit", "case.toml", "--ranks", 1, "--set", "grid.cells=[64]", status=2)
    assert "grid.cells" in result.stderr


def test_a_run_that_its_owner_stops_does_not_requeue(courant):
    write_program(courant, "srun", "exit 75")
    write_program(courant, "scontrol", "touch requeued")
    done = subprocess.run(["bash", "-c", script(courant)], cwd=courant.directory, timeout=30,
                          env={**courant.environment, "SLURM_JOB_ID": "1"})
    assert done.returncode == 75 and not (courant.directory / "requeued").exists()


def test_a_job_cut_short_requeues_and_ends_as_an_unbroken_run(courant, cluster):
    courant.directory /= AWKWARD
    courant.directory.mkdir()
    # The first run is held until it has been told to stop, so it cannot finish too soon.
    write_program(courant, "held", """
        touch started
        until [[ $SLURM_RESTART_COUNT || -e case.out/stop ]]; do sleep 0.05; done
        exec srun "$@" """)
    courant.environment.update(SBATCH_NO_REQUEUE="1", SBATCH_PARTITION="elsewhere")
    job = submit(courant, courant.write_case(SWIRL), "--ranks", 2, "--time", "10m",
                 "--partition", "main", "--launcher", "./held")
    cluster.wait_until((courant.directory / "started").exists)
    cluster("scancel", "--batch", "--signal=USR1", job)
    cluster.wait_until(lambda: cluster.job(job)["JobState"] not in ("RUNNING", "COMPLETING"))
    log = courant.directory / "case.out/job.log"
    assert cluster.job(job)["JobState"] == "PENDING", log.read_text()
    steps = courant.summary()["steps"]
    assert 0 < steps < 20

    # Slurm would wait two minutes, and refuses a start within the second in which the job ended.
    cluster("scontrol", "update", f"JobId={job}", "StartTime=now+2")
    end = cluster.wait_for_end(job)
    assert (end["JobState"], end["Restarts"]) == ("COMPLETED", "1"), log.read_text()
    assert "queues again" in log.read_text() and f"resuming from step {steps}," in log.read_text()
    courant.run("case.toml", "-o", "whole")
    assert_same_fields(courant, "whole", "case.out")


def test_a_signal_through_srun_stops_the_run_with_a_checkpoint(courant, cluster):
    write_program(courant, "signalled", """
        srun "$@" &
        until [[ -s case.out/history.csv ]]; do sleep 0.05; done
        kill -USR1 $!
        wait $!
        echo $? > status""")
    job = submit(courant, courant.write_case(WAVE), "--ranks", 2, "--launcher", "./signalled",
                 "--set", "time.end=1e9")
    cluster.wait_for_end(job)
    assert (courant.directory / "status").read_text() == "75\n"
    assert courant.summary()["status"] == "stopped"
    assert (courant.directory / "case.out/checkpoint.h5").exists()


def test_a_job_that_fails_does_not_requeue(courant, cluster):
    job = submit(courant, courant.write_case(WAVE), "--ranks", 2, "--launcher", "mpirun",
                 "--set", "time.end=100", "--set", "time.dt=5", "--set", "time.allow_unstable=true")
    end = cluster.wait_for_end(job)
    assert (end["JobState"], end["ExitCode"], end["Restarts"]) == ("FAILED", "3:0", "0")
    assert courant.summary()["status"] == "failed"


def test_names_and_paths_stay_text(courant, cluster):
    text = AWKWARD + TWO_LINES
    job = submit(courant, courant.write_case(DISC, f"{text}.toml"), "--ranks", 1,
                 "--set", f"title={text}")
    assert cluster.wait_for_end(job)["JobState"] == "COMPLETED"
    assert cluster("squeue", "-h", "-t", "all", "-j", job, "-o", "%j").startswith(AWKWARD)
    folder = courant.directory / f"{text}.out"
    assert tomllib.loads((folder / "resolved.toml").read_text())["title"] == text
    assert "elliptic" in (folder / "job.log").read_text()
    assert not (courant.directory / "run").exists()
