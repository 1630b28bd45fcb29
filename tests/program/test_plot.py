"""`courant plot`: what it reads, what it draws and where the pictures go."""

import importlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from run_cases import DISC

PACKAGE = Path(__file__).resolve().parents[2] / "src/python"

EDGES = {"x": np.array([0, 1, 3, 7.0]), "y": np.array([0, 1, 2.0]), "z": np.arange(6.0)}


def write_snapshot(path, axes, time=0.5, title="Plain"):
    """rho = x + 10y + 100z, and u, which has both signs and one NaN."""
    centres = {name: (EDGES[name][:-1] + EDGES[name][1:]) / 2 for name in axes}
    coordinates = np.meshgrid(*reversed(centres.values()), indexing="ij")
    rho = sum(10**power * values for power, values in enumerate(reversed(coordinates)))
    u = coordinates[-1] - 1
    u.flat[1] = np.nan
    with h5py.File(path, "w") as file:
        file.attrs.update(format=1, time=time, step=1, case=f"title = '{title}'")
        file.update({**centres, "rho": rho, "u": u})
        for dimension, name in enumerate(reversed(axes)):
            file[f"corners/{name}"] = EDGES[name]
            file[name].make_scale(name)
            for field in ("rho", "u"):
                file[field].dims[dimension].attach_scale(file[name])


@pytest.fixture
def plot(tmp_path, monkeypatch):
    """Runs the command in this process, and returns the figures that it saved."""
    monkeypatch.syspath_prepend(PACKAGE)
    monkeypatch.chdir(tmp_path)
    figures = []
    save = Figure.savefig

    def record(figure, *arguments, **options):
        figures.append(figure)
        save(figure, *arguments, **options)

    def run(*words, status=0):
        figures.clear()
        assert importlib.import_module("courant.plot").main(words) == status
        return figures

    monkeypatch.setattr(Figure, "savefig", record)
    return run


def test_the_program_draws_a_run(courant):
    courant.run(courant.example("sod"), settings=["grid.cells=[32]"])
    assert courant("plot", "sod.out").stdout == "sod.out/final.png\n"
    assert imread(courant.directory / "sod.out/final.png").std() > 0
    assert "usage: courant plot" in courant("plot", "--help").stdout
    assert '"rho"?' in courant("plot", "sod.out", "--field", "roh", status=2).stderr


def test_a_line_plot_has_the_exact_solution(courant, plot):
    courant.run(courant.example("sod"), settings=["grid.cells=[32]"])
    [panel] = plot("sod.out", "--field", "rho")[0].axes
    computed, exact = panel.lines
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("x", "rho")
    assert list(computed.get_ydata()) == list(courant.fields("sod.out")["rho"])
    assert exact.get_label() == "exact"
    assert exact.get_ydata()[[0, -1]] == pytest.approx([1, 0.125])


def test_a_polar_grid_is_a_closed_disc_with_no_time(courant, plot):
    courant.run(courant.write_case(DISC))
    [figure] = plot("case.out")
    [panel] = figure.axes
    corners = np.asarray(panel.collections[0].get_coordinates())
    assert corners[0] == pytest.approx(corners[-1])
    assert np.hypot(*corners[:, -1].T) == pytest.approx(2)
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("x", "y")
    assert [text.get_text() for text in figure.texts] == ["Disc"]
    assert plot("case.out", "--slice", "theta=0")[0].axes[0].get_xlabel() == "r"


def test_a_mode_has_its_eigenvalue_and_is_blank_outside_the_region(courant, plot):
    courant.run(courant.write_case("""
        grid = { x = [-1, 1], y = [-1, 1], cells = 16, region = "x^2 + y^2 < 1" }
        equation = { type = "eigenvalue", count = 2 }
        boundary.region = 0
        """))
    [panel] = plot("case.out", "--field", "mode_2")[0].axes
    assert panel.get_title() == f"eigenvalue {courant.summary()['eigenvalues'][1]:.7g}"
    blank = panel.collections[0].get_array().mask.reshape(17, 17)
    assert blank[0, 0] and not blank[8, 8]

    (courant.directory / "case.out/summary.json").unlink()
    assert plot("case.out", "--field", "mode_2")[0].axes[0].get_title() == ""


def test_maps_are_on_true_coordinates_with_fitting_colours(plot, capsys):
    write_snapshot("final.h5", "xy")
    density, velocity = (figure.axes[0].collections[0] for figure in plot("."))
    assert capsys.readouterr().out.split() == ["final_rho.png", "final_u.png"]
    assert list(density.get_coordinates()[0, :, 0]) == [0, 1, 3, 7]
    assert density.axes.get_box_aspect() == pytest.approx(2 / 7)
    assert density.colorbar.ax.get_ylabel() == "rho"
    assert density.get_clim() == (5.5, 20)
    assert velocity.get_clim() == (-4, 4)
    assert list(np.flatnonzero(velocity.get_array().mask)) == [1]


@pytest.mark.parametrize("words, labels, first_row", [
    ((), ("x", "y"), [255.5, 257, 260]),
    (("--slice", "z=5"), ("x", "y"), [455.5, 457, 460]),
    (("--slice", "x=3.1"), ("y", "z"), [60, 70]),
])
def test_slices(plot, words, labels, first_row):
    write_snapshot("final.h5", "xyz")
    [panel] = plot("final.h5", "--field", "rho", *words)[0].axes
    assert (panel.get_xlabel(), panel.get_ylabel()) == labels
    assert list(panel.collections[0].get_array().flat[:len(first_row)]) == first_row


def test_a_folder_means_its_newest_snapshot_and_titles_stay_text(plot):
    write_snapshot("snapshot_99999.h5", "x", time=1)
    write_snapshot("snapshot_100000.h5", "x", time=2, title=r"$a^$ & \b")
    [figure] = plot(".")
    assert figure.texts[0].get_text() == "$a^$ & \\b\nt = 2"


def test_output_names_a_file_or_a_folder(plot):
    write_snapshot("final.h5", "xy")
    assert len(plot(".", "-o", "both.pdf")[0].axes) == 2
    assert Path("both.pdf").read_bytes().startswith(b"%PDF")
    plot(".", "--field", "u", "-o", "new/folder")
    assert Path("new/folder/final_u.png").exists()


@pytest.mark.parametrize("words, status, message", [
    ("final.h5 --field Rho", 2, 'did you mean "rho"?'),
    ("final.h5 --slice z=1", 2, 'unknown axis "z"'),
    ("final.h5 --slice y=9", 2, "outside the grid"),
    ("final.h5 --slice y", 2, "AXIS=VALUE"),
    ("final.h5 --slice x=1 --slice y=1", 2, "nothing to draw"),
    ("final.h5 -o picture.doc", 2, '".doc"'),
    ("final.h5 --feild u", 2, "--feild"),
    ("absent.h5", 2, "No such file"),
    ("torn.h5", 2, "cannot read torn.h5"),
    ("other.h5", 2, "not a snapshot"),
    ("empty", 2, "no snapshot"),
    ("final.h5 -o final.h5/picture.png", 4, "cannot write"),
])
def test_a_mistake_gets_one_line(plot, capsys, words, status, message):
    write_snapshot("final.h5", "xy")
    Path("torn.h5").write_bytes(Path("final.h5").read_bytes()[:1000])
    h5py.File("other.h5", "w").close()
    Path("empty").mkdir()
    plot(*words.split(), status=status)
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
