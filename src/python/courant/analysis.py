"""Damping, phase speed and group speed against wavenumber, from the report of courant analyze.

An MPI rank starts this module, so it keeps clear of h5py, which may start MPI too.
"""

import math
import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from .figures import Report, heading, save_report

PANELS = {"damping": "amplitude after one step", "phase_speed": "phase speed",
          "group_speed": "group speed"}
TICKS = ("0", "π/4", "π/2", "3π/4", "π")
NEGLIGIBLE = 1e-6


def named_curves(report: Report) -> dict[str, Report]:
    named = {f"along {curves['direction']}": curves for curves in report["curves"]}
    for curves in report.get("jump", {}).get("curves", []):
        named[f"along {curves['direction']}, at a jump"] = curves
    return named


def has_moving_waves(curves: Report) -> bool:
    """A coupled system has no exact curves, so the scheme's own speeds decide."""
    if not curves["exact_phase_speed"]:
        return any(abs(speed) > NEGLIGIBLE for speed in curves["phase_speed"])
    return any(speed != 0 for speed in curves["exact_phase_speed"])


def has_larger_root(curves: Report) -> bool:
    return any(largest > own + NEGLIGIBLE
               for largest, own in zip(curves["largest"], curves["damping"]))


def draw_quantity(panel: Axes, quantity: str, named: dict[str, Report]) -> None:
    for number, (name, curves) in enumerate(named.items()):
        colour = f"C{number}"
        panel.plot(curves["kh"], curves[quantity], color=colour, label=name)
        if exact := curves[f"exact_{quantity}"]:
            panel.plot(curves["kh"], exact, color="0.3", linestyle="--", linewidth=1,
                       label=None if number else "exact")
        if quantity == "damping" and has_larger_root(curves):
            panel.plot(curves["kh"], curves["largest"], color=colour, linestyle=":",
                       label=f"largest root, {name}")
    # From zero, so that rounding errors do not fill the panel.
    low, high = panel.get_ylim()
    margin = 0.05 * max(abs(low), abs(high))
    panel.set_ylim(min(low, 0), max(high + margin, 0))
    panel.set_xlim(0, math.pi)
    panel.set_xticks([quarter * math.pi / 4 for quarter in range(len(TICKS))], TICKS)
    panel.set_xlabel("wavenumber × spacing")
    panel.set_ylabel(PANELS[quantity])
    panel.grid(alpha=0.25)


def draw_spectrum(panel: Axes, spectrum: Report) -> None:
    panel.add_patch(Circle((0, 0), 1, fill=False, color="0.3", linestyle="--", linewidth=1))
    panel.plot(*zip(*spectrum["eigenvalues"]), ".")
    panel.set_aspect("equal", adjustable="datalim")
    steps = "one step" if spectrum["steps"] == 1 else "two steps"
    panel.set_xlabel(f"eigenvalues of {steps}, with the sides")
    panel.set_title("no mode grows" if spectrum["stable"] else "a mode grows", fontsize="medium")
    panel.grid(alpha=0.25)


def draw_analysis(report: Report) -> Figure:
    named = named_curves(report)
    quantities = list(PANELS) if any(map(has_moving_waves, named.values())) else ["damping"]
    has_spectrum = "boundaries" in report and report["boundaries"]["linear"]
    panels = len(quantities) + has_spectrum
    figure = Figure(figsize=(4.2 * panels + 1.2, 4.4), layout="constrained")
    for number, quantity in enumerate(quantities, start=1):
        draw_quantity(figure.add_subplot(1, panels, number), quantity, named)
    if has_spectrum:
        draw_spectrum(figure.add_subplot(1, panels, panels), report["boundaries"])
    figure.axes[0].legend(frameon=False)
    verdict = "stable" if report["stable"] else "unstable"
    subtitle = f"{report['scheme']}, dt = {report['dt']:.4g}: {verdict}"
    figure.suptitle(heading(report["title"], subtitle, figure))
    return figure


def save_analysis(source: Path, picture: Path) -> None:
    save_report(draw_analysis, "analyze", source, picture)


if __name__ == "__main__":
    save_analysis(Path(sys.argv[1]), Path(sys.argv[1]).with_suffix(".png"))
