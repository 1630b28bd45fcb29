#!/usr/bin/env python3
"""Times the 3D blast on 128^3 cells, on one core and on two. The peer is Athena++."""

import argparse
import math
from dataclasses import dataclass

from harness import ROOT, make_parser, peer_figure, positive_integer
from harness import report, report_bandwidth, solve

RATE_UNIT = "M cell-steps/s"


@dataclass
class Measurement:
    rate: float
    bytes_per_cell: float


def measure(options: argparse.Namespace, *settings: str, ranks: int = 1) -> Measurement:
    runs = [solve(options.build, ROOT / "jobs/cases/blast.toml",
                  [f"time.steps={options.steps}", *settings], ranks)
            for _ in range(options.repeats)]
    best = max(runs, key=lambda summary: float(summary["cell_updates_per_second"]))
    return Measurement(best["cell_updates_per_second"],
                       best["peak_memory_bytes"] / math.prod(best["cells"]))


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--steps", type=positive_integer, default=30, metavar="N",
                        help="steps in each run (default: 30)")
    options = parser.parse_args()
    report_bandwidth(options.build)

    default = measure(options)
    report("default scheme", default.rate / 1e6, RATE_UNIT)
    report("default scheme, memory", default.bytes_per_cell, "bytes per cell", at_most=130)
    pair = measure(options, ranks=2)
    report("default scheme, two ranks", pair.rate / default.rate, "times one", at_least=1.7)

    muscl = measure(options, "scheme.name=muscl")
    report("muscl", muscl.rate / 1e6, RATE_UNIT)
    report("muscl, memory", muscl.bytes_per_cell, "bytes per cell")

    dissipative = measure(options, "scheme.name=dissipative-corrected")
    report("dissipative-corrected", dissipative.rate / default.rate, "times the default",
           at_least=0.5)

    if options.peer:
        peer = max(peer_figure(options.peer, "zone-cycles/cpu_second")
                   for _ in range(options.repeats))
        report("peer", peer / 1e6, RATE_UNIT)
        report("default scheme against the peer", default.rate / peer, "times", at_least=6)
        report("muscl against the peer", muscl.rate / peer, "times", at_least=3)


if __name__ == "__main__":
    main()
