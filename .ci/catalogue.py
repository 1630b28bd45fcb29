#!/usr/bin/env python3
"""Prints docs/catalogue.md: build/courant schemes --json | .ci/catalogue.py > docs/catalogue.md"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import TypedDict

HEAD = """\
<!-- Generated: build/courant schemes --json | .ci/catalogue.py > docs/catalogue.md -->
# The catalogue of schemes

This is what `courant schemes` prints. An equation's first scheme is its default, as is an option's
first value, unless [the equation's page](../README.md#what-it-solves) says otherwise. The order is
that of the default options, and for `convection-diffusion` it is the order in time. h is the
spacing, d the number of dimensions, K the diffusivity, a the velocity and c the speed of a wave."""


class Scheme(TypedDict):
    equation: str
    name: str
    dimensions: list[int]
    order: int
    options: dict[str, list[str]]
    stability: str
    reference: str


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(header: list[str], rows: list[list[str]]) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


def scheme_table(schemes: list[Scheme]) -> str:
    rows = [[code([scheme["name"]]), str(scheme["order"]),
             ", ".join(map(str, scheme["dimensions"])), scheme["stability"], scheme["reference"]]
            for scheme in schemes]
    return table(["`scheme.name`", "Order", "Dimensions", "Stability", "Reference"], rows)


def briefly(some: list[str], names: list[str]) -> str:
    """Names `some` of the schemes, or the others if those are under half as many."""
    others = [name for name in names if name not in some]
    if 2 * len(others) >= len(some):
        return code(some)
    return f"all but {code(others)}" if others else "all"


def option_table(schemes: list[Scheme]) -> str:
    """A row for each option and list of values, with the schemes that share it."""
    takers: dict[tuple[str, str], list[str]] = defaultdict(list)
    for scheme in schemes:
        for option, values in scheme["options"].items():
            takers[option, code(values)].append(scheme["name"])
    names = [scheme["name"] for scheme in schemes]
    rows = [[code([option]), values or "a number, or a list", briefly(some, names)]
            for (option, values), some in takers.items()]
    return table(["Option", "Values", "Of"], sorted(rows, key=lambda row: row[0]))


def page(catalogue: list[Scheme]) -> str:
    parts = [HEAD]
    for equation, group in groupby(catalogue, lambda scheme: scheme["equation"]):
        schemes = list(group)
        parts += [f"## `{equation}`", scheme_table(schemes)]
        if any(scheme["options"] for scheme in schemes):
            parts.append(option_table(schemes))
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(page(json.load(sys.stdin)))
