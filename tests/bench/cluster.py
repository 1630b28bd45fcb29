#!/usr/bin/env python3
"""What a large job depends on, for the 3D blast: two ranks, snapshots, and ten times the cells."""

import argparse
import json
import math
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from harness import ROOT, Summary, in_turn, make_parser, output_of, report, solve

BLAST = ROOT / "jobs/cases/blast.toml"
USUAL = [128, 128, 128]
TWOFOLD = [128, 128, 256]
TENFOLD = [276, 276, 276]
STEPS = 30
SNAPSHOTS = 8
DT = 1e-4


def blast(build: Path, cells: list[int], ranks: int = 1) -> Summary:
    return solve(build, BLAST, [f"grid.cells={cells}", f"time.steps={STEPS}"], ranks)


def rate(summary: Summary) -> float:
    return float(summary["cell_updates_per_second"])


def bytes_per_cell(summary: Summary) -> float:
    return float(summary["peak_memory_bytes"] / math.prod(summary["cells"]))


def side_by_side(build: Path) -> Summary:
    """The slower of two runs that share the machine but nothing else: the most that two ranks
    could do."""
    def alone(_: int) -> Summary:
        return solve(build, BLAST, [f"time.steps={STEPS}"], bound=False)

    with ThreadPoolExecutor(2) as pool:
        return min(pool.map(alone, range(2)), key=rate)


def report_scaling(options: argparse.Namespace) -> None:
    run = partial(blast, options.build)
    results = in_turn(options.repeats, partial(run, USUAL), partial(side_by_side, options.build),
                      partial(run, USUAL, 2), partial(run, TWOFOLD, 2), partial(run, TENFOLD))
    usual, separate, strong, weak, tenfold = (max(runs, key=rate) for runs in results)
    report("one rank", rate(usual) / 1e6, "M cell-steps/s")
    report("two separate runs, efficiency", 100 * rate(separate) / rate(usual), "%")
    for kind, pair in (("strong", strong), ("weak", weak)):
        report(f"two ranks, {kind} efficiency", 50 * rate(pair) / rate(usual), "%", at_least=90)
        report("  in the halo", 100 * pair["timings"]["halo"] / pair["timings"]["solve"], "%")
    report("ten times the cells, time per cell", rate(usual) / rate(tenfold), "times", at_most=1.1)
    report("ten times the cells, memory per cell", bytes_per_cell(tenfold) / bytes_per_cell(usual),
           "times", at_most=1.1)


def time_output(build: Path, every: float) -> tuple[float, bytes]:
    """The seconds that a run spends on its output, and the bytes of its last snapshot."""
    with tempfile.TemporaryDirectory() as folder:
        output_of([build.resolve() / "courant", "run", BLAST, "--quiet", "--output", folder,
                   "--set", f"time.dt={DT}", "--set", f"time.steps={SNAPSHOTS}",
                   "--set", f"output.every={every}"])
        summary = json.loads(Path(folder, "summary.json").read_text())
        return summary["timings"]["output"], Path(folder, "final.h5").read_bytes()


def time_plain_write(data: bytes) -> float:
    """Like a snapshot, it makes a new file and does not wait for the disk."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        for number in range(SNAPSHOTS):
            Path(folder, str(number)).write_bytes(data)
        return (time.perf_counter() - start) / SNAPSHOTS


def report_snapshot(options: argparse.Namespace) -> None:
    """Snapshots take what they add to a run's output, which leaves out the checkpoint's sync."""
    without = with_snapshots = plain = math.inf
    for _ in range(options.repeats):
        seconds, data = time_output(options.build, every=1)
        without = min(without, seconds)
        plain = min(plain, time_plain_write(data))
        with_snapshots = min(with_snapshots, time_output(options.build, every=DT)[0])
    snapshot = (with_snapshots - without) / SNAPSHOTS
    report("snapshot", len(data) / snapshot / 1e9, "GB/s")
    report("plain write", len(data) / plain / 1e9, "GB/s")
    report("snapshot against a plain write", 100 * plain / snapshot, "%", at_least=70)


def main() -> None:
    parts = {"scaling": report_scaling, "snapshot": report_snapshot}
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=parts, help="measure this part alone")
    options = parser.parse_args()
    for name, measure in parts.items():
        if options.only in (None, name):
            measure(options)


if __name__ == "__main__":
    main()
