"""Every shipped case is valid as it stands, and runs on a coarser grid."""

import tomllib

import numpy as np
import pytest

from conftest import ROOT

CASES = sorted((ROOT / "jobs/cases").glob("*.toml"))


def shrinking_settings(case):
    settings = []
    if cells := case["grid"].get("cells"):
        settings.append(f"grid.cells={[min(count, 24) for count in cells]}")
    if "time" in case:
        settings.append("time.steps=10")
    return settings


def test_the_listing_has_every_case_with_its_first_line(courant):
    listed = {entry["name"]: "# " + entry["summary"] for entry in courant.json("examples")}
    assert listed == {path.stem: path.read_text("utf-8").splitlines()[0] for path in CASES}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_example(courant, path):
    text = courant("examples", path.stem).stdout
    assert text == path.read_text("utf-8")
    case = courant.write_case(text)
    courant("check", case, "--ranks", 2)

    courant.run(case, settings=shrinking_settings(tomllib.loads(text)))
    assert courant.summary()["status"] == "finished"
    where = np.any if "region" in tomllib.loads(text)["grid"] else np.all
    assert all(where(np.isfinite(values)) for values in courant.fields().values())
