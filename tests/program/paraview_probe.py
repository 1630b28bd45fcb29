"""Prints, as JSON, what each of ParaView's XDMF readers finds in the file given, of the field
given after it.

A program of its own, since ParaView brings its own HDF5 and MPI.
"""

import json
import sys

import numpy as np
from paraview import simple


def first_values(reader, field):
    """[x, y, z, value] at the middle of each cell's bounds, at time 0."""
    reader.UpdatePipeline(0.0)
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    values = grid.GetCellData().GetArray(field)
    cells = []
    for cell in range(grid.GetNumberOfCells()):
        bounds = grid.GetCell(cell).GetBounds()
        centre = [(low + high) / 2 for low, high in zip(bounds[::2], bounds[1::2])]
        cells.append([*centre, values.GetValue(cell)])
    return cells


*files, field = sys.argv[1:]
readers = [simple.XDMFReader(FileNames=files), simple.Xdmf3ReaderT(FileName=files)]
print(json.dumps([{"cells": first_values(reader, field),
                   "times": np.ravel(reader.TimestepValues).tolist()}
                  for reader in readers]))
