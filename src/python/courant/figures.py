"""What all pictures share: style, heading and saving."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .errors import Error, WriteError, quoted, reason

# Titles and names are the user's text, whatever dollar signs they hold.
STYLE = {"text.parse_math": False, "text.usetex": False, "axes.formatter.use_mathtext": False,
         "axes.formatter.limits": (-3, 4), "savefig.dpi": 150}


@contextmanager
def figure_style() -> Iterator[None]:
    """Holds while a figure is drawn and written."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


def heading(title: str, subtitle: str, figure: Figure) -> str:
    lines = textwrap.wrap(title, width=int(10 * figure.get_figwidth()), max_lines=3)
    return "\n".join([*lines, subtitle] if subtitle else lines)


def write_figure(figure: Figure, path: Path) -> None:
    kind = path.suffix[1:].lower()
    if kind not in figure.canvas.get_supported_filetypes():
        raise Error(f"cannot draw a {quoted(path.suffix)} file; use .png, .pdf or .svg")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, format=kind, bbox_inches="tight")
    except OSError as error:
        raise WriteError(f"cannot write {path}: {reason(error)}") from error
