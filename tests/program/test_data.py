"""`[data]`: fields and tables as variables. Linear data must act as the formula they sample."""

import shutil

import h5py
import numpy as np
import pytest

from run_cases import contents

HEAT = """
    [grid]
    x = [0, 1]
    y = [0, 2]
    cells = [12, 10]
    [equation]
    type = "heat"
    [initial]
    u = "k"
    [boundary]
    all = "neumann"
    [time]
    dt = 0.001
    end = 0.01
"""
FIELD = '[data]\nk = { file = "rock.h5", dataset = "k" }\n'
TABLE = '[data]\nk = { file = "gauge.csv", column = "level" }\n'
AT_START = ["--unset", "time.end", "--set", "time.steps=0"]
X, Y = np.linspace(0, 1, 6) ** 2, np.linspace(0, 2, 4)


def rock(x, y):
    return 2 + x + 0.5 * y + x * y


def write_field(courant, values, file="rock.h5", **axes):
    with h5py.File(courant.directory / file, "w") as data:
        data["k"] = values
        for name, positions in axes.items():
            data[name] = positions


def write_rock(courant, file="rock.h5"):
    write_field(courant, rock(X, Y[:, None]), file, x=X, y=Y)


def write_table(courant, variable, rows):
    lines = [f"{variable},level", *(f"{a!r},{b!r}" for a, b in rows)]
    (courant.directory / "gauge.csv").write_text("\n".join(lines) + "\n")


def start_of(courant, text=HEAT + FIELD, settings=(), **options):
    courant.run(courant.write_case(text), "--force", *AT_START, settings=settings, **options)
    return courant.fields()


GRID = "grid = { x = [0, 1], y = [0, 2], cells = [16, 12] }\n"
BRIEFLY = "time = { dt = 0.001, end = 0.005 }\n"
EQUATIONS = {
    "elliptic": """
        equation = { type = "elliptic", diffusivity = "k*(1 + u^2/9)", manufactured = true }
        exact = { u = "sin(x + y)" }
        boundary = { all = "exact" }""",
    "heat": BRIEFLY + """
        equation = { type = "heat", capacity = "k", source = "level*k", velocity = ["k", 0] }
        initial = { u = "k" }
        boundary = { all = { type = "robin", coefficient = "k", value = "level" } }""",
    "wave": BRIEFLY + """
        equation = { type = "wave", speed = "k" }
        initial = { u = "k" }
        boundary = { all = { type = "dirichlet", value = "k*level" } }""",
    "conservation-law": BRIEFLY + """
        equation = { type = "conservation-law", flux = ["level*u^2", "k*u"] }
        scheme = { limiter = "mc" }
        initial = { u = "k" }
        boundary = { all = { type = "dirichlet", value = "k" } }""",
    "euler": BRIEFLY + """
        equation = { type = "euler", gravity = [0, "-k"] }
        initial = { rho = "k", p = "k" }
        boundary = { all = "wall", x_min = { type = "inflow", rho = "k", u = "level", p = 2 } }""",
    "navier-stokes": BRIEFLY + """
        equation = { type = "navier-stokes", reynolds = 10, source = "k" }
        boundary = { all = "wall", y_max = { type = "wall", u = "level" } }""",
}


@pytest.mark.parametrize("equation", EQUATIONS)
def test_data_act_as_the_formulas_that_they_sample(courant, equation):
    write_rock(courant)
    write_table(courant, "t", [(t, 1 + 20 * t) for t in (0, 0.0013, 0.005)])
    case = GRID + EQUATIONS[equation] + "\n"
    formulas = 'parameters = { k = "2 + x + 0.5*y + x*y", level = "1 + 20*t" }'
    courant.run(courant.write_case(case + formulas, "formulas.toml"))
    courant.run(courant.write_case(case + FIELD + 'level = { file = "gauge.csv" }'))
    for name, values in courant.fields("formulas.out").items():
        np.testing.assert_allclose(courant.fields()[name], values, rtol=1e-8, atol=1e-8)


