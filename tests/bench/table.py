#!/usr/bin/env python3
"""Prints the table of docs/performance.md: the headline benchmarks, each beside its peer."""

import argparse
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import elliptic
import gas
import limits
from harness import ROOT, Summary, add_parts, add_peer, in_turn, make_parser, output_of
from harness import peer_figure, print_header, print_row, solve

COLUMNS = ["Work", "courant", "Peer or bound", "Ratio", "Target", "Bytes held", "Share of limit"]


@dataclass
class Row:
    """Rates and bytes are per cell, point or unknown."""

    name: str
    unit: str
    rate: float
    work: limits.Work
    bytes_held: float
    peer: str
    peer_rate: float | limits.Work | None  # that of a `Work` is its hardware limit
    target: float | None  # the least ratio of the two rates
    most_bytes: float | None = None


def gas_rows(options: argparse.Namespace) -> Iterator[Row]:
    peer, (default, muscl) = gas.compare(options)
    yield Row("Blast, 128³, default scheme", "cell-steps", default.rate, limits.MUSCL_HANCOCK,
              default.bytes_per_cell, "Athena++", peer, gas.DEFAULT_TARGET, gas.MOST_BYTES)
    yield Row("Blast, 128³, `muscl`", "cell-steps", muscl.rate, limits.MUSCL,
              muscl.bytes_per_cell, "Athena++", peer, gas.MUSCL_TARGET)


def poisson_row(options: argparse.Namespace, name: str, problem: elliptic.Problem, target: float,
                most_bytes: float | None = None) -> Row:
    hypre = options.build.resolve() / "tests/bench/bench_hypre_poisson"
    command = [hypre, str(problem.dimensions), str(problem.cells),
               "smooth" if problem.is_smooth else "constant"]
    ours, theirs = in_turn(
        options.repeats, partial(elliptic.run_once, options.build, problem),
        (lambda: dict(json.loads(output_of(command)))) if hypre.exists() else None)
    best = elliptic.best_of(ours)
    peer = problem.unknowns / elliptic.best_of(theirs).seconds if theirs else None
    return Row(f"{name}, {best.iterations} cycles", "unknowns", problem.unknowns / best.seconds,
               limits.v_cycles(best.iterations, problem.dimensions, problem.is_smooth),
               best.peak_bytes / problem.unknowns, "hypre", peer, target, most_bytes)


def poisson_rows(options: argparse.Namespace) -> Iterator[Row]:
    yield poisson_row(options, "Poisson, 256³", elliptic.Problem(3, 256), 4, most_bytes=50)
    yield poisson_row(options, "Smooth K, 256³", elliptic.Problem(3, 256, is_smooth=True), 3)
    yield poisson_row(options, "Poisson, 2048²", elliptic.Problem(2, 2048), 3)
    yield poisson_row(options, "Smooth K, 2048²", elliptic.Problem(2, 2048, is_smooth=True), 3)


def fmg_rows(options: argparse.Namespace) -> Iterator[Row]:
    """HPGMG's rate is the mean of many passes, without set-up."""
    problem = elliptic.Problem(3, 256)
    ours, theirs = in_turn(
        options.repeats, partial(elliptic.run_once, options.build, problem, "solver.method=fmg"),
        (lambda: {"rate": peer_figure(options.hpgmg, "DOF/s")}) if options.hpgmg else None)
    best = elliptic.best_of(ours)
    peer = max((run["rate"] for run in theirs), default=None)
    for name, seconds, target in (("the pass alone", best.solve_seconds, 2),
                                  ("with set-up", best.seconds, None)):
        yield Row(f"`fmg`, 256³, {name}", "unknowns", problem.unknowns / seconds,
                  limits.full_multigrid(3), best.peak_bytes / problem.unknowns,
                  "HPGMG", peer, target)


