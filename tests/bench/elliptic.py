#!/usr/bin/env python3
"""Times -div(K grad u) = 1 on one core, beside hypre. The peer of fmg is HPGMG."""

import argparse
import json
import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from harness import ROOT, Summary, make_parser, output_of, peer_figure, positive_integer
from harness import report, report_bandwidth, solve

RATE_UNIT = "M unknowns/s"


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


def best_of(repeats: int, run: Callable[[], Summary]) -> Measurement:
    summaries = [run() for _ in range(repeats)]
    timings = [summary["timings"] for summary in summaries]
    return Measurement(min(timing["setup"] + timing["solve"] for timing in timings),
                       min(timing["solve"] for timing in timings),
                       summaries[0]["solver"]["iterations"], summaries[0]["peak_memory_bytes"])


def measure(options: argparse.Namespace, problem: Problem, *settings: str) -> Measurement:
    return best_of(options.repeats, lambda: solve(options.build, ROOT / "tests/bench/poisson.toml",
                                                  [*problem.settings(), *settings]))


def measure_hypre(options: argparse.Namespace, problem: Problem) -> Measurement:
    command = [options.build.resolve() / "tests/bench/bench_hypre_poisson", str(problem.dimensions),
               str(problem.cells), "smooth" if problem.is_smooth else "constant"]
    return best_of(options.repeats, lambda: dict(json.loads(output_of(command))))


def shrunk(options: argparse.Namespace, cells: int) -> int:
    return max(4, cells // int(options.shrink))


def compare_with_hypre(options: argparse.Namespace, problem: Problem, *,
                       faster: float, most_bytes: float | None = None) -> None:
    ours = measure(options, problem)
    theirs = measure_hypre(options, problem)
    for name, run, limit in (("courant", ours, most_bytes), ("hypre", theirs, None)):
        report(f"{problem}, {name}", run.seconds, f"s, {run.iterations} iterations")
        report(f"{problem}, {name}, memory", run.peak_bytes / problem.unknowns, "bytes/unknown",
               at_most=limit)
    report(f"{problem}, against hypre", theirs.seconds / ours.seconds, "times", at_least=faster)


def cube(options: argparse.Namespace) -> None:
    compare_with_hypre(options, Problem(3, shrunk(options, 256)), faster=4, most_bytes=50)


def square(options: argparse.Namespace) -> None:
    compare_with_hypre(options, Problem(2, shrunk(options, 2048)), faster=3)


def smooth(options: argparse.Namespace) -> None:
    for dimensions, cells in ((3, 256), (2, 2048)):
        compare_with_hypre(options, Problem(dimensions, shrunk(options, cells), True), faster=3)


def fmg(options: argparse.Namespace) -> None:
    problem = Problem(3, shrunk(options, 256))
    run = measure(options, problem, "solver.method=fmg")
    rate = problem.unknowns / run.solve_seconds
    report(f"{problem}, fmg, the pass alone", rate / 1e6, RATE_UNIT, at_least=50)
    report(f"{problem}, fmg, with set-up", problem.unknowns / run.seconds / 1e6, RATE_UNIT)
    if options.peer:
        peer = peer_figure(options.peer, "DOF/s")  # the mean of many passes, without set-up
        report("peer", peer / 1e6, RATE_UNIT)
        report("the pass against the peer", rate / peer, "times", at_least=2)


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


PARTS = {part.__name__: part for part in (cube, square, smooth, fmg, sizes, growth)}


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--shrink", type=positive_integer, default=1, metavar="N",
                        help="divide the cells along each axis by this, for a quick trial")
    options = parser.parse_args()
    for name in options.parts:
        if name not in PARTS:
            parser.error(f"no part {name}; choose from {', '.join(PARTS)}")
    report_bandwidth(options.build)
    for name in options.parts or PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
