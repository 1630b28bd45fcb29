"""The pages that a new user follows work as they stand, links lead somewhere, and the catalogue
is the program's.

A block that opens with "# NAME.toml" or "# NAME.csv" is saved under that name. Shell and Python
blocks are run, and a text block is a part of what the block before it printed.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from run_cases import PACKAGE

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+\.\d+(?:e[-+]?\d+)?")
INTERPRETERS = {"sh": ["bash", "-euc"], "python": [sys.executable, "-B", "-c"]}
BUILDS_THE_PROJECT = "jobs/quickstart"
RECIPES = sorted(str(page.relative_to(ROOT)) for page in ROOT.glob("docs/recipes/*.md"))


def execute(courant, language, code):
    environment = {**courant.environment, "PYTHONPATH": str(PACKAGE),
                   "COURANT_PYTHON": sys.executable,
                   "PATH": f"{courant.directory}/build:{courant.environment['PATH']}"}
    done = subprocess.run([*INTERPRETERS[language], code], cwd=courant.directory, env=environment,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, f"{code}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def wording(line):
    return NUMBER.sub("#", line).split()


def numbers(line):
    return [float(number) for number in NUMBER.findall(line)]


def assert_printed(shown, printed):
    """The last digits may differ between machines."""
    for line in shown.splitlines():
        assert any(wording(other) == wording(line)
                   and numbers(other) == pytest.approx(numbers(line), rel=0.01)
                   for other in printed.splitlines()), f"{line}\nis not in\n{printed}"


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/choosing-a-scheme.md",
                                  *RECIPES])
def test_a_page_works_as_shown(courant, page):
    (courant.directory / "build").mkdir()
    (courant.directory / "build/courant").symlink_to(courant.program)
    text = (ROOT / page).read_text("utf-8")
    printed = ""
    for language, code in BLOCK.findall(text):
        if name := re.match(r"# (\S+\.(toml|csv))\n", code):
            courant.write_case(code, name[1])
        elif language == "text":
            assert_printed(code, printed)
        elif BUILDS_THE_PROJECT not in code:
            printed = execute(courant, language, code)
    assert list(courant.directory.glob("*/*.png")), "the page drew nothing"


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_link_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose(page)):
            target = page.parent / file if file else page
            assert target.exists(), f"{page} links to {file}"
            assert not anchor or anchor in anchors(target), f"{page} links to {file}#{anchor}"


def test_the_catalogue_is_up_to_date(courant):
    expected = subprocess.check_output([sys.executable, ROOT / ".ci/catalogue.py"], text=True,
                                       input=courant("schemes", "--json").stdout, timeout=60)
    assert (ROOT / "docs/catalogue.md").read_text("utf-8") == expected, (
        "the page is stale: build/courant schemes --json | .ci/catalogue.py > docs/catalogue.md")
