"""What all pictures share: style, heading and saving."""

import json
import re
import secrets
import textwrap
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .errors import Error, WriteError, quoted, reason

Report = dict[str, Any]

LEGEND_LETTERS = 88  # in a row, where each key takes the room of eight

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


def shared_title(titles: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, titles)))


def legend_above(panel: Axes, keys: Mapping[str, Artist]) -> None:
    """Clear of the curves, of the panel's title and of a legend that it already has."""
    if panel.get_legend():
        panel.add_artist(panel.get_legend()).set_clip_on(False)
    columns = max(1, LEGEND_LETTERS // (max(map(len, keys)) + 8))
    legend = panel.legend(keys.values(), ["key"] * len(keys), ncol=columns, frameon=False,
                          loc="lower right", bbox_to_anchor=(1, 1.12 if panel.get_title() else 1))
    # Set afterwards, since matplotlib would drop a name that starts with an underscore.
    for text, name in zip(legend.get_texts(), keys):
        text.set_text(name)


def _remove_leftovers(path: Path) -> None:
    """The temporaries of `path` that killed programs left. A recent one may still be in use."""
    pattern = re.compile(re.escape(path.name) + r"(\.[0-9a-f]{12})?\.tmp")
    with suppress(OSError):
        for file in path.parent.iterdir():
            if pattern.fullmatch(file.name) and time.time() - file.stat().st_mtime > 600:
                file.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that gets the name `path` only once it is whole."""
    temporary = path.with_name(f"{path.name}.{secrets.token_hex(6)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _remove_leftovers(path)
        with temporary.open("xb") as file:
            yield file
        temporary.replace(path)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {reason(error)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_figure(figure: Figure, path: Path) -> None:
    kind = path.suffix[1:].lower()
    if kind not in figure.canvas.get_supported_filetypes():
        raise Error(f"cannot draw a {quoted(path.suffix)} file; use .png, .pdf or .svg")
    with replacing(path) as file:
        figure.savefig(file, format=kind, bbox_inches="tight")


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
