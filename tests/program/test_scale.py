"""courant scale: local and submitted studies, the model's arithmetic, and what it refuses."""

import csv
import json
import math
import re
import shlex
import tomllib
from pathlib import Path

import pytest

from slurm import slurm  # noqa: F401

STUDIES = Path(__file__).resolve().parents[2] / "jobs/scaling"
FOLDER = "case.scale.out"
NETWORK = ("--latency", "1e-3", "--bandwidth", "1e4")

HEAT = """
    [grid]
    x = [0, 2]
    y = [1, 2]
    cells = [20, 10]
    [equation]
    type = "heat"
    [initial]
    u = "sin(pi*x)*sin(pi*y)"
    [boundary]
    all = 0
    [scheme]
    name = "adi-douglas"
    [time]
    dt = 0.01
    steps = 5
"""


def skip_pictures(courant):
    courant.environment["COURANT_PYTHON"] = "false"


def plan_only(courant, *arguments, scheme="crank-nicolson"):
    """Saves a study whose launcher starts nothing."""
    skip_pictures(courant)
    done = courant("scale", courant.write_case(HEAT), "--launcher", "true",
                   "--set", f"scheme.name={scheme}", *arguments, status=2)
    assert "not finished" in done.stderr


def write_summary(courant, ranks, repeat, solve, halo=0, reduce=0, **more):
    run = courant.directory / FOLDER / f"ranks-{ranks}-run-{repeat}"
    run.mkdir()
    (run / "summary.json").write_text(json.dumps({
        "status": "finished", "ranks": ranks, "steps": 100, "peak_memory_bytes_per_rank": 1000,
        "timings": {"solve": solve, "halo": halo, "reduce": reduce},
        "communication": {"messages_per_step": 3, "bytes_per_step": 160,
                          "reductions_per_step": 2}, **more}))


def test_a_weak_study_lengthens_the_domain_and_marks_oversubscribed_runs(courant):
    printed = courant("scale", courant.write_case(HEAT), "--weak", "--ranks", "4,1,2",
                      "--repeats", 1, "--cores", 2).stdout
    folder = courant.directory / FOLDER
    runs = json.loads((folder / "scale.json").read_text())["runs"]
    assert [(run["ranks"], run["cells"], run["oversubscribed"]) for run in runs] == [
        (1, [20, 10], False), (2, [20, 20], False), (4, [40, 20], True)]
    for run in runs:
        summary = courant.summary(f"{FOLDER}/ranks-{run['ranks']}-run-1")
        assert (summary["cells"], summary["timings"]["solve"]) == (run["cells"], run["seconds"])
        assert run["efficiency"] == pytest.approx(runs[0]["seconds"] / run["seconds"])
        assert (run["messages_per_step"] > 0) == (run["ranks"] > 1)
    grid = tomllib.loads((folder / "ranks-4.toml").read_text())["grid"]
    assert (grid["x"], grid["y"], grid["ranks"]) == ([0, 4], [1, 3], [2, 2])

    assert printed.count("oversubscribed") == 1 and "a model, not a measurement" in printed
    with open(folder / "scale.csv", newline="") as file:
        sources = [row["source"] for row in csv.DictReader(file)]
    assert sources == ["measured", "measured", "oversubscribed"] + 5 * ["model"]
    assert (folder / "scale.png").read_bytes().startswith(b"\x89PNG")
    assert not list(folder.rglob("*.h5"))


def test_the_weak_model_follows_its_formula_from_the_median_run(courant):
    plan_only(courant, "--weak", "--ranks", "1,2", "--cores", 2)
    for repeat, (alone, paired) in enumerate([(10, 30), (9, 12), (20, 12.5)], start=1):
        write_summary(courant, 1, repeat, alone)
        write_summary(courant, 2, repeat, paired, halo=4, reduce=0.5)
    report = courant.json("scale", FOLDER, "--collect", *NETWORK)
    pair = report["runs"][1]
    assert pair["all_seconds"] == [12, 12.5, 30]
    keys = ("speedup", "efficiency", "compute_share", "halo_share", "reduce_share")
    assert [pair[key] for key in keys] == pytest.approx([1.6, 0.8, 0.64, 0.32, 0.04])

    # The lone rank's compute time is the higher, and so counts.
    # One shared face of 20 cells becomes four of 60 in all, and 2^16 < 100,000 < 2^17.
    last = report["model"]["points"][-1]
    compute, halo, reduce = 0.1, 12 * 1e-3 + 480 / 1e4, 2 * 17 * 1e-3
    step = compute + halo + reduce
    assert (last["ranks"], last["cells"]) == (100_000, [400 * 20, 250 * 10])
    assert [last[key] for key in keys] == pytest.approx(
        [1e4 / step, 0.1 / step, compute / step, halo / step, reduce / step])


def test_the_strong_model_shrinks_the_blocks_until_the_grid_runs_out(courant):
    plan_only(courant, "--strong", "--ranks", "1,2", "--repeats", 1, "--cores", 1,
              "--set", "grid.cells=[100,100]")
    write_summary(courant, 1, 1, 20)
    write_summary(courant, 2, 1, 99)  # oversubscribed, so only its counts may matter
    model = courant.json("scale", "case.toml", "--collect", *NETWORK)["model"]
    # One shared face of 100 cells becomes four of 10.
    step = 0.2 / 100 + (12 * 1e-3 + 64 / 1e4) + 2 * 7 * 1e-3
    point = model["points"][1]
    assert (point["ranks"], point["rank_grid"]) == (100, [10, 10])
    assert (point["seconds"], point["efficiency"]) == pytest.approx((100 * step, 0.002 / step))
    assert "too small" in model["shortfall"]


