"""Prints, as JSON, what each of ParaView's XDMF readers finds in the file given.

A program of its own, since ParaView brings its own HDF5 and MPI.
"""

import json
import sys

from paraview import simple


def first_densities(reader):
    """[x, y, z, rho] at the centre of each cell, at time 0."""
    reader.UpdatePipeline(0.0)
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    density = grid.GetCellData().GetArray("rho")
    cells = []
    for cell in range(grid.GetNumberOfCells()):
        bounds = grid.GetCell(cell).GetBounds()
        centre = [(low + high) / 2 for low, high in zip(bounds[::2], bounds[1::2])]
        cells.append([*centre, density.GetValue(cell)])
    return cells


files = sys.argv[1:]
readers = [simple.XDMFReader(FileNames=files), simple.Xdmf3ReaderT(FileName=files)]
print(json.dumps([{"cells": first_densities(reader), "times": list(reader.TimestepValues)}
                  for reader in readers]))
