#!/usr/bin/env python3
"""Times the 3D blast on 128^3 cells, on one core and on two. The peer is Athena++."""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from harness import ROOT, add_peer, in_turn, make_parser, peer_figure, positive_integer
from harness import report, solve

BLAST = ROOT / "jobs/cases/blast.toml"
RATE_UNIT = "M cell-steps/s"
STEPS = 30
DEFAULT_TARGET = 10  # times the peer's rate
MUSCL_TARGET = 5
MOST_BYTES = 100  # per cell, with the default scheme


@dataclass(order=True)
class Measurement:
    rate: float
    bytes_per_cell: float = math.nan


def run_once(options: argparse.Namespace, *settings: str, ranks: int = 1) -> Measurement:
    summary = solve(options.build, BLAST, [f"time.steps={options.steps}", *settings], ranks)
    return Measurement(summary["cell_updates_per_second"],
                       summary["peak_memory_bytes"] / math.prod(summary["cells"]))


def run_peer(command: Sequence[str]) -> Measurement:
    return Measurement(peer_figure(command, "zone-cycles/cpu_second"))


def compare(options: argparse.Namespace,
            *more: Callable[[], Measurement]) -> tuple[float | None, list[Measurement]]:
    """The peer's best rate; and the best of the default scheme, of muscl and of any `more` runs."""
    default, peer, *others = in_turn(
        options.repeats, partial(run_once, options),
        partial(run_peer, options.athena) if options.athena else None,
        partial(run_once, options, "scheme.name=muscl"), *more)
    return max(peer).rate if peer else None, [max(runs) for runs in (default, *others)]


def main() -> None:
    parser = make_parser(__doc__)
    add_peer(parser, "--athena", "Athena++")
    parser.add_argument("--steps", type=positive_integer, default=STEPS, metavar="N",
                        help="steps in each run (default: %(default)s)")
    options = parser.parse_args()
    peer, (default, muscl, pair, dissipative) = compare(
        options, partial(run_once, options, ranks=2),
        partial(run_once, options, "scheme.name=dissipative-corrected"))

    report("default scheme", default.rate / 1e6, RATE_UNIT)
    report("default scheme, memory", default.bytes_per_cell, "bytes per cell", at_most=MOST_BYTES)
    report("default scheme, two ranks", pair.rate / default.rate, "times one", at_least=1.7)
    report("muscl", muscl.rate / 1e6, RATE_UNIT)
    report("muscl, memory", muscl.bytes_per_cell, "bytes per cell")
    report("dissipative-corrected", dissipative.rate / default.rate, "times the default",
           at_least=0.5)
    if peer:
        report("peer", peer / 1e6, RATE_UNIT)
        report("default scheme against the peer", default.rate / peer, "times",
               at_least=DEFAULT_TARGET)
        report("muscl against the peer", muscl.rate / peer, "times", at_least=MUSCL_TARGET)


if __name__ == "__main__":
    main()
