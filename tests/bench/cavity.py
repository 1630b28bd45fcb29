#!/usr/bin/env python3
"""Times Newton's method on the lid-driven cavity at Re = 1000, from rest, on two ranks.

The main vortex is compared with that of Botella and Peyret (1998).
"""

from harness import ROOT, Summary, make_parser, positive_integer, report, solve

RANKS = 2
BASE_CELLS = 256
PSI_MIN = -0.1189366


def seconds(summary: Summary) -> float:
    return float(summary["timings"]["solve"])


def percent_off(psi: float) -> float:
    return 100 * abs(psi / PSI_MIN - 1)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--cells", type=positive_integer, default=1024, metavar="N",
                        help="cells per axis of the large grid (default: 1024)")
    options = parser.parse_args()

    def run(cells: int) -> Summary:
        return solve(options.build, ROOT / "jobs/cases/cavity.toml", [f"grid.cells={cells}"], RANKS)

    base = min((run(BASE_CELLS) for _ in range(options.repeats)), key=seconds)
    coarse_psi, psi = (summary["vortices"][0]["psi"] for summary in (run(BASE_CELLS // 2), base))
    report(f"{BASE_CELLS}^2", seconds(base), "s", at_most=10)
    report(f"{BASE_CELLS}^2, error of psi min", percent_off(psi), "%", at_most=1)
    report("extrapolated, error of psi min", percent_off((4 * psi - coarse_psi) / 3), "%",
           at_most=0.05)

    large = run(options.cells)
    name = f"{options.cells}^2"
    report(name, seconds(large), "s")
    report(f"{name} against {BASE_CELLS}^2", seconds(large) / seconds(base), "times", at_most=25)
    report(f"{name}, memory", large["peak_memory_bytes"] / 1e9, "GB", at_most=3)
    report(f"{name}, error of psi min", percent_off(large["vortices"][0]["psi"]), "%")


if __name__ == "__main__":
    main()
