#!/usr/bin/env python3
"""Takes the 3D blast to one time by courant and by Athena++, and compares CPU times and errors.

Each code keeps its own Courant number. The error is the mean over the box of |rho - reference|,
where the reference is a fine run along the radius, averaged over each cell.
"""

import argparse
import itertools
import re
import resource
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from gas import BLAST
from harness import ROOT, add_peer, in_turn, make_parser, output_of, overrides, positive_integer
from harness import print_header, print_row

END = 0.04  # the shock is still far from the sides
RADIAL_CELLS = 4000
SAMPLES = 4  # along each axis of a cell, for the reference's averages

Array = NDArray[np.float64]


@dataclass
class Run:
    seconds: float
    steps: int
    start: Array  # the density and the pressure
    density: Array


def cpu_seconds(command: Sequence[str | Path]) -> float:
    """Of the whole process, user and system: set-up and output count too."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output_of(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_courant(build: Path, case: Path, cells: list[int]) -> Run:
    settings = overrides(f"grid.cells={cells}", f"time.end={END}", f"output.every={2 * END}",
                         'output.fields=["rho", "p"]')
    with tempfile.TemporaryDirectory() as folder:
        seconds = cpu_seconds([build.resolve() / "courant", "run", case, "--quiet",
                               "--output", folder, *settings])
        with (h5py.File(Path(folder, "snapshot_00000.h5")) as first,
              h5py.File(Path(folder, "final.h5")) as last):
            return Run(seconds, int(last.attrs["step"]),
                       np.array([first["rho"], first["p"]]), np.array(last["rho"]))


def header_value(vtk: bytes, name: str) -> float:
    return float(re.findall(name.encode() + rb"=(\S+)", vtk[:256])[0])


def vtk_field(vtk: bytes, name: str, cells: int) -> Array:
    label = f"SCALARS {name} float\nLOOKUP_TABLE default\n".encode()
    values = np.frombuffer(vtk, ">f4", cells**3, vtk.index(label) + len(label))
    return values.astype(np.float64).reshape(cells, cells, cells)


def extended_input(command: list[str], cells: int) -> str:
    """The peer's input file, with the grid, the end and an output. Its command line cannot add
    an output, but later entries of a file replace earlier ones."""
    if "-i" not in command[:-1]:
        sys.exit("the command of Athena++ must name its input with -i FILE")
    grid = {f"nx{axis}": cells for axis in (1, 2, 3)}
    blocks: dict[str, dict[str, object]] = {
        "mesh": {**grid}, "meshblock": {**grid}, "time": {"tlim": END, "nlim": -1},
        "output1": {"file_type": "vtk", "variable": "prim", "dt": 2 * END}}
    try:
        lines = [Path(command[command.index("-i") + 1]).read_text()]
    except OSError as error:
        sys.exit(f"cannot read {error.filename}: {error.strerror}")
    for block, entries in blocks.items():
        lines += [f"<{block}>", *(f"{key} = {value}" for key, value in entries.items())]
    return "\n".join(lines) + "\n"


def run_athena(command: list[str], cells: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(extended_input(command, cells))
        seconds = cpu_seconds([*command, "-i", Path(folder, "input"), "-d", folder])
        first, last = (path.read_bytes() for path in sorted(Path(folder).glob("*.out1.*.vtk")))
    if not np.isclose(header_value(last, "time"), END):
        sys.exit(f"Athena++ did not end at t = {END}")
    start = np.array([vtk_field(first, name, cells) for name in ("rho", "press")])
    return Run(seconds, int(header_value(last, "cycle")), start, vtk_field(last, "rho", cells))


def reference(build: Path, radial_cells: int, cells: int) -> Array:
    """The mean density in each cell of the box. One octant is sampled, and then mirrored."""
    density = run_courant(build, ROOT / "tests/bench/blast_radial.toml", [radial_cells]).density
    radii = (np.arange(radial_cells) + 0.5) * 0.5 / radial_cells
    squares = [((np.arange(cells // 2) + (sample + 0.5) / SAMPLES) / cells)**2
               for sample in range(SAMPLES)]
    octant = np.zeros([cells // 2] * 3)
    for x, y, z in itertools.product(squares, repeat=3):
        octant += np.interp(np.sqrt(z[:, None, None] + y[:, None] + x), radii, density)
    return np.pad(octant / SAMPLES**3, (cells // 2, 0), mode="symmetric")


def distance(a: Array, b: Array) -> float:
    return float(np.mean(np.abs(a - b)))


def parse_options() -> argparse.Namespace:
    parser = make_parser(__doc__)
    add_peer(parser, "--athena", "Athena++")
    parser.add_argument("--cells", type=positive_integer, default=128, metavar="N",
                        help="along each axis; even (default: %(default)s)")
    parser.set_defaults(repeats=1)
    options = parser.parse_args()
    if options.cells % 2:
        parser.error("--cells must be even")
    return options


def main() -> None:
    options = parse_options()
    results = in_turn(
        options.repeats, partial(run_courant, options.build, BLAST, [options.cells] * 3),
        partial(run_athena, options.athena, options.cells) if options.athena else None)
    runs = [min(repeats, key=lambda run: run.seconds) for repeats in results if repeats]
    # The peer writes single precision.
    if not np.allclose(runs[0].start, runs[-1].start, rtol=1e-6, atol=0):
        sys.exit("the two codes do not start from the same density and pressure")
    fine, coarse = (reference(options.build, radial_cells, options.cells)
                    for radial_cells in (RADIAL_CELLS, RADIAL_CELLS // 2))
    errors = [distance(run.density, fine) for run in runs]

    print_header([f"{options.cells}³ to t = {END}", "Steps", "CPU seconds", "Error of density"])
    for name, run, error in zip(("courant", "Athena++"), runs, errors):
        print_row([name, str(run.steps), f"{run.seconds:.2f}", f"{error:.2e}"])
    if options.athena:
        ours, theirs = runs
        ratios = (theirs.steps / ours.steps, theirs.seconds / ours.seconds, errors[1] / errors[0])
        print_row(["Athena++ over courant", *(f"{ratio:.2f}" for ratio in ratios)])
    print(f"\nHalving the reference's cells changes it by {distance(fine, coarse):.1e}.")


if __name__ == "__main__":
    main()
