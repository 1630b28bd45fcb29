"""Turns views of snapshots into figures: lines over each other, and maps side by side."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .figures import heading, legend_above, shared_title
from .results import Array, Section
from .streamlines import draw_streamlines
from .views import Range, View

MOST_MARKERS = 400
MOST_MAPS_IN_ROW = 4
LONGEST_ASPECT = 6.0  # Beyond this a map is not drawn to scale.
MAP_INCHES = 5.0  # the side of a square map
LINE_INCHES = (7.0, 2.4)
SINGLE_LINE_INCHES = (7.0, 3.6)


def draw_views(views: Sequence[View], fields: Sequence[str], ranges: Mapping[str, Range]) -> Figure:
    """Where the views differ in time or place, their labels say so; the heading has the rest."""
    common = {name: value for name, value in views[0].place.items()
              if all(math.isclose(view.place.get(name, math.nan), value) for view in views)}
    labels = [",  ".join([view.name, *_equations(view.place, but=common)]) for view in views]
    draw = _draw_lines if len(views[0].axis_names) == 1 else _draw_maps
    figure = draw(views, labels, fields, ranges)
    title = shared_title(view.title for view in views)
    figure.suptitle(heading(title, ",  ".join(_equations(common, but={})), figure))
    return figure


def _equations(place: Mapping[str, float], but: Mapping[str, float]) -> list[str]:
    return [f"{name} = {value:g}" for name, value in place.items() if name not in but]


def _make_panels(count: int, inches: tuple[float, float], columns: int | None = None) -> Figure:
    """Without `columns`, the figure is about as wide as it is high."""
    width, height = inches
    columns = columns or min(max(1, round(math.sqrt(count * height / width))), count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(columns * width, rows * height + 0.8), layout="compressed")
    for number in range(count):
        figure.add_subplot(rows, columns, number + 1)
    return figure


def _eigenvalue(view: View, field: str) -> list[str]:
    return [f"eigenvalue {view.eigenvalues[field]:.7g}"] if field in view.eigenvalues else []


def _draw_lines(views: Sequence[View], labels: Sequence[str], fields: Sequence[str],
                ranges: Mapping[str, Range]) -> Figure:
    figure = _make_panels(len(fields), LINE_INCHES if len(fields) > 1 else SINGLE_LINE_INCHES)
    [axis] = views[0].axis_names
    for panel, field in zip(figure.axes, fields):
        for view, label in zip(views, labels if len(views) > 1 else ["computed"]):
            _draw_line(panel, view.sections[field], label)
        _draw_exact(panel, views, field)
        if ranges[field].low <= ranges[field].high:
            panel.update_datalim([(ranges[axis].low, ranges[field].low),
                                  (ranges[axis].high, ranges[field].high)])
        panel.set(xlabel=axis, ylabel=field, xlim=(ranges[axis].low, ranges[axis].high))
        panel.set_title(",  ".join(text for view in views for text in _eigenvalue(view, field)),
                        fontsize="medium")
        panel.grid(alpha=0.25)
    lines = max((panel.lines for panel in figure.axes), key=len)
    if len(lines) > 1:
        legend_above(figure.axes[0], {line.get_label(): line for line in lines})
    return figure


def _draw_line(panel: Axes, section: Section, label: str) -> None:
    positions = section.axes[0].positions
    marker = "." if len(positions) <= MOST_MARKERS else ""
    panel.plot(positions, section.values, marker=marker, markersize=4, linewidth=1, label=label)


def _draw_exact(panel: Axes, views: Sequence[View], field: str) -> None:
    """Each problem's exact solution is drawn once, from its finest grid."""
    by_size = sorted(views, key=lambda view: view.sections[field].values.size)
    for section in {view.problem: view.sections[field] for view in by_size}.values():
        if section.exact is not None:
            exact = np.where(np.isnan(section.values), np.nan, section.exact)
            panel.plot(section.axes[0].positions, exact, color="black", linewidth=0.8,
                       label="exact")


def _draw_maps(views: Sequence[View], labels: Sequence[str], fields: Sequence[str],
               ranges: Mapping[str, Range]) -> Figure:
    is_comparison = len(views) > 1
    columns = math.ceil(len(views) / math.ceil(len(views) / MOST_MAPS_IN_ROW))
    figure = _make_panels(len(fields) * len(views), _map_inches(views[0].sections[fields[0]]),
                          columns if is_comparison else None)
    for panel, (field, (view, label)) in zip(figure.axes, product(fields, zip(views, labels))):
        _draw_map(panel, view.sections[field], ranges[field], view.psi)
        names = [label] if is_comparison else []
        panel.set_title(",  ".join(names + _eigenvalue(view, field)), fontsize="medium")
    return figure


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


def _colours(extent: Range) -> tuple[str, float, float]:
    """A colour map and its limits: centred on zero if both signs really occur."""
    low, high = (extent.low, extent.high) if extent.low <= extent.high else (0.0, 1.0)
    largest = max(-low, high)
    if min(-low, high) > 0.02 * largest:
        return "RdBu_r", -largest, largest
    return "viridis", low, high


def _draw_map(panel: Axes, section: Section, extent: Range, psi: Array | None) -> None:
    corners = _mesh(section)
    across, up = corners
    colours, low, high = _colours(extent)
    mesh = panel.pcolormesh(corners[across], corners[up], section.values,
                            cmap=colours, vmin=low, vmax=high, rasterized=True)
    if psi is not None:
        draw_streamlines(panel, section, psi)
    panel.set_box_aspect(_aspect(section))
    panel.set(xlabel=across, ylabel=up)
    bar = panel.inset_axes((1 + 0.03 * math.sqrt(_aspect(section)), 0,
                            0.04 * math.sqrt(_aspect(section)), 1))
    panel.figure.colorbar(mesh, cax=bar, label=section.field,
                          extend="both" if extent.is_clipped else "neither")
