#!/usr/bin/env python3
"""Times a step of incompressible flow on two ranks, beside one Poisson solve from a zero guess."""

from harness import ROOT, Summary, make_parser, positive_integer, report, solve

RANKS = 2
FIRST_STEPS = 5
TIMED_STEPS = 40


def main() -> None:
    """The first steps touch the memory, so they are run alone and subtracted."""
    parser = make_parser(__doc__)
    parser.add_argument("--cells", type=positive_integer, nargs="+", default=[256, 1024],
                        metavar="N", help="along each axis (default: 256 1024)")
    options = parser.parse_args()

    def best(case: str, *settings: str) -> tuple[float, int]:
        runs: list[Summary] = [solve(options.build, ROOT / "tests/bench" / case, settings, RANKS)
                               for _ in range(options.repeats)]
        return min((run["timings"]["solve"], run["solver"]["iterations"]) for run in runs)

    for cells in options.cells:
        grid = f"grid.cells={cells}"
        (cold, cold_cycles), (rough, rough_cycles) = (
            best("poisson.toml", grid, f"solver.tolerance={tolerance}")
            for tolerance in (1e-10, 0.5))
        bare = (cold - rough) * cold_cycles / max(1, cold_cycles - rough_cycles)
        first, whole = (best("flow_step.toml", grid, f"time.steps={steps}")
                        for steps in (FIRST_STEPS, FIRST_STEPS + TIMED_STEPS))
        step, cycles = ((late - early) / TIMED_STEPS for early, late in zip(first, whole))
        report(f"{cells}^2, cold Poisson solve", 1e3 * cold, f"ms, {cold_cycles} cycles")
        report(f"{cells}^2, its cycles alone", 1e3 * bare, "ms")
        report(f"{cells}^2, step of adi", 1e3 * step, f"ms, {cycles:.1f} cycles")
        report(f"{cells}^2, step over solve", step / cold, "times", at_most=1.5)


if __name__ == "__main__":
    main()
