"""A resumed run loses nothing of a history that was edited, nor of snapshots that were moved."""

import csv
import re
import shutil
from pathlib import Path

import pytest

from run_cases import WAVE, assert_same_fields, series

STOPPED = Path(__file__).resolve().parents[1] / "fixtures/format-1-stopped"
EVEN = ["time.dt=0.125", "output.every=0.25"]


def run_to(courant, steps, *settings, **options):
    return courant.run(courant.write_case(WAVE), "--resume",
                       settings=[*EVEN, f"time.steps={steps}", *settings], **options)


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def after_step(step, line):
    return lambda text: re.sub(rf"(?m)^{step},.*\n", lambda row: row[0] + line + "\n", text)


def read_columns(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = [line.partition(" #")[0] for line in file if not line.startswith("#")]
    rows = [row for row in csv.DictReader(lines) if row["step"]]
    return {name: [float(row[name]) for row in rows] for name in ("step", "time", "max_rho")}


@pytest.fixture
def history(courant):
    run_to(courant, 3)
    return courant.directory / "case.out/history.csv"


CARRIED_ON = {
    "comments": lambda text: '# run 7, 5" pipe\n' + after_step(1, '# "odd')(text) + "# end\n",
    "blank lines": lambda text: after_step(0, "")(after_step(2, ",,,,")(text)),
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "quotes": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "reordered": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "notes": each_line(lambda line: ("note," if line[0] == "s" else '"a, ""b""\nc",') + line),
    "remark": lambda text: re.sub(r"(?m)^(2,.*)$", r"\1 # look, here", text),
    "no last line break": str.rstrip,
}

SET_ASIDE = {
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Run of Monday\n" + text,
    "stray quote": after_step(1, '"so far so good'),
    "note on a later row": lambda text: text + text.splitlines()[-1].replace("3", "4", 1) + ",hm\n",
}


def assert_all_steps(courant, history, before):
    after = read_columns(history)
    assert after["step"] == list(range(7)) and after["time"] == [n / 8 for n in range(7)]
    assert after["max_rho"][:4] == before["max_rho"]
    assert after["max_rho"][-1] == courant.fields()["rho"].max()


@pytest.mark.parametrize("edit", CARRIED_ON)
def test_a_run_carries_on_in_an_edited_history(courant, history, edit):
    before = read_columns(history)
    edited = CARRIED_ON[edit](history.read_text()).encode()
    history.write_bytes(edited)
    assert run_to(courant, 6).stderr == ""
    assert history.read_bytes().startswith(edited)
    assert_all_steps(courant, history, before)


@pytest.mark.parametrize("edit", SET_ASIDE)
def test_a_history_that_cannot_be_continued_is_kept_and_converted(courant, history, edit):
    before = read_columns(history)
    edited = SET_ASIDE[edit](history.read_text())
    history.write_text(edited)
    history.with_name("history.kept-1.csv").write_text("from last time")
    assert "kept as case.out/history.kept-2.csv" in run_to(courant, 6).stderr
    assert history.with_name("history.kept-1.csv").read_text() == "from last time"
    assert history.with_name("history.kept-2.csv").read_text() == edited
    assert_all_steps(courant, history, before)


def test_a_file_that_is_no_history_is_kept_whole(courant, history):
    edited = history.read_text().encode("utf-16")
    history.write_bytes(edited)
    assert run_to(courant, 5, ranks=2).stderr.count("not recognised") == 1
    assert history.with_name("history.kept-1.csv").read_bytes() == edited
    assert courant.history()["step"] == [4, 5]


def test_a_run_that_starts_again_keeps_the_comments(courant, history):
    history.write_text("# mine\n" + history.read_text())
    for name in ("checkpoint.h5", "summary.json"):
        history.with_name(name).unlink()
    run_to(courant, 2)
    assert history.read_text().startswith("# mine\n") and read_columns(history)["step"] == [0, 1, 2]


def test_an_edited_history_takes_new_probes_and_can_be_drawn(courant, history):
    text = history.read_text()
    for edit in ("remark", "notes", "windows"):
        text = CARRIED_ON[edit](text)
    history.write_bytes((text + "# end\r\n").encode())
    assert run_to(courant, 5, "output.probes=[1]").stderr == ""
    text = history.read_bytes().decode()
    assert text.count('"a, ""b""\r\nc"') == 4 and "# look, here" in text and "# end" in text
    courant("plot", "case.out", "--history", "--field", "probe1_rho")


def archive(courant, *patterns):
    store = courant.directory / "archive"
    store.mkdir(exist_ok=True)
    for pattern in patterns:
        for path in courant.directory.glob(f"case.out/{pattern}"):
            path.rename(store / path.name)


def numbered_times(courant):
    """Also checks that the series lists these files, and none that is gone."""
    folder = courant.directory / "case.out"
    names = {path.name for path in folder.glob("snapshot_*.h5")}
    assert set(re.findall(r"snapshot_\d+\.h5", (folder / "solution.xdmf").read_text())) == names
    return {int(name[9:14]): courant.attributes(file=name)["time"] for name in names}


@pytest.mark.parametrize("moved", [["snapshot_*", "*.xdmf", "*.csv"], ["snapshot_00002.h5"]])
def test_snapshot_numbers_go_on_after_an_archive(courant, moved):
    run_to(courant, 4)
    archive(courant, *moved)
    run_to(courant, 8, "output.every=0.5", ranks=2)
    assert numbered_times(courant) == ({3: 1} if len(moved) > 1 else {0: 0, 1: 0.25, 3: 1})
    assert series(courant)[-1] == 1


def test_a_time_that_is_redone_gets_the_number_that_it_had(courant):
    run_to(courant, 1)
    run_to(courant, 6)
    archive(courant, "checkpoint.h5", "snapshot_0000[01].h5", "snapshot_00003.h5")
    run_to(courant, 8)
    assert numbered_times(courant) == {1: 0.25, 2: 0.5, 3: 0.75, 4: 1}


@pytest.mark.parametrize("moved", [["snapshot_*"], ["snapshot_*", "*.xdmf"]])
def test_numbers_go_on_from_a_checkpoint_of_the_first_release(courant, moved):
    shutil.copytree(STOPPED / "advection", courant.directory / "case.out")
    archive(courant, *moved)
    courant.run(STOPPED / "advection.toml", "--resume", "-o", "case.out",
                settings=["output.every=0.05"])
    assert min(numbered_times(courant)) == 1


def test_the_next_run_removes_leftovers_and_nothing_else(courant, history):
    leftovers = ["checkpoint.h5.tmp", "checkpoint.h5.0123456789ab.tmp", "summary.json.tmp",
                 "snapshot_00077.h5.ba9876543210.tmp", "final.h5.0123456789ab.tmp-77-12.lock"]
    foreign = ["mine.tmp", "checkpoint.h5.old.tmp", "final.h5.tmp.txt", "a.png.0123456789ab.tmp"]
    for name in leftovers + foreign:
        history.with_name(name).write_text("x")
    run_to(courant, 4)
    assert {path.name for path in history.parent.glob("*.tmp*")} == set(foreign)


def test_no_temporary_name_comes_twice(courant):
    if not shutil.which("strace"):
        pytest.skip("needs strace")
    run_to(courant, 4, "output.checkpoint_every=0",
           launcher=("strace", "-o", "calls", "-s", 99, "-e", "trace=/^rename"))
    names = re.findall(r'"(case.out/[^"]*\.tmp)"', (courant.directory / "calls").read_text())
    assert len(set(names)) == len(names) and sum("checkpoint" in name for name in names) == 4


@pytest.mark.parametrize("io, folder", [("^ompio", "12:30/ufs:run"), ("", "a:b/" + "long" * 60)])
def test_a_path_with_a_colon_serves_on_several_ranks(courant, io, folder):
    courant.run(courant.write_case(WAVE))
    courant.environment["OMPI_MCA_io"] = io  # ROMIO, as in MPICH, or the default
    courant.run("case.toml", "-o", folder, settings=["time.steps=3"], ranks=2)
    courant.run("case.toml", "-o", folder, "--resume", ranks=2)
    assert_same_fields(courant, "case.out", folder)
