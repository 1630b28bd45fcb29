"""Small cases and helpers that the tests of running, resuming and bad input share."""

import re
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).resolve().parents[2] / "src/python"

# A density wave carried at speed 1. The stability limit is about 0.14 on its 32 cells.
WAVE = """\
[grid]
x = [0, 10]
cells = [32]
[equation]
type = "euler"
[exact]
rho = "1 + 0.2*sin(pi*(x - t)/5)"
u = 1
p = 1
[boundary]
all = "periodic"
[time]
end = 1
"""

# Nothing is symmetric, and the source changes in time, so any slip in a restart shows.
SWIRL = """\
[grid]
x = [0, 1]
y = [0, 1]
cells = [21, 18]
[equation]
type = "euler"
source = ["0.1*sin(40*t + x)", 0, 0, 0]
[initial]
rho = "1 + 0.3*noise(1)"
u = "sin(2*pi*y)"
v = "0.5*x"
p = "if(x + 2*y < 1, 3, 1)"
[boundary]
x = "periodic"
y = "wall"
[time]
steps = 20
"""


def contents(folder):
    """Every file below `folder`, with its bytes."""
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def snapshot_times(courant):
    files = sorted((courant.directory / "case.out").glob("snapshot_*.h5"))
    return [courant.attributes(file=file.name)["time"] for file in files]


def series(courant):
    """The times that solution.xdmf lists."""
    text = (courant.directory / "case.out/solution.xdmf").read_text()
    return [float(value) for value in re.findall(r'<Time Value="([^"]+)"', text)]


def assert_same_fields(courant, first, second):
    a, b = courant.fields(first), courant.fields(second)
    assert a.keys() == b.keys()
    for name in a:
        np.testing.assert_array_equal(a[name], b[name], err_msg=name)


@contextmanager
def running(courant, *arguments, until="snapshot_00000.h5", ranks=1):
    """The process of a run that would not end, once it has written the file `until`."""
    case = courant.write_case(WAVE)
    with courant.start("run", case, "--set", "time.end=1e9", *arguments, ranks=ranks) as process:
        try:
            deadline = time.monotonic() + 60
            while not (courant.directory / "case.out" / until).exists():
                assert process.poll() is None, process.communicate()
                assert time.monotonic() < deadline, f"{until} never appeared"
                time.sleep(0.01)
            yield process
        finally:
            process.terminate()


DISC = """
    title = "Disc"
    grid = { coordinates = "polar", r = [0, 2], theta = [0, "2*pi"], cells = [8, 12] }
    equation.type = "elliptic"
    boundary = { r = { type = "dirichlet", value = "x + 2*y" }, theta = "periodic" }
    """
