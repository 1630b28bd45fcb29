"""The picture of a scheme's qualification, from its qualify.json: a panel for each case.

An MPI rank starts this module, so it keeps clear of h5py, which may start MPI too.
"""

import math
import sys
import textwrap
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .figures import Report, heading, save_report

COLUMNS = 4
RESULTS = {True: ("passed", "black"), False: ("FAILED", "firebrick"), None: ("skipped", "grey")}


def draw_case(panel: Axes, case: Report) -> None:
    result, colour = RESULTS[case["passed"]]
    panel.set_title(f"{case['name']}: {result}", color=colour)
    panel.set_xlabel(textwrap.fill(case["reason"], 48, max_lines=4), color=colour, size="small")
    if "rho" not in case:
        panel.set_xticks([])
        panel.set_yticks([])
        return
    panel.plot(case["x"], case["exact"], color="black", linewidth=0.8, label="exact")
    panel.plot(case["x"], case["rho"], ".", markersize=3, label=f"error {case['l1']:.2e}")
    panel.legend(frameon=False, fontsize="small")


def draw_qualification(report: Report) -> Figure:
    rows = math.ceil(len(report["cases"]) / COLUMNS)
    figure = Figure(figsize=(3.6 * COLUMNS, 3.2 * rows + 0.6), layout="constrained")
    for number, case in enumerate(report["cases"], start=1):
        draw_case(figure.add_subplot(rows, COLUMNS, number), case)
    figure.suptitle(heading(report["scheme"], "density along x", figure))
    return figure


def save_qualification(source: Path, picture: Path) -> None:
    save_report(draw_qualification, "qualify", source, picture)


if __name__ == "__main__":
    save_qualification(Path(sys.argv[1]), Path(sys.argv[1]).with_suffix(".png"))
