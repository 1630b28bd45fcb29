#!/usr/bin/env python3
"""Times steps of the heat equation on 256^3 cells, on one core.

The bound on an explicit step is one read and one write of each value, 16 bytes, at the bandwidth
that bench_bandwidth measures for an update in place. The same against a copy is reported too.
"""

import argparse
import math
from dataclasses import dataclass

from harness import ROOT, make_parser, positive_integer, report, report_bandwidth, solve

BYTES_MOVED = 16


@dataclass
class Measurement:
    seconds_per_point: float
    bytes_per_point: float


def measure(options: argparse.Namespace, scheme: str, steps: int) -> Measurement:
    runs = [solve(options.build, ROOT / "tests/bench/heat.toml",
                  [f"scheme.name={scheme}", f"time.steps={steps}"])
            for _ in range(options.repeats)]
    best = min(runs, key=lambda summary: float(summary["timings"]["solve"]))
    points = math.prod(cells + 1 for cells in best["cells"])
    return Measurement(best["timings"]["solve"] / (steps * points),
                       best["peak_memory_bytes"] / points)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--steps", type=positive_integer, default=200, metavar="N",
                        help="explicit steps in each run; ADI takes a fifth (default: 200)")
    options = parser.parse_args()
    bandwidth = report_bandwidth(options.build)
    bound = BYTES_MOVED / bandwidth["update"]

    explicit = measure(options, "explicit", options.steps)
    report("explicit", 1e-6 / explicit.seconds_per_point, "M point-steps/s")
    report("explicit against the bound", 100 * bound / explicit.seconds_per_point, "%",
           at_least=70)
    report("explicit against a copy",
           100 * BYTES_MOVED / bandwidth["copy"] / explicit.seconds_per_point, "%")
    report("explicit, memory", explicit.bytes_per_point, "bytes per point", at_most=32)

    adi = measure(options, "adi-douglas", math.ceil(options.steps / 5))
    report("adi-douglas", adi.seconds_per_point / explicit.seconds_per_point, "explicit steps",
           at_most=10)
    report("adi-douglas, memory", adi.bytes_per_point, "bytes per point", at_most=120)


if __name__ == "__main__":
    main()
