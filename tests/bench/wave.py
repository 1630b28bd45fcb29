#!/usr/bin/env python3
"""Times leapfrog steps of the wave equation on 256^3 cells, on one core.

The bound on a step is a read of both time levels and a write of one, 24 bytes a point, at the
bandwidth that bench_bandwidth measures for an update in place.
"""

from harness import ROOT, make_parser, measure_steps, positive_integer, report, report_bandwidth

BYTES_MOVED = 24


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--steps", type=positive_integer, default=200, metavar="N",
                        help="steps in each run (default: 200)")
    options = parser.parse_args()
    bound = BYTES_MOVED / report_bandwidth(options.build)["update"]

    leapfrog = measure_steps(options, ROOT / "tests/bench/wave.toml", "leapfrog", options.steps)
    report("leapfrog", 1e-6 / leapfrog.seconds_per_point, "M point-steps/s")
    report("leapfrog against the bound", 100 * bound / leapfrog.seconds_per_point, "%",
           at_least=100)
    report("leapfrog, memory", leapfrog.bytes_per_point, "bytes per point")


if __name__ == "__main__":
    main()
