"""What the maps of an incompressible flow have beside their colours."""

import numpy as np
from matplotlib.axes import Axes

from .results import Array, Section

EVEN_LINES = 16
EDDY_SHARES = np.array([0.02, 0.25, 0.7])  # of a weak eddy's strength
FAINTEST_EDDY = 1e-7  # relative to the whole flow


def streamline_levels(psi: Array) -> Array:
    """Even steps of the flow, and finer ones in a corner eddy that those would miss."""
    low, high = float(psi.min()), float(psi.max())
    step = (high - low) / EVEN_LINES
    levels = [low + step * (np.arange(EVEN_LINES) + 0.5)]
    rim = np.concatenate([psi[0], psi[-1], psi[:, 0], psi[:, -1]])
    for edge, extreme in ((rim.min(), low), (rim.max(), high)):
        if FAINTEST_EDDY * (high - low) < abs(extreme - edge) < step:
            levels.append(edge + EDDY_SHARES * (extreme - edge))
    return np.asarray(np.unique(np.concatenate(levels)))


def draw_streamlines(panel: Axes, section: Section, psi: Array) -> None:
    if np.ptp(psi) > 0:
        panel.contour(*(axis.positions for axis in section.axes), psi, streamline_levels(psi),
                      colors="black", linewidths=0.5, linestyles="solid")


def without_spikes(values: Array) -> Array:
    """The values, clipped if a few far outweigh the rest, as the vorticity at a corner does."""
    limit = float(np.percentile(np.abs(values), 95))
    is_spiked = 0 < 10 * limit < np.abs(values).max() < 1e4 * limit
    return np.clip(values, -limit, limit) if is_spiked else values
