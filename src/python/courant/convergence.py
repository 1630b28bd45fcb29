"""The log-log picture of a refinement study, from its converge.json.

An MPI rank starts this module, so it keeps clear of h5py, which may start MPI too.
"""

import math
import sys
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .figures import Report, heading, save_report

NORMS = ("l1", "l2", "linf")
MARKERS = "os^vD"
MOST_COLUMNS = 3
MOST_EIGENVALUES = 10


@dataclass(frozen=True)
class Curve:
    name: str
    order: float | None
    values: list[float | None]  # one per level


def field_curves(report: Report, field: str, kind: str, orders: str) -> list[Curve]:
    return [Curve(norm, report[orders].get(field, {}).get(norm),
                  [level[kind].get(field, {}).get(norm) for level in report["levels"]])
            for norm in NORMS]


def eigenvalue_curves(report: Report) -> list[Curve]:
    histories = zip(*(level["eigenvalues"] for level in report["levels"]))
    return [Curve(f"eigenvalue {number}", limit["order"],
                  [None, *(abs(fine - coarse) for coarse, fine in pairwise(values))])
            for number, limit, values in zip(count(1), report["eigenvalues"], histories)]


def choose_panels(report: Report) -> dict[str, list[Curve]]:
    """The curves of each panel, by the label of its vertical axis."""
    errors = report["levels"][-1]["errors"]
    panels = {f"error of {field}": field_curves(report, field, "errors", "orders")
              for field in errors}
    for field in report["difference_orders"]:
        if field not in errors or report["refine"] == "time":
            panels[f"difference of {field} from the level before"] = field_curves(
                report, field, "differences", "difference_orders")
    if "eigenvalues" in report:
        panels["difference from the level before"] = eigenvalue_curves(report)[:MOST_EIGENVALUES]
    return panels


def draw_curves(panel: Axes, sizes: list[int], curves: list[Curve]) -> None:
    panel.set_xscale("log")
    panel.set_xticks(sizes, [str(size) for size in sizes])
    panel.set_xticks([], minor=True)
    panel.set_xlim(sizes[0] / 1.2, sizes[-1] * 1.2)
    if not any(value for curve in curves for value in curve.values):
        panel.set_yticks([])
        panel.text(0.5, 0.5, "zero on every level", ha="center", transform=panel.transAxes)
        return
    for number, curve in enumerate(curves):
        label = curve.name if curve.order is None else f"{curve.name}, order {curve.order:.2f}"
        panel.plot(sizes, [value or math.nan for value in curve.values], label=label,
                   marker=MARKERS[number % len(MARKERS)], markersize=5, linewidth=1)
    panel.set_yscale("log")
    # Whole decades, in plain text: the usual labels of a logarithmic axis are mathematics.
    low, high = panel.get_ylim()
    panel.set_ylim(10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high)))
    panel.yaxis.set_major_formatter("{x:.0e}")
    panel.yaxis.set_minor_formatter("")
    panel.grid(alpha=0.25)
    panel.legend(frameon=False)


def draw_study(report: Report) -> Figure:
    in_time = report["refine"] == "time"
    sizes = [level["steps"] if in_time else level["cells"][0] for level in report["levels"]]
    panels = choose_panels(report)
    columns = min(len(panels), MOST_COLUMNS)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(4.4 * columns + 0.6, 3.8 * rows + 0.6), layout="constrained")
    for number, (label, curves) in enumerate(panels.items(), start=1):
        panel = figure.add_subplot(rows, columns, number)
        panel.set_xlabel("steps" if in_time else "cells along the first axis")
        panel.set_ylabel(label)
        draw_curves(panel, sizes, curves)
    figure.suptitle(heading(report["title"], f"{report['equation']}, {report['scheme']}", figure))
    return figure


def save_study(source: Path, picture: Path) -> None:
    save_report(draw_study, "converge", source, picture)


if __name__ == "__main__":
    save_study(Path(sys.argv[1]), Path(sys.argv[1]).with_suffix(".png"))
