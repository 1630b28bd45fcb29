#!/usr/bin/python3
"""Fails if a file in src/ includes a header of a layer that its own does not link.

The `courant_layer` calls in the CMakeLists.txt files say what each layer uses. A layer may include
those and whatever they use in turn, and the links may form no circle.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

DECLARATION = re.compile(r"^(?:courant_layer\(|target_link_libraries\(courant )([^)]*)\)", re.M)
LINK = re.compile(r"\bcourant_(\w+)")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')

# The headers in models/ itself are the interface of all models, and belong to the lowest of them.
HEADER_FOLDERS = {"models": "common"}

Uses = dict[str, set[str]]


def read_links(src: Path) -> dict[Path, set[str]]:
    """Each layer's folder, and the names of the targets that it links."""
    return {
        file.parent: set(LINK.findall(declaration[1]))
        for file in src.rglob("CMakeLists.txt")
        if (declaration := DECLARATION.search(file.read_text(encoding="utf-8")))
    }


def usable_layers(links: Uses) -> Uses:
    """Each layer itself, and all that it links, directly or not."""
    usable: Uses = {}
    for layer in graphlib.TopologicalSorter(links).static_order():
        usable[layer] = {layer}.union(*(usable[other] for other in links.get(layer, ())))
    return usable


def project_includes(file: Path, src: Path) -> Iterator[tuple[int, Path]]:
    """The line and the path of each header from `src` that `file` includes."""
    for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), start=1):
        if include := INCLUDE.match(line):
            places = [(folder / include[1]).resolve() for folder in (file.parent, src)]
            header = next((place for place in places if place.is_file()), None)
            if header and header.is_relative_to(src):
                yield number, header


def violations(src: Path) -> Iterator[str]:
    links = read_links(src)
    try:
        usable = usable_layers({folder.name: names for folder, names in links.items()})
    except graphlib.CycleError as error:
        yield f"the layers' links form a circle: {', '.join(error.args[1])}"
        return
    layers = {src / folder: layer for folder, layer in HEADER_FOLDERS.items()}

    def layer_of(file: Path) -> str | None:
        enclosing = (folder.name for folder in file.parents if folder in links)
        return next(enclosing, layers.get(file.parent))

    for file in sorted(src.rglob("*.[ch]pp")):
        name = file.relative_to(src.parent)
        own = layer_of(file)
        if own is None:
            yield f"{name}: it is in no layer"
            continue
        for line, header in project_includes(file, src):
            other = layer_of(header)
            if other is not None and other not in usable[own]:
                yield f"{name}:{line}: {own} does not use {other}: {header.relative_to(src)}"


def main() -> int:
    src = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "src"
    found = list(violations(src.resolve()))
    for violation in found:
        print(violation, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
