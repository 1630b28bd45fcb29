"""The picture of a scaling study, from its scale.json.

An MPI rank starts this module, so it keeps clear of h5py, which may start MPI too.
"""

import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .figures import Report, heading, save_report

SHARES = {"compute_share": "compute", "halo_share": "halo", "reduce_share": "reduction"}


def draw_curve(panel: Axes, points: list[Report], key: str, color: str) -> None:
    """Oversubscribed runs stand apart, as crosses."""
    fair = [point for point in points if not point.get("oversubscribed")]
    crowded = [point for point in points if point.get("oversubscribed")]
    panel.plot([point["ranks"] for point in fair], [point[key] for point in fair], "o-",
               color=color, markersize=5, linewidth=1)
    if crowded:
        panel.plot([point["ranks"] for point in crowded], [point[key] for point in crowded], "x",
                   color="tab:red", label="oversubscribed")
    ranks = [point["ranks"] for point in points]
    panel.set_xscale("log")
    panel.set_xticks(ranks, [f"{count:,}" for count in ranks])
    panel.set_xticks([], minor=True)
    panel.grid(alpha=0.25)


def draw_speedup(panel: Axes, points: list[Report], base_ranks: int, color: str) -> None:
    ranks = [point["ranks"] for point in points]
    panel.plot(ranks, [count / base_ranks for count in ranks], ":", color="black", label="ideal")
    draw_curve(panel, points, "speedup", color)
    # Plain text: the usual labels of a logarithmic axis are mathematics.
    panel.set_yscale("log", base=10 if ranks[-1] >= 100 * ranks[0] else 2)
    panel.yaxis.set_major_formatter("{x:,g}")
    panel.yaxis.set_minor_formatter("")
    panel.legend(frameon=False)


def draw_efficiency(panel: Axes, points: list[Report], color: str) -> None:
    panel.axhline(1, linestyle=":", color="black")
    draw_curve(panel, points, "efficiency", color)
    panel.set_ylim(0, 1.1 * max(1, *(point["efficiency"] for point in points)))
    panel.yaxis.set_major_formatter("{x:.0%}")


def draw_shares(panel: Axes, points: list[Report]) -> None:
    labels = [f"{point['ranks']:,}" for point in points]
    hatches = ["//" if point.get("oversubscribed") else "" for point in points]
    bottoms = [0.0] * len(points)
    for key, name in SHARES.items():
        shares = [point[key] for point in points]
        panel.bar(labels, shares, bottom=bottoms, hatch=hatches, label=name)
        bottoms = [bottom + share for bottom, share in zip(bottoms, shares)]
    panel.set(ylim=(0, 1.16), yticks=[0, 0.25, 0.5, 0.75, 1])
    panel.yaxis.set_major_formatter("{x:.0%}")
    panel.legend(frameon=False, ncol=len(SHARES), loc="upper center", columnspacing=1)


def draw_scaling(report: Report) -> Figure:
    """A row of panels for the runs, and another for the model."""
    model = report["model"]
    rows = [("Measured", report["runs"], "tab:blue")]
    if model["points"]:
        rows.append((f"A model, not a measurement: latency {model['latency']:g} s, bandwidth "
                     f"{model['bandwidth']:g} bytes/s per rank", model["points"], "tab:gray"))
    figure = Figure(figsize=(13, 3.8 * len(rows) + 0.6), layout="constrained")
    for panels, (title, points, color) in zip(figure.subplots(len(rows), 3, squeeze=False), rows):
        draw_speedup(panels[0], points, report["runs"][0]["ranks"], color)
        draw_efficiency(panels[1], points, color)
        draw_shares(panels[2], points)
        panels[1].set_title(title, fontsize="medium")
        for panel, label in zip(panels, ("speed-up", "efficiency", "share of the time")):
            panel.set(xlabel="ranks", ylabel=label)
    subtitle = f"{report['kind']} scaling: {report['equation']}, {report['scheme']}"
    figure.suptitle(heading(report["title"], subtitle, figure))
    return figure


def save_scaling(source: Path, picture: Path) -> None:
    save_report(draw_scaling, "scale", source, picture)


if __name__ == "__main__":
    save_scaling(Path(sys.argv[1]), Path(sys.argv[1]).with_suffix(".png"))
