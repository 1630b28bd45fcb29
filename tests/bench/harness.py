"""What the benchmarks share: their options, running programs, and the lines of a report."""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {"OMP_NUM_THREADS": "1",
               "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}

Summary = dict[str, Any]
Result = TypeVar("Result")


def positive_integer(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR",
                        help="the build folder (default: build)")
    parser.add_argument("--repeats", type=positive_integer, default=3, metavar="N",
                        help="take the best of this many runs (default: %(default)s)")
    return parser


def add_peer(parser: argparse.ArgumentParser, flag: str, name: str) -> None:
    parser.add_argument(flag, type=shlex.split, metavar="COMMAND",
                        help=f"a command that runs {name} on the same problem")


def add_parts(parser: argparse.ArgumentParser, names: Sequence[str]) -> None:
    def part(name: str) -> str:
        if name not in names:
            raise argparse.ArgumentTypeError(f"no part {name}; choose from {', '.join(names)}")
        return name

    parser.add_argument("parts", nargs="*", type=part, default=names, metavar="PART",
                        help=f"any of {', '.join(names)} (default: all)")


def in_turn(repeats: int, *runs: Callable[[], Result] | None) -> list[list[Result]]:
    """The results of each run, and none for one that is missing. The runs take turns, so that the
    machine's drift meets them all alike."""
    results: list[list[Result]] = [[] for _ in runs]
    for _ in range(repeats):
        for run, own in zip(runs, results):
            if run:
                own.append(run())
    return results


def output_of(command: Sequence[str | Path]) -> str:
    """Runs it on one thread. Ends the benchmark if the command fails."""
    words = [str(word) for word in command]
    try:
        result = subprocess.run(words, env=os.environ | ENVIRONMENT, capture_output=True, text=True)
    except OSError as error:
        sys.exit(f"cannot run {words[0]}: {error.strerror}")
    if result.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def peer_figure(command: Sequence[str], label: str) -> float:
    """The number that the peer prints after `label =`."""
    match = re.search(re.escape(label) + r"\s*=\s*([-+.\deE]+)", output_of(command))
    if not match:
        sys.exit(f"{shlex.join(command)} did not print {label}")
    return float(match[1])


def overrides(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def solve(build: Path, case: Path, settings: Sequence[str], ranks: int = 1, *,
          bound: bool = True) -> Summary:
    """Runs a case without HDF5 output, and returns its summary.json. Ranks are `bound` to the first
    cores."""
    launcher = ["mpirun", "-n", str(ranks), "--bind-to", "core" if bound else "none"]
    with tempfile.TemporaryDirectory() as folder:
        output_of([*launcher, build.resolve() / "courant", "run", case, "--quiet",
                   "--output", folder, *overrides(*settings, "output.enabled=false")])
        summary: Summary = json.loads(Path(folder, "summary.json").read_text())
    return summary


def report(label: str, value: float, unit: str, *,
           at_least: float | None = None, at_most: float | None = None) -> None:
    line = f"{label:<36}{value:8.2f} {unit:<17} "
    if at_least is not None:
        line += f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        line += f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(line.rstrip(), flush=True)


def print_row(cells: Sequence[str]) -> None:
    """Of a Markdown table."""
    print("|" + "".join(f" {cell} |" if cell else " |" for cell in cells), flush=True)


def print_header(cells: Sequence[str]) -> None:
    print_row(cells)
    print("|---" * len(cells) + "|")
