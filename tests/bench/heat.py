#!/usr/bin/env python3
"""Times steps of the heat equation on 256^3 cells, on one core.

The bound on an explicit step is one read and one write of each value, 16 bytes, at the bandwidth
that bench_bandwidth measures for an update in place. The same against a copy is reported too.
"""

import math

from harness import ROOT, make_parser, measure_steps, positive_integer, report, report_bandwidth

BYTES_MOVED = 16
CASE = ROOT / "tests/bench/heat.toml"


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--steps", type=positive_integer, default=200, metavar="N",
                        help="explicit steps in each run; ADI takes a fifth (default: 200)")
    options = parser.parse_args()
    bandwidth = report_bandwidth(options.build)
    bound = BYTES_MOVED / bandwidth["update"]

    explicit = measure_steps(options, CASE, "explicit", options.steps)
    report("explicit", 1e-6 / explicit.seconds_per_point, "M point-steps/s")
    report("explicit against the bound", 100 * bound / explicit.seconds_per_point, "%",
           at_least=100)
    report("explicit against a copy",
           100 * BYTES_MOVED / bandwidth["copy"] / explicit.seconds_per_point, "%")
    report("explicit, memory", explicit.bytes_per_point, "bytes per point", at_most=32)

    adi = measure_steps(options, CASE, "adi-douglas", math.ceil(options.steps / 5))
    report("adi-douglas", adi.seconds_per_point / bound, "times the bound",
           at_most=6)
    report("adi-douglas, memory", adi.bytes_per_point, "bytes per point", at_most=120)


if __name__ == "__main__":
    main()
