"""What all pictures share: style, heading and saving."""

import json
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from .errors import Error, WriteError, quoted, reason

Report = dict[str, Any]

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


def save_report(draw: Callable[[Report], Figure], command: str, source: Path,
                picture: Path) -> None:
    """Draws the JSON file that a study `command` wrote."""
    with figure_style():
        try:
            figure = draw(json.loads(source.read_text("utf-8")))
        except OSError as error:
            raise Error(f"cannot read {source}: {reason(error)}") from error
        except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError,
                ValueError) as error:
            raise Error(f"{source} was not written by courant {command}, or is damaged") from error
        write_figure(figure, picture)
