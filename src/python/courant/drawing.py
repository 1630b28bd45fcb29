"""Turns sections of fields into figures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .figures import figure_style, heading, write_figure
from .results import Array, Section
from .streamlines import draw_streamlines, without_spikes

MOST_MARKERS = 400
LONGEST_ASPECT = 6.0  # Beyond this a map is not drawn to scale.
MAP_INCHES = 5.0  # the side of a square map


@dataclass(frozen=True)
class Captions:
    title: str
    time: float | None  # None for a steady result
    eigenvalues: Mapping[str, float]  # by field
    psi: Array | None = None  # of a flow, whose streamlines go over every map


def save_figure(sections: Sequence[Section], captions: Captions, path: Path) -> None:
    """Draws one panel for each of `sections`, which share their axes."""
    fixed = sections[0].fixed
    place = fixed if captions.time is None else {"t": captions.time, **fixed}
    subtitle = ",  ".join(f"{name} = {value:g}" for name, value in place.items())
    with figure_style():
        figure = _draw_panels(sections, captions)
        figure.suptitle(heading(captions.title, subtitle, figure))
        write_figure(figure, path)


def _draw_panels(sections: Sequence[Section], captions: Captions) -> Figure:
    eigenvalues = captions.eigenvalues
    is_line = len(sections[0].axes) == 1
    width, height = (7.0, 2.4) if is_line else _map_inches(sections[0])
    columns = max(1, round(math.sqrt(len(sections) * height / width)))
    columns = min(columns, len(sections))
    rows = math.ceil(len(sections) / columns)
    figure = Figure(figsize=(columns * width, rows * height + 0.8), layout="compressed")
    for number, section in enumerate(sections, start=1):
        panel = figure.add_subplot(rows, columns, number)
        if section.field in eigenvalues:
            panel.set_title(f"eigenvalue {eigenvalues[section.field]:.7g}", fontsize="medium")
        if is_line:
            _draw_line(panel, section)
        else:
            _draw_map(panel, section, captions.psi)
    return figure


def _draw_line(panel: Axes, section: Section) -> None:
    axis = section.axes[0]
    marker = "." if len(axis.positions) <= MOST_MARKERS else ""
    panel.plot(axis.positions, section.values, marker=marker, markersize=4, linewidth=1,
               label="computed")
    if section.exact is not None:
        exact = np.where(np.isnan(section.values), np.nan, section.exact)
        panel.plot(axis.positions, exact, color="black", linewidth=0.8, label="exact")
        panel.legend(frameon=False)
    panel.set_xlim(axis.edges[0], axis.edges[-1])
    panel.set(xlabel=axis.name, ylabel=section.field)
    panel.grid(alpha=0.25)


def _mesh(section: Section) -> dict[str, Array]:
    """Where the corners of a map's cells lie: across, then up."""
    return section.corners or {axis.name: axis.edges for axis in section.axes}


def _aspect(section: Section) -> float:
    """The height of a map over its width."""
    width, height = (float(np.ptp(corners)) for corners in _mesh(section).values())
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


def _draw_map(panel: Axes, section: Section, psi: Array | None) -> None:
    corners = _mesh(section)
    across, up = corners
    is_vorticity = psi is not None and section.field == "omega"
    shown = without_spikes(section.values) if is_vorticity else section.values
    colours, low, high = _colours(shown)
    mesh = panel.pcolormesh(corners[across], corners[up], section.values,
                            cmap=colours, vmin=low, vmax=high, rasterized=True)
    if psi is not None:
        draw_streamlines(panel, section, psi)
    panel.set_box_aspect(_aspect(section))
    panel.set(xlabel=across, ylabel=up)
    bar = panel.inset_axes((1 + 0.03 * math.sqrt(_aspect(section)), 0,
                            0.04 * math.sqrt(_aspect(section)), 1))
    panel.figure.colorbar(mesh, cax=bar, label=section.field,
                          extend="neither" if shown is section.values else "both")