def test_a_rough_field_of_many_tiles_is_interpolated_alike_on_any_ranks(courant):
    axes = {"x": np.linspace(0, 1, 70) ** 2, "y": np.linspace(0, 2, 20), "z": np.linspace(1, 0, 18)}
    values = np.random.default_rng(1).random((18, 20, 70))
    write_field(courant, values, **axes)
    settings = ["grid.z=[0,1]", "grid.cells=[12,10,9]"]
    found = start_of(courant, settings=settings)
    for axis, name in enumerate("zyx"):
        order = np.argsort(axes[name])
        values = np.apply_along_axis(
            lambda line: np.interp(found[name], axes[name][order], line[order]), axis, values)
    np.testing.assert_allclose(found["u"], values, atol=1e-13)
    np.testing.assert_array_equal(start_of(courant, settings=settings, ranks=3)["u"], found["u"])


def test_tiles_that_were_dropped_are_read_again(courant):
    """Each row of the grid crosses 1100 tiles, and 1024 are kept."""
    x = np.linspace(0, 1, 1100 * 256)
    values = np.random.default_rng(2).random(x.size)
    write_field(courant, [values, 3 * values], x=x, y=[0, 2])
    found = start_of(courant, settings=["grid.cells=[1500,4]"])
    expected = np.interp(found["x"], x, values) * (1 + found["y"][:, None])
    np.testing.assert_allclose(found["u"], expected, atol=1e-13)


def test_a_large_field_is_not_kept_whole(courant):
    """The grid touches each tile of a field of 1 GiB, which takes no room on the disk."""
    ny, nx = 64 * 64, 128 * 256
    with h5py.File(courant.directory / "rock.h5", "w") as data:
        data.create_dataset("k", (ny, nx), "f8", chunks=(64, 256), fillvalue=7)
        data["x"], data["y"] = np.linspace(0, 1, nx), np.linspace(0, 2, ny)
    peaks = []
    for cells in ("4", "[128,64]"):
        found = start_of(courant, settings=["grid.centering=cell", f"grid.cells={cells}"])
        assert (found["u"] == 7).all()
        peaks.append(courant.summary()["peak_memory_bytes"])
    # 128 MiB of tiles, and room for what a sanitizer holds back of freed ones.
    assert peaks[1] - peaks[0] < 600 * 2**20


def test_dimension_scales_name_the_axes_in_any_order(courant):
    with h5py.File(courant.directory / "rock.h5", "w") as data:
        data["k"] = rock(X[:, None], Y).astype("float32")
        for axis, (name, positions) in enumerate({"x": X, "y": Y}.items()):
            data[name] = positions
            data[name].make_scale(name)
            data["k"].dims[axis].attach_scale(data[name])
    found = start_of(courant)
    np.testing.assert_allclose(found["u"], rock(found["x"], found["y"][:, None]), rtol=1e-6)


@pytest.mark.parametrize("mark", ["_FillValue", "missing_value"])
def test_a_field_packed_as_in_netcdf_is_unpacked(courant, mark):
    write_field(courant, np.array([100, 300, -999], "int16"), x=[0, 1, 2])
    with h5py.File(courant.directory / "rock.h5", "a") as data:
        data["k"].attrs.update({"scale_factor": [0.01], "add_offset": [5.0], mark: [-999]})
    found = start_of(courant)
    np.testing.assert_allclose(found["u"][0], 6 + 2 * found["x"])
    refusal = courant.run("case.toml", "--force", settings=["grid.x=[0,2]"], status=2)
    assert '"k" in rock.h5 is NaN at x = 2' in refusal.stderr


def test_a_field_may_lack_axes(courant):
    write_field(courant, 3 * Y, x=X, y=Y)
    found = start_of(courant)
    np.testing.assert_allclose(found["u"], 3 * found["y"][:, None] + 0 * found["x"], atol=1e-14)


def test_a_cartesian_field_serves_a_polar_grid(courant):
    write_rock(courant)
    polar = 'grid={ coordinates = "polar", r = [0.5, 1], theta = [0, "pi/2"], cells = 8 }'
    found = start_of(courant, settings=[polar])
    r, theta = found["r"], found["theta"][:, None]
    np.testing.assert_allclose(found["u"], rock(r * np.cos(theta), r * np.sin(theta)), rtol=1e-13)


