"""What a picture shows of each snapshot, and the ranges that several of them share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .errors import Error
from .results import Array, Section, Snapshot, open_snapshot, read_eigenvalues
from .streamlines import without_spikes

PROBLEM_TABLES = ("parameters", "equation", "initial", "exact")


@dataclass(frozen=True)
class Selection:
    fields: Sequence[str]  # none for the usual ones
    at: Mapping[str, float]  # by axis


@dataclass(frozen=True)
class View:
    """The chosen sections of one snapshot."""

    name: str
    title: str
    place: dict[str, float]  # the time, unless it is steady, and the fixed axes
    problem: str  # the same for views that have the same exact solution
    sections: dict[str, Section]  # by field
    eigenvalues: dict[str, float]  # by field
    psi: Array | None  # of a flow, whose streamlines go over every map

    @property
    def axis_names(self) -> list[str]:
        return [axis.name for axis in next(iter(self.sections.values())).axes]


@dataclass
class Range:
    low: float = np.inf
    high: float = -np.inf
    is_clipped: bool = False

    def include(self, values: Array) -> None:
        finite = np.isfinite(values)
        self.low = float(np.min(values, where=finite, initial=self.low))
        self.high = float(np.max(values, where=finite, initial=self.high))


def read_views(files: Mapping[str, Path], selection: Selection) -> list[View]:
    """A view of each of the named `files`, which must be comparable."""
    views = [_read_view(name, path, selection) for name, path in files.items()]
    first = views[0]
    for view in views:
        if view.axis_names != first.axis_names:
            raise Error(f"cannot compare {first.name}, along {' and '.join(first.axis_names)}, "
                        f"with {view.name}, along {' and '.join(view.axis_names)}")
    if not shared_fields(views):
        raise Error(f"{', '.join(files)} have no field in common")
    return views


def shared_fields(views: Sequence[View]) -> list[str]:
    return [field for field in views[0].sections if all(field in view.sections for view in views)]


def measure_ranges(views: Iterable[View]) -> dict[str, Range]:
    """The range of each field over all `views`, and that of a line's axis, which may move."""
    ranges: dict[str, Range] = {}
    for view in views:
        for field, section in view.sections.items():
            is_vorticity = view.psi is not None and field == "omega"
            shown = without_spikes(section.values) if is_vorticity else section.values
            extent = ranges.setdefault(field, Range())
            extent.include(shown)
            extent.is_clipped |= shown is not section.values
            if section.exact is not None:
                extent.include(section.exact)
            if len(section.axes) == 1:
                ranges.setdefault(section.axes[0].name, Range()).include(section.axes[0].edges)
    return ranges


def _usual_fields(snapshot: Snapshot) -> list[str]:
    """Moving cells are drawn where they are, so their position would show nothing more."""
    if snapshot.equation == "lagrangian-gas" and len(snapshot.fields) > 1:
        return [field for field in snapshot.fields if field != "position"]
    return snapshot.fields


def _read_view(name: str, path: Path, selection: Selection) -> View:
    with open_snapshot(path) as snapshot:
        at = selection.at
        if len(snapshot.axes) == 3 and not at:
            depth = snapshot.axes[2]
            at = {depth.name: (depth.edges[0] + depth.edges[-1]) / 2}
        sections = {field: snapshot.section(field, at)
                    for field in selection.fields or _usual_fields(snapshot)}
        has_streamlines = snapshot.equation == "navier-stokes" and "psi" in snapshot.fields
        psi = snapshot.section("psi", at).values if has_streamlines and not at else None
    first = next(iter(sections.values()))
    if not first.axes:
        raise Error("--slice fixes every axis, which leaves nothing to draw")
    place = first.fixed if snapshot.is_steady else {"t": snapshot.time, **first.fixed}
    problem = repr([place, *map(snapshot.case.get, PROBLEM_TABLES)])
    return View(name, snapshot.title, place, problem, sections, read_eigenvalues(path.parent), psi)
