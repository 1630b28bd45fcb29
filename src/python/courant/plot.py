"""The command `courant plot`."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .errors import Error, quoted, reason

try:
    from .convergence import save_study
    from .drawing import Captions, save_figure
    from .qualification import save_qualification
    from .results import Section, Snapshot, find_snapshot, open_snapshot, read_eigenvalues
except ModuleNotFoundError as missing:
    print(f"courant plot needs the Python package {missing.name}, which {sys.executable} lacks",
          file=sys.stderr)
    sys.exit(Error.status)

STUDIES = {"converge.json": save_study, "qualify.json": save_qualification}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error(f"{message}; see courant plot --help")


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(prog="courant plot", allow_abbrev=False,
                    description="Draws a snapshot, and prints the paths of the pictures.")
    parser.add_argument("source", metavar="DIR_OR_FILE", type=Path,
                        help="a snapshot, or a run's folder: its final.h5 or newest snapshot; "
                             "or the folder of courant converge or qualify")
    parser.add_argument("--field", action="append", default=[], metavar="NAME",
                        help="a field to draw; repeatable (default: all)")
    parser.add_argument("--slice", action="append", default=[], metavar="AXIS=VALUE",
                        help="fix an axis, as in z=0.5; repeatable (default in 3D: middle of z)")
    parser.add_argument("-o", "--output", metavar="FILE_OR_DIR",
                        help="one picture of all the fields (.png, .pdf, .svg), or a folder "
                             "(default: beside the snapshot)")
    return parser.parse_args(words)


def parse_slices(texts: Sequence[str]) -> dict[str, float]:
    at: dict[str, float] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if name in at:
            raise Error(f"--slice fixes {quoted(name)} twice")
        try:
            at[name] = float(value)
        except ValueError:
            raise Error(f"--slice takes AXIS=VALUE, as in z=0.5, not {quoted(text)}") from None
    return at


def read_sections(snapshot: Snapshot, fields: Sequence[str], at: dict[str, float]) -> list[Section]:
    if len(snapshot.axes) == 3 and not at:
        depth = snapshot.axes[2]
        at = {depth.name: (depth.edges[0] + depth.edges[-1]) / 2}
    sections = [snapshot.section(field, at) for field in dict.fromkeys(fields or snapshot.fields)]
    if not sections[0].axes:
        raise Error("--slice fixes every axis, which leaves nothing to draw")
    return sections


def names_a_file(output: str) -> bool:
    is_folder = output.endswith(os.sep) or os.path.isdir(output)
    return not is_folder and Path(output).suffix not in ("", ".out")


def plan_pictures(source: Path, output: str | None,
                  sections: list[Section]) -> dict[Path, list[Section]]:
    """Lines share one picture; each map has its own, unless one file was asked for."""
    if output and names_a_file(output):
        return {Path(output): sections}
    folder = Path(output) if output else source.parent
    if len(sections[0].axes) == 1:
        return {folder / f"{source.stem}.png": sections}
    return {folder / "{}_{}.png".format(source.stem, re.sub(r"[^\w.-]", "_", section.field)):
            [section] for section in sections}


def find_study(source: Path) -> Path | None:
    """The report of a study, unless that shares its folder with a run."""
    if source.name in STUDIES:
        return source
    reports = [source / name for name in STUDIES if (source / name).exists()]
    return reports[0] if reports and not (source / "final.h5").exists() else None


def plot_study(report: Path, output: str | None) -> None:
    folder = Path(output) if output else report.parent
    picture = Path(output) if output and names_a_file(output) else folder / f"{report.stem}.png"
    STUDIES[report.name](report, picture)
    print(picture)


def plot(arguments: argparse.Namespace) -> None:
    at = parse_slices(arguments.slice)
    try:
        report = None if arguments.field or at else find_study(arguments.source)
        if report:
            return plot_study(report, arguments.output)
        source = find_snapshot(arguments.source)
    except OSError as error:
        raise Error(f"cannot read {arguments.source}: {reason(error)}") from error
    with open_snapshot(source) as snapshot:
        sections = read_sections(snapshot, arguments.field, at)
        has_streamlines = snapshot.is_flow and "psi" in snapshot.fields and not at
        psi = snapshot.section("psi", at).values if has_streamlines else None
    captions = Captions(snapshot.title, None if snapshot.is_steady else snapshot.time,
                        read_eigenvalues(source.parent), psi)
    for path, panels in plan_pictures(source, arguments.output, sections).items():
        save_figure(panels, captions, path)
        print(path)


def main(words: Sequence[str] | None = None) -> int:
    try:
        plot(parse_arguments(words))
    except Error as error:
        print(error, file=sys.stderr)
        return error.status
    return 0


if __name__ == "__main__":
    sys.exit(main())
