"""Reads the history.csv of runs, and draws its columns against time."""

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .errors import Error, reason, unknown
from .figures import heading, legend_above, shared_title
from .results import Array, read_title

FIRST_COLUMNS = ("step", "time", "dt")
OWN_COLUMN = re.compile(r"step|time|dt|iterations|residual|(total|min|max|probe[0-9]+)_.+")
MOST_COLUMNS = 3
DASHES = ("-", "--", ":", "-.")

History = dict[str, Array]  # by column
Panels = dict[str, dict[str, str]]  # by the panel's label: its columns, each with its own label


def read_history(path: Path) -> History:
    """The run's own columns, and any other that holds only numbers."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            records = _records(file)
            _, names = next(records, (0, []))
            if not set(FIRST_COLUMNS) <= set(names):
                raise Error(f"{path} is not a history written by courant")
            texts: set[str] = set()
            table = np.fromiter(_rows(records, path, names, texts), dtype=(np.float64, len(names)))
    except OSError as error:
        raise Error(f"cannot read {path}: {reason(error)}") from error
    except csv.Error as error:
        raise Error(f"{path} is not a history written by courant, or is damaged") from error
    if not table.size:
        raise Error(f"{path} has no rows yet")
    history = {name: table[:, names.index(name)] for name in (*FIRST_COLUMNS, *names)
               if name and name not in texts}
    history["dt"][history["step"] == 0] = np.nan  # No step led to the start.
    return history


def _records(file: TextIO) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row with its line's number. Leaves out comments, blank rows, and a last
    line that a run is still writing."""
    lines = ("" if line.lstrip().startswith("#") else line for line in file if line[-1] in "\r\n")
    reader = csv.reader(lines, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells) and not cells[0].startswith("#"):
            yield reader.line_num, cells


def _rows(records: Iterator[tuple[int, list[str]]], path: Path, names: Sequence[str],
          texts: set[str]) -> Iterator[list[float]]:
    """Adds the columns that hold text to `texts`. A probe's cells are empty in the parts of a
    resumed run that lacked it."""
    own = [n for n, name in enumerate(names) if OWN_COLUMN.fullmatch(name)]
    for number, cells in records:
        row = [_number(cell) for cell in cells[:len(names)]]
        is_too_long = any(cells[len(names):]) and not any("#" in cell for cell in cells)
        if len(row) <= own[-1] or is_too_long or any(row[n] is None for n in own):
            raise Error(f"{path}:{number}: expected {len(names)} numbers")
        texts.update(name for name, value in zip(names, row) if value is None)
        yield [math.nan if value is None else value for value in row] + (
            [math.nan] * (len(names) - len(row)))


def _number(cell: str) -> float | None:
    try:
        return float(cell.partition("#")[0] or "nan")
    except ValueError:
        return None


def choose_panels(columns: Sequence[str], wanted: Sequence[str]) -> Panels:
    """A field's probes share a panel, as do its extremes. `wanted` names fields or columns."""
    panels: Panels = {}
    known = []
    for column in columns:
        match = re.fullmatch(r"(total|min|max|probe[0-9]+)_(.+)", column)
        kind, field = match.groups() if match else ("total", column)
        known += [field, column]
        if wanted and field not in wanted and column not in wanted:
            continue
        if kind == "total":
            panels[column] = {column: ""}
        else:
            label = f"{field} at the probes" if kind.startswith("probe") else f"extremes of {field}"
            panels.setdefault(label, {})[column] = kind
    for name in wanted:
        if name not in known:
            raise unknown("field or column", name, list(dict.fromkeys(known)))
    return panels


def draw_histories(files: Mapping[str, Path], wanted: Sequence[str]) -> Figure:
    histories = {name: read_history(path) for name, path in files.items()}
    columns = dict.fromkeys(column for history in histories.values() for column in history)
    panels = choose_panels(list(columns)[2:], wanted)
    across = min(math.ceil(math.sqrt(len(panels) / 2)), MOST_COLUMNS)
    rows = math.ceil(len(panels) / across)
    figure = Figure(figsize=(4.6 * across + 2, 2.3 * rows + 0.8), layout="constrained")
    for number, (label, curves) in enumerate(panels.items(), start=1):
        panel = figure.add_subplot(rows, across, number, xlabel="t", ylabel=label)
        _draw_curves(panel, list(histories.values()), curves)
        if label == "residual" and panel.dataLim.ymax > 0:
            panel.set_yscale("log")
    if len(histories) > 1:
        legend_above(figure.axes[0], {name: Line2D([], [], color=f"C{number}")
                                      for number, name in enumerate(histories)})
    title = shared_title(read_title(path.parent) for path in files.values())
    figure.suptitle(heading(title, "", figure))
    return figure


def _draw_curves(panel: Axes, histories: Sequence[History], curves: Mapping[str, str]) -> None:
    """Colours tell the runs apart, and dashes a run's curves. A single run's curves have both."""
    keys = {}
    for number, (column, label) in enumerate(curves.items()):
        dashes = DASHES[number % len(DASHES)]
        colour = f"C{number}" if len(histories) == 1 else "black"
        keys[label] = Line2D([], [], color=colour, linestyle=dashes, linewidth=1)
        for run, history in enumerate(histories):
            if column in history:
                panel.plot(history["time"], history[column], linestyle=dashes, linewidth=1,
                           color=colour if len(histories) == 1 else f"C{run}",
                           marker="o" if len(history["time"]) == 1 else "")
    if any(keys):
        panel.legend(keys.values(), keys, frameon=False, fontsize="small", loc="upper left",
                     bbox_to_anchor=(1, 1))
    panel.grid(alpha=0.25)
