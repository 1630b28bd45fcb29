"""The check that keeps includes from pointing up the layers."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[2] / ".ci" / "layers.py"

LAYERS = {
    "base": "courant_layer(base USES fmt::fmt)",
    "grid": "courant_layer(grid USES courant_base)",
    "formula": "courant_layer(formula USES courant_base)",
    "models/common": "courant_layer(common USES courant_grid\n  PRIVATE courant_formula)",
    "models/flow": "courant_layer(flow USES courant_common)",
    "models/wave": "courant_layer(wave USES courant_common)",
    "cli": "target_link_libraries(courant PRIVATE courant_flow)",
}


def check(*arguments):
    return subprocess.run([sys.executable, CHECK, *arguments], capture_output=True, text=True)


@pytest.fixture
def src(tmp_path):
    for folder, declaration in LAYERS.items():
        (tmp_path / "src" / folder / "part").mkdir(parents=True)
        (tmp_path / "src" / folder / "CMakeLists.txt").write_text(declaration)
        (tmp_path / "src" / folder / "a.hpp").write_text("#include <vector>\n")
    (tmp_path / "src/models/model.hpp").write_text('#include "formula/a.hpp"\n')
    return tmp_path / "src"


def test_the_project_keeps_to_its_layers():
    result = check()
    assert result.returncode == 0, result.stderr


def test_a_layer_may_include_all_that_it_links_however_indirectly(src):
    headers = ("cli/a", "models/flow/a", "models/model", "formula/a", "base/a")
    (src / "cli/part/b.cpp").write_text("".join(f'#include "{name}.hpp"\n' for name in headers))
    result = check(src)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("file, header, cause", [
    ("base/b.cpp", '"grid/a.hpp"', "base does not use grid"),
    ("base/part/b.hpp", "<cli/a.hpp>", "base does not use cli"),
    ("grid/b.cpp", '"../formula/a.hpp"', "grid does not use formula"),
    ("grid/b.cpp", '"models/model.hpp"', "grid does not use common"),
    ("models/flow/b.cpp", '"models/wave/a.hpp"', "flow does not use wave"),
    ("models/problem.hpp", '"models/flow/a.hpp"', "common does not use flow"),
])
def test_an_include_that_points_up_or_sideways_is_named(src, file, header, cause):
    (src / file).write_text(f"\n#include {header}\n")
    result = check(src)
    assert result.returncode == 1
    assert result.stderr.startswith(f"src/{file}:2: {cause}")


def test_a_link_cannot_excuse_an_include_that_points_up(src):
    (src / "base/CMakeLists.txt").write_text("courant_layer(base PRIVATE courant_grid)")
    result = check(src)
    assert result.returncode == 1 and "circle" in result.stderr


def test_a_folder_that_is_no_layer_is_refused(src):
    (src / "models/new").mkdir()
    (src / "models/new/a.hpp").write_text("")
    result = check(src)
    assert result.returncode == 1 and "models/new/a.hpp: it is in no layer" in result.stderr
