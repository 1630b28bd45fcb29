"""Reads and draws the results of courant, from its files alone."""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Result


def load(path: str | PathLike[str]) -> "Result":
    """Reads a snapshot, or the last one in a run's folder, into NumPy arrays."""
    # Imported late: an MPI rank starts some of our modules, and h5py may start MPI too.
    from .results import load_result
    return load_result(path)
