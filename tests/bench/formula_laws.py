#!/usr/bin/env python3
"""Times laws written as formulas against the built-in gas, all on 1024^2 cells."""

from harness import ROOT, make_parser, positive_integer, report, solve

RATE_UNIT = "M cell-steps/s"


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--steps", type=positive_integer, default=50, metavar="N",
                        help="steps in each run (default: 50)")
    options = parser.parse_args()

    def rate(case: str) -> float:
        settings = ["grid.cells=[1024,1024]", f"time.steps={options.steps}"]
        return max(float(solve(options.build, ROOT / case, settings)["cell_updates_per_second"])
                   for _ in range(options.repeats))

    gas = rate("jobs/cases/blast-2d.toml")
    report("gas", gas / 1e6, RATE_UNIT)
    for label, case, target in [("Burgers", "tests/bench/burgers.toml", 1.0),
                                ("shallow water", "jobs/cases/dam-break.toml", 0.5)]:
        law = rate(case)
        report(label, law / 1e6, RATE_UNIT)
        report(f"{label} against the gas", law / gas, "times", at_least=target)


if __name__ == "__main__":
    main()
