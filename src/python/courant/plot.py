"""The command `courant plot`."""

import argparse
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NoReturn, TextIO

from .errors import Error, quoted, reason

try:
    from .analysis import save_analysis
    from .animation import find_frames, save_animation
    from .convergence import save_study
    from .drawing import draw_views
    from .figures import figure_style, write_figure
    from .folders import find_snapshot, last_state_warning, last_states
    from .history import draw_histories
    from .qualification import save_qualification
    from .scaling import save_scaling
    from .views import Selection, View, measure_ranges, read_views, shared_fields
except ModuleNotFoundError as missing:
    print(f"courant plot needs the Python package {missing.name}, which {sys.executable} lacks",
          file=sys.stderr)
    sys.exit(Error.status)

STUDIES = {"converge.json": save_study, "qualify.json": save_qualification,
           "analyze.json": save_analysis, "scale.json": save_scaling}


def say(line: object, stream: TextIO | None = None) -> None:
    """The pictures are the result, so a closed pipe or a full log is no failure."""
    stream = stream or sys.stdout
    try:
        print(line, file=stream, flush=True)
    except OSError:  # Python would try again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class Parser(argparse.ArgumentParser):
    def print_help(self, file: object = None) -> None:
        say(self.format_help().rstrip("\n"))

    def error(self, message: str) -> NoReturn:
        raise Error(f"{message}; see courant plot --help")


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(prog="courant plot", allow_abbrev=False,
                    description="Draws results, and prints the paths of the pictures.")
    parser.add_argument("sources", metavar="DIR_OR_FILE", type=Path, nargs="+",
                        help="a snapshot or a history.csv; a run's folder, for its last "
                             "state; or a study's folder. Several runs are compared")
    parser.add_argument("--field", action="append", default=[], metavar="NAME",
                        help="a field to draw, or a column of a history; repeatable "
                             "(default: all)")
    parser.add_argument("--slice", action="append", default=[], metavar="AXIS=VALUE",
                        help="fix an axis, as in z=0.5; repeatable (default in 3D: middle of z)")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--history", action="store_true",
                      help="draw totals, extremes and probes against time")
    kind.add_argument("--animate", action="store_true", help="make a GIF of all the snapshots")
    parser.add_argument("-o", "--output", metavar="FILE_OR_DIR",
                        help="one picture of all the fields (.png, .pdf, .svg; .gif to animate), "
                             "or a folder (default: beside the first source)")
    return parser.parse_intermixed_args(words)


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


def names_a_file(output: str) -> bool:
    is_folder = output.endswith(os.sep) or os.path.isdir(output)
    return not is_folder and Path(output).suffix not in ("", ".out")


def picture_path(usual: Path, output: str | None) -> Path:
    if not output:
        return usual
    return Path(output) if names_a_file(output) else Path(output) / usual.name


def plan_pictures(usual: Path, output: str | None, views: Sequence[View]) -> dict[Path, list[str]]:
    """Lines share one picture; each field's maps have their own, unless one file was asked for."""
    path, fields = picture_path(usual, output), shared_fields(views)
    if (output and names_a_file(output)) or len(views[0].axis_names) == 1:
        return {path: fields}
    return {path.with_stem(path.stem + "_" + re.sub(r"[^\w.-]", "_", field)): [field]
            for field in fields}


def find_study(source: Path) -> Path | None:
    """The report of a study, unless that shares its folder with a run."""
    if source.name in STUDIES:
        return source
    reports = [source / name for name in STUDIES if (source / name).exists()]
    return reports[0] if reports and not last_states(source) else None


def plot_study(report: Path, output: str | None) -> None:
    picture = picture_path(report.with_suffix(".png"), output)
    STUDIES[report.name](report, picture)
    say(picture)


def warn_of_last_states(runs: Mapping[str, Path]) -> None:
    for warning in filter(None, map(last_state_warning, runs.values())):
        say(f"warning: {warning}", sys.stderr)


def plot_snapshots(runs: Mapping[str, Path], selection: Selection, output: str | None) -> None:
    files = {name: find_snapshot(path) for name, path in runs.items()}
    first, *others = files.values()
    usual = first.with_name("comparison.png") if others else first.parent / f"{first.stem}.png"
    views = read_views(files, selection)
    warn_of_last_states(runs)
    ranges = measure_ranges(views)
    for path, fields in plan_pictures(usual, output, views).items():
        with figure_style():
            write_figure(draw_views(views, fields, ranges), path)
        say(path)


def plot_animation(runs: Mapping[str, Path], selection: Selection, output: str | None) -> None:
    frames = find_frames(runs)
    warn_of_last_states(runs)
    first, *others = runs.values()
    usual = first / ("comparison.gif" if others else "animation.gif")
    pictures = plan_pictures(usual, output, read_views(frames[0], selection))
    ranges = measure_ranges(view for frame in frames for view in read_views(frame, selection))
    for path, fields in pictures.items():
        save_animation(frames, Selection(fields, selection.at), ranges, path)
        say(path)


def plot_histories(runs: Mapping[str, Path], selection: Selection, output: str | None) -> None:
    if selection.at:
        raise Error("--slice has no effect on a history")
    files = {name: path / "history.csv" if path.is_dir() else path for name, path in runs.items()}
    first, *others = files.values()
    usual = first.with_name("comparison-history.png") if others else first.with_suffix(".png")
    path = picture_path(usual, output)
    with figure_style():
        write_figure(draw_histories(files, selection.fields), path)
    say(path)


def plot(arguments: argparse.Namespace) -> None:
    selection = Selection(arguments.field, parse_slices(arguments.slice))
    runs = {str(source): source for source in arguments.sources}
    may_be_study = len(runs) == 1 and not selection.fields and not selection.at
    if arguments.animate:
        plot_animation(runs, selection, arguments.output)
    elif arguments.history or any(source.suffix == ".csv" for source in runs.values()):
        plot_histories(runs, selection, arguments.output)
    elif may_be_study and (report := find_study(arguments.sources[0])):
        plot_study(report, arguments.output)
    else:
        plot_snapshots(runs, selection, arguments.output)


def main(words: Sequence[str] | None = None) -> int:
    try:
        plot(parse_arguments(words))
    except Error as error:
        say(error, sys.stderr)
        return error.status
    except OSError as error:
        say(f"cannot read {error.filename}: {reason(error)}", sys.stderr)
        return Error.status
    return 0


if __name__ == "__main__":
    sys.exit(main())
