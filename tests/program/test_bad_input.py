"""Bad input gets one message and status 2, on any number of ranks, and destroys nothing."""

import pytest

from run_cases import WAVE, contents


def changed(old, new):
    assert old in WAVE
    return WAVE.replace(old, new)


def refuse(courant, text, words, *arguments, ranks=1):
    """Runs with --force over results that must survive; `words[0]` must be said once."""
    (courant.directory / "case.out").mkdir(exist_ok=True)
    (courant.directory / "case.out/final.h5").write_text("a month of computing")
    (courant.directory / "case.toml").write_bytes(text.encode() if isinstance(text, str) else text)
    before = contents(courant.directory)
    result = courant.run("case.toml", *(arguments or ["--force"]), ranks=ranks, status=2)
    assert result.stderr.count(words[0]) == 1, result.stderr
    assert all(word in result.stderr for word in words), result.stderr
    assert result.stdout == ""
    assert contents(courant.directory) == before


# Faults of a formula lie in the last cell, which only the last rank sees.
ON_ANY_RANKS = {
    "unknown key": (changed("[exact]", "gama = 1.4\n[exact]"), ["case.toml:6:", '"gamma"']),
    "missing side": (changed('all = "periodic"', 'x_min = "wall"'), ["no condition", "x_max"]),
    "negative density": (WAVE + '[initial]\nrho = "9.7 - x"\nu = 0\np = 1',
                         ["case.toml:15:", "initial.rho", "x = 9.84375"]),
    "NaN": (WAVE + '[initial]\nrho = 1\nu = "sqrt(9.7 - x)"\np = 1',
            ["sqrt(9.7 - x)", "case.toml:16:", "x = 9.84375"]),
    "unstable step": (WAVE + "dt = 0.5", ["case.toml:14:", "unstable", "the limit is 0.13"]),
    "too large": (changed("[32]", "[1000000000000]"), ["of memory", "TiB"]),
}

ON_ONE_RANK = {
    "cfl": (WAVE + "cfl = 1.1", ["case.toml:14:", "the limit is 1"]),
    "dt and cfl": (WAVE + "dt = 0.1\ncfl = 0.5", ["not both"]),
    "tiny dt": (WAVE + "dt = 1e-300", ["too small"]),
    "no end": (changed("end = 1", ""), ["end, steps or steady"]),
    "misspelt end": (changed("end = 1", "ned = 1"), ["case.toml:13:", '"end"']),
    "power before sign": (changed("end = 1", 'end = "-3^2"'), ["case.toml:13:", "-9"]),
    "exact at the end": (changed("p = 1", 'p = "sqrt(0.5 - t)"'),
                         ["exact.p", "t = 1"]),
    "unknown field": (WAVE + '[output]\nfields = ["roh"]', ["case.toml:15:", '"rho"']),
    "duration": (WAVE + '[output]\ncheckpoint_every = "soon"', ["case.toml:15:", "duration"]),
    "snapshots": (WAVE + "[output]\nevery = 1e-12", ["case.toml:15:", "snapshots"]),
    "grid.ranks": (changed("[32]", "[32]\nranks = [2]"), ["case.toml:4:", "the run has 1"]),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", ON_ANY_RANKS)
def test_a_bad_case(courant, name, ranks):
    refuse(courant, *ON_ANY_RANKS[name], ranks=ranks)


@pytest.mark.parametrize("name", ON_ONE_RANK)
def test_a_bad_setting(courant, name):
    refuse(courant, *ON_ONE_RANK[name])


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_occupied_folder(courant, ranks):
    refuse(courant, WAVE, ["already holds results", "--force"], "-o", "case.out", ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_unwritable_folder(courant, ranks):
    refuse(courant, WAVE, ["cannot write to", "case.toml/out"], "-o", "case.toml/out", ranks=ranks)


def test_results_of_an_unknown_case_are_not_resumed(courant):
    refuse(courant, WAVE, ["cannot resume"], "--resume")


def test_a_grid_too_small_for_the_ranks(courant):
    refuse(courant, changed("[32]", "[2]"), ["too small for 3 ranks", "1 rank."], ranks=3)


def test_a_bad_case_makes_no_folder(courant):
    courant.run(courant.write_case(WAVE + "dt = 0.5"), status=2)
    assert not (courant.directory / "case.out").exists()


@pytest.mark.parametrize("saved", [
    WAVE.replace("\n", "\r\n").encode("utf-8-sig"),
    WAVE.encode("utf-16"),
    "# caf\u00e9\n".encode("latin-1") + "# \u6fc0\u6ce2\n".encode("gbk") + WAVE.encode(),
], ids=["mark and CRLF", "UTF-16", "Latin-1 and GBK comments"])
def test_other_encodings_are_read_rightly(courant, saved):
    (courant.directory / "saved.toml").write_bytes(saved)
    plain = courant.json("check", courant.write_case(WAVE))
    assert courant.json("check", "saved.toml") == plain


@pytest.mark.parametrize("old, new", [
    ("x - t", "x \u2212 t"), ("0.2*", "0.2\u00d7"), ("pi*", "\u03c0*"),
], ids=["minus", "times", "pi"])
def test_pasted_characters_in_formulas_have_their_meanings(courant, old, new):
    courant.run(courant.write_case(changed(old, new)))
    courant.run(courant.write_case(WAVE), "-o", "plain")
    assert courant.history() == courant.history("plain")


def test_curly_quotes_are_named(courant):
    case = courant.write_case(changed('"euler"', "\u201ceuler\u201d"))
    assert "\u201c" in courant.run(case, status=2).stderr
