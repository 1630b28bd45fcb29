#!/usr/bin/env python3
"""Times -div(K grad u) = 1 on one core: across sizes, and by the classical methods."""

import argparse
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, Summary, add_parts, make_parser, positive_integer, report, solve


@dataclass
class Problem:
    dimensions: int
    cells: int
    is_smooth: bool = False

    def __str__(self) -> str:
        return f"{self.cells}^{self.dimensions}" + (", smooth K" if self.is_smooth else "")

    @property
    def unknowns(self) -> int:
        return math.prod([self.cells - 1] * self.dimensions)

    def settings(self) -> list[str]:
        settings = [f"grid.cells={[self.cells] * self.dimensions}"]
        if self.dimensions == 3:
            settings.append("grid.z=[0, 1]")
        if self.is_smooth:
            squares = "".join(f" + {axis}^2" for axis in "xyz"[:self.dimensions])
            settings.append(f'equation.diffusivity="1{squares}"')
        return settings


@dataclass
class Measurement:
    seconds: float  # with the set-up
    solve_seconds: float
    iterations: int
    peak_bytes: int


def best_of(summaries: Sequence[Summary]) -> Measurement:
    timings = [summary["timings"] for summary in summaries]
    return Measurement(min(timing["setup"] + timing["solve"] for timing in timings),
                       min(timing["solve"] for timing in timings),
                       summaries[0]["solver"]["iterations"], summaries[0]["peak_memory_bytes"])


def run_once(build: Path, problem: Problem, *settings: str) -> Summary:
    return solve(build, ROOT / "tests/bench/poisson.toml", [*problem.settings(), *settings])


def measure(options: argparse.Namespace, problem: Problem, *settings: str) -> Measurement:
    return best_of([run_once(options.build, problem, *settings) for _ in range(options.repeats)])


def shrunk(options: argparse.Namespace, cells: int) -> int:
    return max(4, cells // int(options.shrink))


def sizes(options: argparse.Namespace) -> None:
    costs = []
    for cells in (128, 160, 193, 225, 256, 257, 280):
        problem = Problem(3, shrunk(options, cells))
        run = measure(options, problem)
        costs.append(1e9 * run.seconds / problem.unknowns)
        report(f"{problem}, {run.iterations} iterations", costs[-1], "ns/unknown")
    report("slowest size against the fastest", max(costs) / min(costs), "times", at_most=1.3)


def exponent(problems: list[Problem], costs: Sequence[float]) -> float:
    """The p of cost = c * unknowns^p, by least squares."""
    return statistics.linear_regression([math.log(problem.unknowns) for problem in problems],
                                        [math.log(cost) for cost in costs]).slope


def growth(options: argparse.Namespace) -> None:
    """Work is unknowns times iterations. The smallest grids' times are mostly overhead."""
    problems = [Problem(2, shrunk(options, 64) * factor) for factor in (1, 2, 4, 8, 16)]
    for method, theory in (("sor", "N^1.5"), ("adi", "N log N"), ("fmg", "N")):
        print(f"{method}, in theory {theory}\n{'cells':>10}{'iterations':>12}{'solve, s':>12}")
        runs = []
        for problem in problems:
            run = measure(options, problem, f"solver.method={method}")
            print(f"{problem!s:>10}{run.iterations:12}{run.solve_seconds:12.4f}", flush=True)
            runs.append(run)
        work = [run.iterations * problem.unknowns for run, problem in zip(runs, problems)]
        report(f"{method}, exponent of work", exponent(problems, work), "")
        report(f"{method}, exponent of time", exponent(
            problems[-3:], [run.solve_seconds for run in runs[-3:]]), "on the last three")


PARTS = {part.__name__: part for part in (sizes, growth)}


def main() -> None:
    parser = make_parser(__doc__)
    add_parts(parser, list(PARTS))
    parser.add_argument("--shrink", type=positive_integer, default=1, metavar="N",
                        help="divide the cells along each axis by this, for a quick trial")
    options = parser.parse_args()
    for name in options.parts:
        PARTS[name](options)


if __name__ == "__main__":
    main()
