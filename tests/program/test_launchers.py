"""Launchers that start N programs of one rank, and the variables that overrule a batch script."""

import re
import subprocess

import pytest

from run_cases import DISC, WAVE, assert_same_fields
from slurm import slurm  # noqa: F401

REFUSAL = "separate programs of one rank each"
STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}


@pytest.fixture
def cluster(courant, slurm):  # noqa: F811
    courant.environment.update(slurm.variables, COURANT_SITE="",
                               XDG_CONFIG_HOME=str(courant.directory))
    return slurm


def submit(courant, *arguments):
    return re.match(r"submitted job (\d+)", courant("submit", *arguments).stdout)[1]


@pytest.mark.parametrize("command, variables", [
    ("run", STEP), ("converge", STEP), ("analyze", STEP),
    ("run", {"PMI_SIZE": "4"}), ("run", {"OMPI_COMM_WORLD_SIZE": "4"}),
    ("run", {"FLUX_JOB_SIZE": "4", "FLUX_TASK_RANK": "0"}),
    ("run", {"PALS_LOCAL_SIZE": "4", "PALS_RANKID": "0"})])
def test_unjoined_ranks_are_refused_before_any_file_is_touched(courant, command, variables):
    courant.environment.update(variables)
    message = courant(command, courant.write_case(WAVE), status=2).stderr
    assert f"4 {REFUSAL}" in message and "srun --mpi=" in message and "--separate" in message
    assert [path.name for path in courant.directory.iterdir()] == ["case.toml"]


@pytest.mark.parametrize("variables", [
    {"SLURM_NTASKS": "4", "SLURM_PROCID": "0", "SLURM_ARRAY_TASK_COUNT": "9"},  # a batch script
    {**STEP, "SLURM_STEP_NUM_TASKS": "1", "SLURM_NTASKS": "4"},  # srun -n 1
    {**STEP, "OMPI_COMM_WORLD_SIZE": "1"}])  # mpirun -n 1, whose daemons srun started
def test_one_rank_that_was_asked_for_runs(courant, variables):
    courant.environment.update(variables)
    courant.run(courant.write_case(WAVE))
    assert courant.summary()["ranks"] == 1


def test_separate_ranks_each_solve_their_own_case(courant):
    own_folder = ("sh", "-c", '"$@" -o out-${OMPI_COMM_WORLD_RANK:-$PMI_RANK}', "sh")
    courant.run(courant.write_case(WAVE), "--separate", ranks=2, launcher=own_folder)
    assert [courant.summary(f"out-{rank}")["ranks"] for rank in range(2)] == [1, 1]
    assert_same_fields(courant, "out-0", "out-1")


def test_srun_without_pmi_is_refused_once_and_does_not_requeue(courant, cluster):
    job = submit(courant, courant.write_case(WAVE), "--ranks", 3, "--launcher", "srun --mpi=none")
    end = cluster.wait_for_end(job)
    log = (courant.directory / "case.out/job.log").read_text()
    assert (end["JobState"], end["ExitCode"], end["Restarts"]) == ("FAILED", "2:0", "0"), log
    assert log.count(REFUSAL) == 1
    assert {path.name for path in courant.directory.glob("case.out/*")} == {"job.log", "job.sbatch"}


def test_srun_without_pmi_serves_one_rank_or_separate_ones(courant, cluster):
    srun = ("srun", "--mpi=none", "-n")
    courant.run(courant.write_case(WAVE), launcher=(*srun, 1))
    courant.run("case.toml", "--separate",
                launcher=(*srun, 2, "sh", "-c", '"$@" -o out-$SLURM_PROCID', "sh"))
    assert_same_fields(courant, "case.out", "out-1")


def test_a_script_that_a_step_submitted_is_no_part_of_that_step(courant, cluster):
    courant.write_case(WAVE)
    script = f'"{courant.program}" run case.toml && exec "{courant.program}" run case.toml -o last'
    job = subprocess.check_output(["sbatch", "--parsable", "-n", "2", "--wrap", script], text=True,
                                  cwd=courant.directory, env={**courant.environment, **STEP})
    assert cluster.wait_for_end(job.strip())["JobState"] == "COMPLETED"
    assert_same_fields(courant, "case.out", "last")


def test_variables_of_sbatch_neither_truncate_the_log_nor_overrule_the_site(courant, cluster):
    log = courant.directory / "case.out/job.log"
    log.parent.mkdir()
    log.write_text("an earlier turn\n")
    courant.write_case('sbatch = ["--mem-per-cpu=0", "--distribution=block"]', "site.toml")
    courant.environment.update(
        SBATCH_OPEN_MODE="truncate", SBATCH_ARRAY_INX="0-3", SBATCH_ERROR="errors",
        SBATCH_MEM_PER_NODE="900T", SBATCH_DISTRIBUTION="nonsense", SBATCH_EXPORT="PATH,SLURM_CONF")
    job = cluster.wait_for_end(submit(courant, courant.write_case(DISC), "--ranks", 1,
                                      "--site", "site.toml"))
    assert job["JobState"] == "COMPLETED" and "ArrayJobId" not in job
    assert log.read_text().startswith("an earlier turn\n") and "elliptic" in log.read_text()
    assert not (courant.directory / "errors").exists()