@pytest.mark.parametrize("scheme", ["adi-douglas", "lod"])
def test_the_model_climbs_the_trees_that_join_lines(courant, scheme):
    plan_only(courant, "--weak", "--ranks", 2, "--repeats", 1, "--cores", 2, scheme=scheme)
    write_summary(courant, 2, 1, 10)
    last = courant.json("scale", FOLDER, "--collect", *NETWORK)["model"]["points"][-1]
    # 400 ranks share the 10 lines along x, in a tree of 9 levels, and 250 the 20 along y, in 8.
    messages, size = 12 + 2 * (9 + 8), 480 + 64 * (9 * 10 + 8 * 20)
    assert (last["messages_per_step"], last["bytes_per_step"]) == pytest.approx((messages, size))
    assert last["seconds"] == pytest.approx(100 * (0.1 + (messages + 2 * 17) * 1e-3 + size / 1e4))


@pytest.mark.parametrize("kind, added_levels", [("--weak", math.log2(10)), ("--strong", 0)])
def test_the_model_adds_a_multigrid_level_as_the_grid_doubles(courant, kind, added_levels):
    skip_pictures(courant)
    report = courant.json("scale", STUDIES / "multigrid.toml", kind, "--ranks", 2, "--repeats", 1,
                          "--cores", 2, "--unset", "grid.z", "--set", "grid.cells=[64,32]")
    method = courant.summary("multigrid.scale.out/ranks-2-run-1")["solver"]["method"]
    smoothed_levels = int(re.search(r"(\d+) levels", method)[1]) - 1
    # One shared face becomes four; a weak study's longest axis has 64 cells, and then 640.
    growth = 4 * (smoothed_levels + added_levels) / smoothed_levels
    point = report["model"]["points"][1]
    assert point["messages_per_step"] == pytest.approx(
        growth * report["runs"][0]["messages_per_step"])


@pytest.mark.parametrize("name", ["explicit", "adi", "multigrid"])
def test_a_ready_study_is_a_valid_case(courant, name):
    assert courant.json("check", STUDIES / f"{name}.toml", "--ranks", 64)["rank_grid"] == [4, 4, 4]


@pytest.mark.parametrize("arguments, cause", [
    ("--ranks 1,2", "either --strong"),
    ("--strong --ranks 1,,2", "--ranks takes a whole number"),
    ("--strong --ranks 1,1009", "too small for 1009 ranks"),
    ("--strong --ranks 1,2 --latency 2us", "--latency takes a positive number"),
    ("--strong --ranks 1,2 --account a", "no effect without --slurm"),
    ("--weak --ranks 1,2 --set grid.region=x<1.5", "--weak lengthens the domain"),
    ("--collect", "holds no scaling study"),
])
def test_a_bad_study_writes_nothing(courant, arguments, cause):
    done = courant("scale", courant.write_case(HEAT), *arguments.split(), status=2)
    assert cause in done.stderr
    assert not (courant.directory / FOLDER).exists()


def test_a_failed_run_ends_the_study_with_its_status(courant):
    done = courant("scale", courant.write_case(HEAT), "--strong", "--ranks", "1,2",
                   "--set", "equation.source=1e200*u^2", status=3)
    assert "ranks-1-run-1" in done.stderr
    assert not (courant.directory / FOLDER / "scale.json").exists()


def test_a_study_is_submitted_to_slurm_and_collected(courant, slurm):  # noqa: F811
    courant.environment.update(slurm.variables)
    skip_pictures(courant)
    study = ("scale", courant.write_case(HEAT), "--strong", "--ranks", "1,2", "--repeats", 1,
             "--slurm", "--nodes", 1, "--time", "5m")
    jobs = courant.json(*study)["jobs"]
    (courant.directory / "case.toml").write_text(HEAT.replace("[20, 10]", "[8, 8]"))
    assert "--force" in courant(*study, status=2).stderr
    ended = [slurm.wait_for_end(job) for job in jobs]
    assert [(job["JobState"], job["NumTasks"]) for job in ended] == [
        ("COMPLETED", "2"), ("COMPLETED", "1")]

    one, two = courant.json("scale", "case.toml", "--collect")["runs"]
    assert (one["ranks"], two["ranks"], two["cells"]) == (1, 2, [20, 10])
    assert two["efficiency"] == pytest.approx(one["seconds"] / (2 * two["seconds"]))


def test_the_hint_to_collect_is_a_command(courant, slurm):  # noqa: F811
    courant.environment.update(slurm.variables)
    printed = courant("scale", courant.write_case(HEAT), "--strong", "--ranks", 1, "--repeats", 1,
                      "--slurm", "-o", "Bo's study").stdout
    hint = printed.splitlines()[-1].partition(": ")[2]
    assert shlex.split(hint) == ["courant", "scale", "Bo's study", "--collect"]
    slurm.cancel_jobs()