def test_a_coarse_result_starts_a_fine_run(courant):
    stretched = ["grid.centering=cell", 'grid.x={ range = [0, 1], map = "(3*s - s^2)/2" }']
    coarse = courant.write_case(HEAT + '[parameters]\nk = "2 + x + 0.5*y + x*y"', "coarse.toml")
    courant.run(coarse, *AT_START, settings=[*stretched, "grid.cells=4"])
    found = start_of(courant, settings=['data.k={ file = "coarse.out/final.h5", dataset = "u" }'])
    np.testing.assert_allclose(found["u"], rock(found["x"], found["y"][:, None]), rtol=1e-13)


def test_outer_cells_neither_overshoot_a_jump_nor_turn_negative(courant):
    write_field(courant, [0.1, 5, 10, 10, 10, 90], x=(np.arange(6) + 0.5) / 6)
    assert list(start_of(courant)["u"][0, [0, -1]]) == [0.1, 90]


def test_data_that_fill_a_period_repeat(courant):
    x, values = np.arange(4) / 4, [1, 5, 2, 7]
    write_field(courant, values, x=x)
    found = start_of(courant, settings=["boundary.x=periodic"])
    np.testing.assert_allclose(found["u"][0], np.interp(found["x"], x, values, period=1))


def test_a_manufactured_source_sees_the_curvature_of_data(courant):
    write_table(courant, "x", [(i / 400, (i / 400) ** 2) for i in range(401)])
    courant.run(courant.write_case("""
        grid = { x = [0, 1], cells = 8 }
        equation = { type = "elliptic", manufactured = true }
        exact = { u = "k" }
        boundary = { all = "exact" }
        data = { k = { file = "gauge.csv" } }"""))
    assert courant.summary()["errors"]["u"]["linf"] < 1e-9


def test_a_table_that_ends_too_soon_is_refused_before_the_first_step(courant):
    write_table(courant, "t", [(0, 1), (0.002, 2), (0.004, 3)])
    case = courant.write_case(HEAT + TABLE)
    message = courant.run(case, settings=["equation.source=k"], status=2).stderr
    assert 'equation.source needs "k" at t = 0.01' in message
    assert "gauge.csv covers t from 0 (line 2) to 0.004 (line 4)" in message
    assert not (courant.directory / "case.out").exists()
    courant.run(case, settings=["equation.source=if(t < 0.004, k, 0)"])


def test_a_table_that_runs_out_on_the_way_is_named(courant):
    write_table(courant, "t", [(0, 1), (0.004, 3)])
    settings = ["equation.source=k", "time.steps=8"]
    message = courant.run(courant.write_case(HEAT + TABLE), settings=settings, status=3).stderr
    assert "gauge.csv covers t from 0 (line 2) to 0.004 (line 3), not 0.00" in message


ONES = np.ones((4, 6))


@pytest.mark.parametrize("values, axes, setting, message", [
    (ONES, {"x": X, "y": Y}, "data.k.file=none.h5", "cannot read none.h5: No such file"),
    (ONES, {"x": X, "y": Y}, "data.k.file=case.toml", "cannot read case.toml"),
    (ONES, {"x": X, "y": Y}, "data.k.dataset=K", 'no dataset "K"; did you mean "k"?'),
    (ONES, {"x": X, "y": Y}, "data.k.column=k", "not both"),
    (ONES, {"x": X, "y": Y}, "parameters.k=1", "data.k would shadow the parameter"),
    (ONES, {"x": X, "y": Y}, 'data.u={ file = "rock.h5", dataset = "k" }', "shadow the field"),
    (ONES, {"x": X, "y": Y}, "grid.y=[0,3]", '"k" in rock.h5 covers y from -0.3333333 to 2.333333'),
    (ONES.T, {"x": X, "y": Y}, None, '"x" holds 6 positions, but "k" has 4 values'),
    (ONES, {"x": X}, None, '"k" needs 2 lists of positions'),
    (ONES, {"x": X, "z": Y}, None, 'varies with "z", but this case has only x, y and t'),
    (ONES, {"x": X, "y": [0, 2, 1, 3]}, None, "rise or fall, but entry 3 is 1"),
    (np.ones((2, 2, 2, 2)), {}, None, '"k" has 4 axes'),
    ([b"a", b"b"], {"x": [0, 1]}, None, '"k" gives no numbers'),
    ([1, np.nan, 1], {"x": [0, 0.5, 1]}, None, '"k" in rock.h5 is NaN at x = 0.5'),
])
def test_bad_data_are_refused(courant, values, axes, setting, message):
    write_field(courant, values, **axes)
    case = courant.write_case(HEAT + FIELD)
    assert message in courant.run(case, settings=[setting] if setting else [], status=2).stderr
    assert not (courant.directory / "case.out").exists()


