"""Reads the fields of snapshots, or slices of them."""

import json
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import Error, reason, unknown

FORMAT = 1
COORDINATES = ("x", "y", "z")

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    name: str
    positions: Array
    edges: Array  # of the interval that each value stands for

    def nearest(self, position: float) -> int:
        """The index of the value whose interval holds `position`."""
        low, high = self.edges[0], self.edges[-1]
        if not low <= position <= high:
            raise Error(f"{self.name} = {position:g} is outside the grid, [{low:g}, {high:g}]")
        return int(np.searchsorted(self.edges[1:-1], position, side="right"))


@dataclass(frozen=True)
class Section:
    """A field on the axes that are left once the others are fixed."""

    field: str
    axes: list[Axis]  # x first; the arrays have them in the opposite order
    fixed: dict[str, float]
    values: Array
    exact: Array | None
    corners: dict[str, Array] | None  # across and up, where a map is curved


@dataclass(frozen=True)
class Result:
    """A whole snapshot in memory. `result[name]` is a field or a coordinate."""

    time: float
    step: int
    dimensions: tuple[str, ...]  # the axes in the order of a field's indices, so x last
    coordinates: dict[str, Array]  # along each axis; on a mapped grid also x, y, z at each point
    fields: dict[str, Array]
    case: dict[str, Any]

    def __getitem__(self, name: str) -> Array:
        return (self.coordinates | self.fields)[name]

    def __contains__(self, name: str) -> bool:
        return name in self.fields or name in self.coordinates


class Snapshot:
    """An open snapshot file. Values are read only when asked for."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self.time = float(file.attrs["time"])
        self.step = int(file.attrs["step"])
        self.case = tomllib.loads(file.attrs["case"])
        self.title = str(self.case.get("title", ""))
        self.equation = self.case.get("equation", {}).get("type")
        self.is_steady = self.step == 0 and "time" not in self.case
        self._is_mapped = "mapping" in self.case.get("grid", {})
        self.fields: list[str] = [
            name for name, item in file["/"].items()
            if isinstance(item, h5py.Dataset) and not h5py.h5ds.is_scale(item.id)
            and not (self._is_mapped and name in COORDINATES)
        ]
        scales = [dimension[0] for dimension in file[self.fields[0]].dims]
        self.axes = [self._read_axis(scale) for scale in reversed(scales)]

    def read_all(self) -> Result:
        coordinates = {axis.name: axis.positions for axis in self.axes}
        if self._is_mapped:
            coordinates |= {name: self._file[name][:] for name in COORDINATES[:len(self.axes)]}
        return Result(self.time, self.step, tuple(axis.name for axis in reversed(self.axes)),
                      coordinates, {name: self._file[name][:] for name in self.fields}, self.case)

    def section(self, field: str, at: Mapping[str, float]) -> Section:
        """The values nearest to the positions `at`, which are keyed by axis."""
        if field not in self.fields:
            raise unknown("field", field, self.fields)
        names = [axis.name for axis in self.axes]
        for name in at:
            if name not in names:
                raise unknown("axis", name, names)
        index = {axis.name: axis.nearest(at[axis.name]) for axis in self.axes if axis.name in at}
        selection = tuple(index.get(name, slice(None)) for name in reversed(names))
        group = self._file.get("exact-solution", self._file.get("exact"))
        exact = group.get(field) if isinstance(group, h5py.Group) else None
        return Section(
            field=field,
            axes=[axis for axis in self.axes if axis.name not in at],
            fixed={axis.name: float(axis.positions[index[axis.name]])
                   for axis in self.axes if axis.name in at},
            values=self._file[field][selection],
            exact=None if exact is None else exact[selection],
            corners=self._curved_corners(selection) if len(names) - len(at) == 2 else None,
        )

    def _curved_corners(self, selection: tuple[int | slice, ...]) -> dict[str, Array] | None:
        """A sheet of a solid grid is seen along the coordinate that varies least on it."""
        if "corners/xy" in self._file:
            corners = self._file["corners/xy"][:]
            return {"x": corners[..., 0], "y": corners[..., 1]}
        if not self._is_mapped:
            return None
        sheet = {name: self._file["corners"][name][selection] for name in COORDINATES}
        del sheet[min(sheet, key=lambda name: float(np.ptp(sheet[name])))]
        return sheet

    def _read_axis(self, scale: h5py.Dataset) -> Axis:
        name = scale.name.lstrip("/")
        positions = scale[:]
        if f"corners/{name}" in self._file:
            return Axis(name, positions, self._file["corners"][name][:])
        midpoints = (positions[:-1] + positions[1:]) / 2
        return Axis(name, positions, np.concatenate([positions[:1], midpoints, positions[-1:]]))


def read_eigenvalues(folder: Path) -> dict[str, float]:
    """The eigenvalue of each mode, as far as the folder's summary tells."""
    try:
        values = json.loads((folder / "summary.json").read_text("utf-8"))["eigenvalues"]
        return {f"mode_{number}": float(value) for number, value in enumerate(values, start=1)}
    except (OSError, LookupError, TypeError, ValueError):
        return {}


def read_title(folder: Path) -> str:
    """The title of the run in a folder, as far as its resolved case tells."""
    try:
        return str(tomllib.loads((folder / "resolved.toml").read_text("utf-8"))["title"])
    except (OSError, LookupError, ValueError):
        return ""


@contextmanager
def open_snapshot(path: Path) -> Iterator[Snapshot]:
    try:
        with h5py.File(path, "r", locking=False) as file:
            yield _as_snapshot(path, file)
    except OSError as error:
        raise Error(f"cannot read {path} as a snapshot: {reason(error)}") from error


def _as_snapshot(path: Path, file: h5py.File) -> Snapshot:
    try:
        found = int(file.attrs["format"])
        if found != FORMAT:
            raise Error(f"{path} has format {found}, and this version reads format {FORMAT}")
        if "checksum" in file.attrs:
            raise Error(f"{path} is a checkpoint; give a snapshot, or its folder")
        return Snapshot(file)
    except (LookupError, RuntimeError, TypeError, ValueError) as error:
        raise Error(f"{path} is not a snapshot written by courant, or is damaged") from error


def __getattr__(name: str) -> Any:
    """Scripts may import these functions of `folders` from here."""
    if name not in ("find_snapshot", "load_result", "numbered_snapshots"):
        raise AttributeError(name)
    from . import folders
    return getattr(folders, name)
