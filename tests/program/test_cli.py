"""The command line: usage, the commands that print, and how the program starts and fails."""

import json
import math
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

PNG = b"\x89PNG"


def test_help_names_every_command_and_each_has_its_own(courant):
    overview = courant("--help").stdout
    for command in ("run", "check", "examples", "schemes", "converge", "plot"):
        assert f"\n  {command} " in overview
        assert f"courant {command}" in courant(command, "--help").stdout


def test_only_one_rank_prints(courant):
    assert courant("--version", ranks=3).stdout.count("courant ") == 1


@pytest.mark.parametrize("words, message", [
    ([], "a command is needed"),
    (["rnu"], 'did you mean "run"?'),
    (["examples", "kelvin-helmholz"], 'did you mean "kelvin-helmholtz"?'),
    (["schemes", "eular"], 'did you mean "euler"?'),
    (["run"], "CASE is required"),
    (["run", "absent.toml"], "absent.toml"),
    (["run", "sod.toml", "extra"], 'unexpected word "extra"'),
    (["run", "sod.toml", "--resum"], 'did you mean "--resume"?'),
    (["run", "sod.toml", "--set"], "--set"),
    (["run", "sod.toml", "--force=false"], "force"),
    (["run", "sod.toml", "--force", "--resume"], "give only one"),
    (["run", "sod.toml", "-o", "a", "-o", "b"], "--output"),
    (["run", "sod.toml", "-o", ""], "--output is empty"),
    (["run", "sod.toml", "--wall-time", "soon"], "--wall-time takes"),
    (["run", "sod.toml", "--", "-a", 'b "c'], "PETSc cannot take the double quote"),
    (["run", "sod.toml", "--set", "grid.coordinates=polar"], "is not an axis"),
    (["run", "sod.toml", "--set", "grid.region=x<1"], "the gas fills the whole box"),
    (["check", "sod.toml", "--ranks", "0"], "--ranks takes"),
    (["check", "sod.toml", "--ranks", "99999999999"], "--ranks takes"),
    (["check", "sod.toml", "--ranks", "1000"], "1000 ranks"),
])
def test_bad_usage_is_named_and_writes_nothing(courant, words, message):
    courant.example("sod")
    result = courant(*words, status=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert [path.name for path in courant.directory.iterdir()] == ["sod.toml"]


def test_an_error_on_all_ranks_is_printed_once(courant):
    result = courant.run(courant.example("sod"), settings=["equation.gama=2"], ranks=3, status=2)
    assert result.stderr.count('did you mean "gamma"?') == 1
    assert "MPI_ABORT" not in result.stderr


def test_an_error_on_the_last_rank_alone_ends_the_job(courant):
    spoil_last_rank = '[ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} = 2 ] && set -- "$@" --oops; exec "$@"'
    result = courant.run(courant.example("sod"), ranks=3, status=2, timeout=30,
                         launcher=["sh", "-c", spoil_last_rank, "sh"])
    assert result.stderr.count('unknown option "--oops"') == 1


def test_a_full_standard_output_is_a_file_failure(courant):
    result = courant("examples", "sod", status=4, launcher=["sh", "-c", '"$@" >/dev/full', "sh"])
    assert "standard output" in result.stderr


def test_check_prints_a_case_with_overrides_and_defaults(courant):
    text = courant("check", "--set", "grid.cells=[64]", "--set", "scheme.flux=roe",
                   courant.example("sod"), "--unset", "equation.gamma").stdout
    case = tomllib.loads(text)
    assert case["grid"]["cells"] == [64]
    assert case["scheme"]["flux"] == "roe"
    assert case["scheme"]["limiter"] == "mc"
    assert "memory" in text
    assert [path.name for path in courant.directory.iterdir()] == ["sod.toml"]


def test_check_plans_a_grid_beyond_32_bits_without_allocating(courant):
    plan = courant.json("check", courant.example("blast"), "--ranks", 512,
                        "--set", "grid.cells=[4096,4096,4096]")
    assert plan["cells"] == [4096] * 3
    assert math.prod(plan["rank_grid"]) == 512
    assert math.prod(plan["largest_block"]) == 4096**3 / 512
    assert 5 * 8 <= plan["memory_bytes"] / 4096**3 <= 130


def has_short_indices():
    found = subprocess.run(["pkg-config", "--variable=includedir", "PETSc"],
                           capture_output=True, text=True)
    header = Path(found.stdout.strip()) / "petscconf.h"
    if not header.exists():
        pytest.skip("pkg-config does not know how PETSc was configured")
    return "#define PETSC_USE_64BIT_INDICES" not in header.read_text("utf-8")


@pytest.mark.parametrize("name, settings, uses_petsc", [
    ("blast", [], False),
    ("two-materials", [], True),
    ("poisson-3d", [], True),
    ("poisson-3d", ["--set", "solver.method=fmg"], False),
])
def test_check_plans_a_trillion_cells_and_warns_of_short_indices(
        courant, name, settings, uses_petsc):
    case = courant.example(name)
    assert courant("check", case, *settings).stderr == ""
    result = courant("check", case, *settings, "--set", "grid.cells=[10000,10000,10000]",
                     "--ranks", 100000, "--json")
    assert sorted(json.loads(result.stdout)["rank_grid"]) == [40, 50, 50]
    assert ("--with-64-bit-indices" in result.stderr) == (uses_petsc and has_short_indices())


def test_schemes_lists_the_same_in_text_and_json(courant):
    schemes = courant.json("schemes", "Euler")
    assert schemes[0]["name"] == "muscl-hancock"
    assert schemes[0]["options"]["flux"][0] == "hllc-damped"
    text = courant("schemes").stdout
    assert courant.json("schemes", "Poisson") == courant.json("schemes", "elliptic")
    for scheme in schemes:
        assert scheme["equation"] == "euler"
        assert f"{scheme['name']} (euler): order {scheme['order']}" in text
        assert scheme["reference"] in text


def test_plot_draws_once_and_imports_nothing_from_the_working_directory(courant):
    courant.run(courant.example("sod"), "-o", "a $(b) c")
    for module in ("courant", "h5py", "runpy"):
        (courant.directory / f"{module}.py").write_text("open('imported', 'w')")
    picture, = courant("plot", "a $(b) c", ranks=2).stdout.splitlines()
    assert (courant.directory / picture).read_bytes().startswith(PNG)
    assert not (courant.directory / "imported").exists()


def test_plot_uses_the_python_that_is_asked_for(courant):
    courant.environment["COURANT_PYTHON"] = sys.executable
    assert "--slice" in courant("plot", "--help").stdout
    courant.environment["COURANT_PYTHON"] = "absent-python"
    assert 'cannot start "absent-python"' in courant("plot", "--help", status=2).stderr


def test_a_cpu_without_the_instructions_is_told_so(courant):
    """Valgrind's virtual CPU has no AVX-512."""
    if not shutil.which("valgrind"):
        pytest.skip("needs valgrind")
    code = subprocess.run(["objdump", "-d", courant.program], capture_output=True, check=True)
    if b"%zmm" not in code.stdout:
        pytest.skip("this build does not use AVX-512")
    if b"__asan_" in code.stdout:
        pytest.skip("Valgrind cannot run a program built with AddressSanitizer")
    result = courant("--version", status=2, launcher=["valgrind", "-q", "--tool=none"])
    assert "lacks avx512f" in result.stderr
    assert "COURANT_ARCH" in result.stderr