def test_a_run_resumes_and_repeats_after_its_project_has_moved(courant):
    (courant.directory / "old/cases").mkdir(parents=True)
    write_rock(courant, "old/cases/rock.h5")
    courant.write_case(HEAT + FIELD, "old/cases/case.toml")
    settings = ["equation.diffusivity=k"]
    courant.run("old/cases/case.toml", "-o", "old/out", settings=[*settings, "time.end=0.004"])
    shutil.move(courant.directory / "old", courant.directory / "new")
    courant.run("new/cases/case.toml", "-o", "new/out", "--resume", settings=settings)
    assert 'file = "../cases/rock.h5"' in (courant.directory / "new/out/resolved.toml").read_text()
    courant.run("new/out/resolved.toml", "-o", "again")
    np.testing.assert_array_equal(courant.fields("again")["u"], courant.fields("new/out")["u"])

    write_rock(courant, "new/cases/other.h5")
    refusal = courant.run("new/cases/case.toml", "-o", "new/out", "--resume", status=2,
                          settings=[*settings, "data.k.file=other.h5"])
    assert "a change to data.k.file" in refusal.stderr


def test_results_can_be_sampled_without_the_data(courant):
    write_rock(courant)
    start_of(courant)
    (courant.directory / "rock.h5").unlink()
    row = courant("sample", "case.out", "--at", "0.5,1").stdout.splitlines()[-1]
    assert float(row.split(",")[-1]) == pytest.approx(rock(0.5, 1))


def test_a_run_does_not_replace_its_own_input(courant):
    write_rock(courant)
    before = start_of(courant)
    (courant.directory / "link.h5").symlink_to("case.out/final.h5")
    settings = ['data.k={ file = "link.h5", dataset = "u" }']
    message = courant.run("case.toml", "--force", settings=settings, status=2).stderr
    assert "data.k reads case.out/final.h5, which this run would replace" in message
    np.testing.assert_array_equal(courant.fields()["u"], before["u"])


@pytest.mark.parametrize("command, file, ranks", [
    ("converge", "extrapolated.h5", 2),
    ("converge", "extrapolated.h5.tmp", 1),
    ("run", "final.h5.tmp", 1),
])
def test_force_spares_the_data_in_the_output_folder(courant, command, file, ranks):
    folder = courant.directory / "out"
    folder.mkdir()
    write_rock(courant, f"out/{file}")
    before = contents(folder)
    refusal = courant(command, courant.write_case(HEAT + FIELD), "-o", "out", "--force",
                      "--set", f"data.k.file=out/{file}", ranks=ranks, status=2)
    assert f"data.k reads out/{file}, which this run would replace" in refusal.stderr
    assert contents(folder) == before


def test_a_study_may_share_a_folder_with_the_result_that_it_starts_from(courant):
    write_rock(courant)
    before = start_of(courant)
    courant("converge", "case.toml", "-o", "case.out",
            "--set", 'data.k={ file = "case.out/final.h5", dataset = "u" }')
    np.testing.assert_array_equal(courant.fields()["u"], before["u"])
    assert 'file = "final.h5"' in courant.attributes(file="extrapolated.h5")["case"]


@pytest.mark.parametrize("start", [1e-17, 0.01, -1.01])
def test_a_mesh_from_a_file_goes_on_across_zero(courant, start):
    """The scheme is exact for a linear density in a uniform stream, if the ghosts lie right."""
    xi = np.linspace(0, 1, 9)
    with h5py.File(courant.directory / "mesh.h5", "w") as file:
        file["xi"], file["nodes"] = xi, start + xi
    courant.run(courant.write_case("""
        data.nodes = { file = "mesh.h5", dataset = "nodes" }
        grid = { mapping = ["nodes", "eta"], cells = [8, 4] }
        equation.type = "euler"
        exact = { rho = "3 + x - t", u = 1, v = 0, p = 1 }
        boundary.all = "exact"
        time.end = 0.2
    """))
    assert courant.summary()["errors"]["rho"]["linf"] < 1e-12
