"""Turns sections of fields into figures."""

import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .errors import Error, WriteError, quoted, reason
from .results import Array, Section

# Titles and names are the user's text, whatever dollar signs they hold.
STYLE = {"text.parse_math": False, "text.usetex": False, "axes.formatter.use_mathtext": False,
         "axes.formatter.limits": (-3, 4), "savefig.dpi": 150}

MOST_MARKERS = 400
LONGEST_ASPECT = 6.0  # Beyond this a map is not drawn to scale.
MAP_INCHES = 5.0  # the side of a square map


def save_figure(sections: Sequence[Section], title: str, time: float, path: Path) -> None:
    """Draws one panel for each of `sections`, which share their axes."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = _draw_panels(sections)
        figure.suptitle(_heading(title, {"t": time, **sections[0].fixed}, figure.get_figwidth()))
        kind = path.suffix[1:].lower()
        if kind not in figure.canvas.get_supported_filetypes():
            raise Error(f"cannot draw a {quoted(path.suffix)} file; use .png, .pdf or .svg")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            figure.savefig(path, format=kind, bbox_inches="tight")
        except OSError as error:
            raise WriteError(f"cannot write {path}: {reason(error)}") from error


def _heading(title: str, place: dict[str, float], inches: float) -> str:
    lines = textwrap.wrap(title, width=int(10 * inches), max_lines=3)
    return "\n".join([*lines, ",  ".join(f"{name} = {value:g}" for name, value in place.items())])


def _draw_panels(sections: Sequence[Section]) -> Figure:
    is_line = len(sections[0].axes) == 1
    width, height = (7.0, 2.4) if is_line else _map_inches(sections[0])
    columns = max(1, round(math.sqrt(len(sections) * height / width)))
    columns = min(columns, len(sections))
    rows = math.ceil(len(sections) / columns)
    figure = Figure(figsize=(columns * width, rows * height + 0.8), layout="compressed")
    for number, section in enumerate(sections, start=1):
        panel = figure.add_subplot(rows, columns, number)
        panel.set_xlabel(section.axes[0].name)
        (_draw_line if is_line else _draw_map)(panel, section)
    return figure


def _draw_line(panel: Axes, section: Section) -> None:
    axis = section.axes[0]
    marker = "." if len(axis.positions) <= MOST_MARKERS else ""
    panel.plot(axis.positions, section.values, marker=marker, markersize=4, linewidth=1,
               label="computed")
    if section.exact is not None:
        panel.plot(axis.positions, section.exact, color="black", linewidth=0.8, label="exact")
        panel.legend(frameon=False)
    panel.set_xlim(axis.edges[0], axis.edges[-1])
    panel.set_ylabel(section.field)
    panel.grid(alpha=0.25)


def _aspect(section: Section) -> float:
    """The height of a map over its width."""
    width, height = (float(axis.edges[-1] - axis.edges[0]) for axis in section.axes)
    return min(max(height / width, 1 / LONGEST_ASPECT), LONGEST_ASPECT)


def _map_inches(section: Section) -> tuple[float, float]:
    """The size of a panel, with room for its labels and colour bar."""
    stretch = math.sqrt(_aspect(section))
    return MAP_INCHES / stretch + 1.8, MAP_INCHES * stretch + 0.5


def _colours(values: Array) -> tuple[str, float, float]:
    """A colour map and its limits: centred on zero if both signs really occur."""
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    largest = max(-low, high)
    if min(-low, high) > 0.02 * largest:
        return "RdBu_r", -largest, largest
    return "viridis", low, high


def _draw_map(panel: Axes, section: Section) -> None:
    across, up = section.axes
    colours, low, high = _colours(section.values)
    mesh = panel.pcolormesh(across.edges, up.edges, section.values,
                            cmap=colours, vmin=low, vmax=high, rasterized=True)
    panel.set_box_aspect(_aspect(section))
    panel.set_ylabel(up.name)
    bar = panel.inset_axes((1 + 0.03 * math.sqrt(_aspect(section)), 0,
                            0.04 * math.sqrt(_aspect(section)), 1))
    panel.figure.colorbar(mesh, cax=bar, label=section.field)