def time_steps(options: argparse.Namespace, case: str, scheme: str,
               steps: int) -> tuple[float, float]:
    """The best point-steps per second of a case on nodes, and its bytes per point."""
    runs: list[Summary] = [solve(options.build, ROOT / "tests/bench" / case,
                                 [f"scheme.name={scheme}", f"time.steps={steps}"])
                           for _ in range(options.repeats)]
    points = math.prod(cells + 1 for cells in runs[0]["cells"])
    return (steps * points / min(run["timings"]["solve"] for run in runs),
            runs[0]["peak_memory_bytes"] / points)


def heat_rows(options: argparse.Namespace) -> Iterator[Row]:
    rate, held = time_steps(options, "heat.toml", "explicit", 200)
    yield Row("Heat, 256³, `explicit`", "point-steps", rate, limits.EXPLICIT_HEAT, held,
              "bound", limits.EXPLICIT_HEAT, 1, most_bytes=32)
    rate, held = time_steps(options, "heat.toml", "adi-douglas", 40)
    yield Row("Heat, 256³, `adi-douglas`", "point-steps", rate, limits.ADI_DOUGLAS, held,
              "6 explicit steps at the bound", limits.Work(6 * limits.EXPLICIT_HEAT.bytes_moved),
              1, most_bytes=120)


def wave_rows(options: argparse.Namespace) -> Iterator[Row]:
    rate, held = time_steps(options, "wave.toml", "leapfrog", 200)
    yield Row("Wave, 256³, `leapfrog`", "point-steps", rate, limits.LEAPFROG, held,
              "bound", limits.LEAPFROG, 1)


PARTS = {"gas": gas_rows, "poisson": poisson_rows, "fmg": fmg_rows, "heat": heat_rows,
         "wave": wave_rows}


def millions(rate: float) -> str:
    return f"{rate / 1e6:,.{2 if rate < 1e7 else 1 if rate < 1e8 else 0}f} M"


def marked(text: str, *, is_missed: bool) -> str:
    return f"**{text}**" if is_missed else text


def cells_of(row: Row, rates: limits.Rates) -> list[str]:
    peer = row.peer_rate
    if isinstance(peer, limits.Work):
        peer = 1 / peer.limit(rates)[0]
    comparison = ["", ""]
    if peer:
        ratio = row.rate / peer
        comparison = [f"{row.peer}: {millions(peer)}",
                      marked(f"{ratio:.2f}", is_missed=ratio < (row.target or 0))]
    held = f"{row.bytes_held:.0f}"
    if row.most_bytes:
        held = f"{marked(held, is_missed=row.bytes_held > row.most_bytes)} (≤ {row.most_bytes})"
    seconds, part = row.work.limit(rates)
    return [row.name, f"{millions(row.rate)} {row.unit}/s", *comparison,
            f"≥ {row.target}" if row.target else "", held,
            f"{100 * seconds * row.rate:.0f} %, {part}"]


def main() -> None:
    parser = make_parser(__doc__)
    add_parts(parser, list(PARTS))
    add_peer(parser, "--athena", "Athena++")
    add_peer(parser, "--hpgmg", "HPGMG")
    parser.set_defaults(steps=gas.STEPS)
    options = parser.parse_args()

    rows: list[Row] = []
    samples = [limits.measure_rates(options.build)]
    for name in options.parts:
        rows += PARTS[name](options)
        samples.append(limits.measure_rates(options.build))
    rates = {kind: max(sample[kind] for sample in samples) for kind in samples[0]}

    print_header(COLUMNS)
    for row in rows:
        print_row(cells_of(row, rates))
    print(f"\nIn this run one core updated memory in place at {rates['update'] / 1e9:.0f} GB/s and "
          f"copied it at {rates['copy'] / 1e9:.0f} GB/s.\nIt did {rates['divisions'] / 1e9:.1f} G "
          f"divisions or {rates['roots'] / 1e9:.1f} G square roots a second.")


if __name__ == "__main__":
    main()
