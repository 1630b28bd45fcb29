#!/usr/bin/env python3
"""Times an implicit heat step on one core beside hypre, and every time scheme against its error."""

import argparse
import json
import math
from collections.abc import Iterator

from harness import ROOT, Summary, make_parser, output_of, positive_integer, report, solve

MU = 100
TIMED_STEPS = 3
END = 0.05
SLOW_SECONDS = 0.06  # for 100 steps


def solve_seconds(summary: Summary) -> float:
    return float(summary["timings"]["solve"])


def best_run(options: argparse.Namespace, case: str, settings: list[str]) -> Summary:
    runs = [solve(options.build, ROOT / "tests/bench" / case, settings)
            for _ in range(options.repeats)]
    return min(runs, key=solve_seconds)


def step(options: argparse.Namespace) -> None:
    """The first step holds the set-up, so it is run alone and subtracted."""
    cells = max(4, 256 // options.shrink)
    # hypre lowers its residual by 1e-10 from a zero guess. Ours is measured against the whole right
    # side, which at step n is about n times that of the step's increment.
    settings = [f"grid.cells={cells}", f"solver.tolerance={1e-10 / (1 + TIMED_STEPS)}"]
    first, whole = (best_run(options, "heat_step.toml", [*settings, f"time.steps={steps}"])
                    for steps in (1, 1 + TIMED_STEPS))
    seconds = (solve_seconds(whole) - solve_seconds(first)) / TIMED_STEPS
    cycles = (whole["solver"]["iterations"] - first["solver"]["iterations"]) / TIMED_STEPS

    command = [options.build.resolve() / "tests/bench/bench_hypre_poisson", "3", str(cells),
               "constant", str(2 * cells**2 / MU)]
    peer = min((json.loads(output_of(command)) for _ in range(options.repeats)), key=solve_seconds)

    label = f"{cells}^3, mu = {MU}"
    report(f"{label}, courant", seconds, f"s a step, {cycles:.1f} iterations")
    report(f"{label}, hypre", solve_seconds(peer), f"s, {peer['solver']['iterations']} iterations")
    report(f"{label}, against hypre", solve_seconds(peer) / seconds, "times", at_least=2)
    report(f"{label}, courant, memory", whole["peak_memory_bytes"] / (cells + 1)**3, "bytes/point",
           at_most=120)


def step_choices(name: str, cells: int) -> Iterator[str]:
    """From long steps to short ones. One is at mu = 1/5, within the explicit limit."""
    if name == "tr-bdf2":
        yield from (f"time.tolerance={tolerance}" for tolerance in (1e-3, 1e-5, 1e-7))
    else:
        counts = sorted({10, 100, math.ceil(5 * END * cells**2)})
        yield from (f"time.dt={END}/{steps}" for steps in counts)


def schemes(options: argparse.Namespace) -> None:
    """A scheme gets no shorter steps once they would take more than a few seconds."""
    cells = max(4, 128 // options.shrink)
    catalogue = json.loads(output_of([options.build / "courant", "schemes", "heat", "--json"]))
    print(f"{cells}^2 to t = {END}; the error includes the grid's, and the time the set-up")
    print(f"{'scheme':<26}{'setting':<24}{'steps':>7}{'ms':>10}{'max error':>12}")
    for scheme in catalogue:
        if 2 not in scheme["dimensions"]:
            continue
        name = scheme["name"]
        for choice in step_choices(name, cells):
            line = f"{name:<26}{choice:<24}"
            try:
                run = best_run(options, "heat_modes.toml",
                               [f"grid.cells={cells}", f"scheme.name={name}", choice])
            except SystemExit as refusal:
                print(line + str(refusal).splitlines()[1][:110], flush=True)
                continue
            print(f"{line}{run['steps']:7}{1e3 * solve_seconds(run):10.1f}"
                  f"{run['errors']['u']['linf']:12.1e}", flush=True)
            if run["steps"] >= 100 and solve_seconds(run) > SLOW_SECONDS:
                break


PARTS = {part.__name__: part for part in (step, schemes)}


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=PARTS, help="one part alone")
    parser.add_argument("--shrink", type=positive_integer, default=1, metavar="N",
                        help="divide the cells along each axis by this, for a quick trial")
    options = parser.parse_args()
    for name in [options.only] if options.only else PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
