"""The `courant` fixture, which runs the program in a test's own folder and reads what it wrote."""

import csv
import json
import os
import re
import subprocess
import textwrap
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]

MPI_ENVIRONMENT = dict(re.findall(r"^(\w+)=(.*)", (ROOT / "tests/mpi.env").read_text(), re.M))


class Courant:
    """The program. Relative paths start from `directory`, its working directory."""

    def __init__(self, directory):
        self.directory = directory
        self.program = Path(os.environ.get("COURANT", ROOT / "build/courant")).resolve()
        self.environment = {**os.environ, **MPI_ENVIRONMENT}

    def start(self, *arguments, ranks=1, launcher=()):
        """Starts the program, behind the words of `launcher`, and returns its Popen."""
        mpirun = [os.environ.get("MPIEXEC", "mpirun"), "-n", ranks] if ranks > 1 else []
        command = [str(word) for word in (*mpirun, *launcher, self.program, *arguments)]
        return subprocess.Popen(
            command, cwd=self.directory, env=self.environment, text=True, errors="replace",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def __call__(self, *arguments, ranks=1, status=0, timeout=120, launcher=(), may_skip=True):
        """Runs the program to its end, which must be `status` unless that is None. The test is
        skipped if it needs an optional library that this build lacks."""
        with self.start(*arguments, ranks=ranks, launcher=launcher) as process:
            try:
                stdout, stderr = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                _stop(process)
                pytest.fail(f"{process.args} took more than {timeout} s")
        if process.returncode == 2 and may_skip and "which this build of courant lacks" in stderr:
            pytest.skip(stderr.strip().splitlines()[0])
        assert status in (None, process.returncode), f"{process.args}\n{stdout}\n{stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def run(self, case, *arguments, settings=(), **options):
        """`courant run`, with a `--set` for each "table.key=value" in `settings`."""
        overrides = [word for setting in settings for word in ("--set", setting)]
        return self("run", case, *overrides, *arguments, **options)

    def json(self, *arguments, **options):
        """What a command prints with `--json`."""
        return json.loads(self(*arguments, "--json", **options).stdout)

    def write_case(self, text, name="case.toml"):
        """Returns `name`, to pass to a command."""
        (self.directory / name).write_text(textwrap.dedent(text), encoding="utf-8")
        return name

    def example(self, name):
        """Copies a shipped case here, and returns its file name."""
        file = f"{name}.toml"
        return self.write_case((ROOT / "jobs/cases" / file).read_text("utf-8"), file)

    def summary(self, output="case.out"):
        return json.loads((self.directory / output / "summary.json").read_text("utf-8"))

    def history(self, output="case.out"):
        """The columns of history.csv, by name."""
        with open(self.directory / output / "history.csv", newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        return {name: [float(row[i]) for row in rows] for i, name in enumerate(names)}

    def fields(self, output="case.out", file="final.h5"):
        """The datasets of a snapshot, axes included, by name."""
        with h5py.File(self.directory / output / file, "r") as data:
            return {name: item[()] for name, item in data.items() if isinstance(item, h5py.Dataset)}

    def attributes(self, output="case.out", file="final.h5"):
        with h5py.File(self.directory / output / file, "r") as data:
            return dict(data.attrs)


def _stop(process):
    """Asks first, because a killed mpirun leaves its ranks running."""
    process.terminate()
    try:
        process.communicate(timeout=10)
    except subprocess.TimeoutExpired:
        process.kill()


@pytest.fixture
def courant(tmp_path):
    return Courant(tmp_path)
