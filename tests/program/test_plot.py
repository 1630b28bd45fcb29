"""`courant plot`: what it reads, what it draws and where the pictures go."""

import importlib
import weakref
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from PIL import Image, ImageSequence

from run_cases import DISC, PACKAGE

EDGES = {"x": np.array([0, 1, 3, 7.0]), "y": np.array([0, 1, 2.0]), "z": np.arange(6.0)}

HISTORY = """\
step,time,dt,total_u,min_u,max_u,min_v,max_v,probe1_u,probe2_u
0,0,0,7,-1,1,0,0,0.25,0.5
1,0.5,0.5,7,-2,2,0,0,0.75,nan
2,0.6"""


def write_snapshot(path, axes, time=0.5, title="Plain", offset=0):
    """rho = offset + x + 10y + 100z, and u, which has both signs and one NaN."""
    centres = {name: (EDGES[name][:-1] + EDGES[name][1:]) / 2 for name in axes}
    coordinates = np.meshgrid(*reversed(centres.values()), indexing="ij")
    rho = sum(10**power * values for power, values in enumerate(reversed(coordinates)))
    u = coordinates[-1] - 1
    u.flat[1] = np.nan
    with h5py.File(path, "w") as file:
        file.attrs.update(format=1, time=time, step=1, case=f"title = '{title}'")
        file.update({**centres, "rho": offset + rho, "u": u})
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


def test_moving_cells_get_no_panel_of_their_position_unless_asked(courant, plot):
    courant.run(courant.example("piston"), settings=["grid.cells=[16]"])
    assert [panel.get_ylabel() for panel in plot("piston.out")[0].axes] == ["rho", "u", "p"]
    assert plot("piston.out", "--field", "position")[0].axes[0].get_ylabel() == "position"


def test_an_interrupted_plot_leaves_the_old_picture(plot, monkeypatch):
    def interrupt(figure, file, **options):
        file.write(b"half")
        file.flush()
        assert Path("final.png").read_bytes() == b"old"
        raise KeyboardInterrupt

    write_snapshot("final.h5", "x")
    Path("final.png").write_bytes(b"old")
    monkeypatch.setattr(Figure, "savefig", interrupt)
    with pytest.raises(KeyboardInterrupt):
        plot(".")
    assert sorted(path.name for path in Path().iterdir()) == ["final.h5", "final.png"]


def legend(panel):
    return [text.get_text() for text in panel.get_legend().texts]


def test_compared_lines_share_a_panel_and_the_finest_exact_solution(courant, plot):
    for cells in (32, 16):
        courant.run(courant.example("sod"), "-o", f"_{cells}", settings=[f"grid.cells={cells}"])
    [panel] = plot("_32", "--field", "rho", "_16")[0].axes
    assert [len(line.get_xdata()) for line in panel.lines] == [32, 16, 32]
    assert legend(panel) == ["_32", "_16", "exact"]
    assert Path("_32/comparison.png").exists()


def test_compared_maps_stand_side_by_side_on_one_scale(plot, capsys):
    write_snapshot("a.h5", "xy", time=1)
    write_snapshot("b.h5", "xy", time=2, offset=100)
    left, right = plot("a.h5", "b.h5")[0].axes
    assert capsys.readouterr().out.split() == ["comparison_rho.png", "comparison_u.png"]
    assert left.get_position().x1 < right.get_position().x0
    assert left.collections[0].get_clim() == right.collections[0].get_clim() == (5.5, 120)
    assert [left.get_title(), right.get_title()] == ["a.h5,  t = 1", "b.h5,  t = 2"]


def test_a_history_groups_its_columns_and_skips_an_unfinished_row(plot, capsys):
    Path("history.csv").write_text(HISTORY)
    panels = {panel.get_ylabel(): panel for panel in plot("history.csv")[0].axes}
    assert capsys.readouterr().out == "history.png\n"
    assert list(panels) == ["dt", "total_u", "extremes of u", "extremes of v", "u at the probes"]
    probes = panels["u at the probes"]
    assert legend(probes) == ["probe1", "probe2"]
    assert probes.lines[0].get_xydata().tolist() == [[0, 0.25], [0.5, 0.75]]
    chosen = plot(".", "--history", "--field", "v", "--field", "max_u")[0].axes
    assert [legend(panel) for panel in chosen] == [["max"], ["min", "max"]]


def test_a_history_has_gaps_where_a_resumed_run_lacked_a_probe(courant, plot):
    case = courant.example("sod")
    for steps, probes in enumerate(["[0.1]", "[0.1, 0.9]", "[0.1]"], start=1):
        courant.run(case, "--resume",
                    settings=["grid.cells=16", f"time.steps={steps}", f"output.probes={probes}"])
    [panel] = plot("sod.out", "--history", "--field", "probe2_rho")[0].axes
    np.testing.assert_allclose(panel.lines[0].get_ydata(), [np.nan, np.nan, 0.125, np.nan])


def test_compared_histories_have_a_colour_for_each_run(courant, plot):
    courant.run(courant.example("sod"), settings=["grid.cells=16"])
    Path("other.csv").write_text(HISTORY)
    [panel] = plot("sod.out", "other.csv", "--field", "max_u")[0].axes
    assert [list(line.get_ydata()) for line in panel.lines] == [
        courant.history("sod.out")["max_u"], [1, 2]]
    assert [line.get_color() for line in panel.lines] == ["C0", "C1"]
    assert legend(panel) == ["sod.out", "other.csv"]
    assert Path("sod.out/comparison-history.png").exists()


def test_an_animation_has_each_time_once_on_one_colour_scale(plot):
    for number, name in enumerate(["snapshot_00000", "snapshot_00001", "snapshot_00002"]):
        write_snapshot(f"{name}.h5", "xy", time=number, offset=1e4 * number)
    write_snapshot("final.h5", "xy", time=2, offset=2e4)
    plot(".", "--animate", "--field", "rho")
    with Image.open("animation_rho.gif") as movie:
        middle = (movie.width // 2, movie.height // 2)
        colours = [frame.convert("RGB").getpixel(middle) for frame in ImageSequence.Iterator(movie)]
    viridis = [(68, 1, 84), (33, 145, 140), (253, 231, 37)]
    np.testing.assert_allclose(colours, viridis, atol=8)


def test_animated_runs_meet_at_common_times_and_old_frames_are_freed(plot, monkeypatch):
    for folder, interval, count in (("a", 0.1, 10), ("b", 0.3, 4)):
        Path(folder).mkdir()
        for number in range(count):
            write_snapshot(f"{folder}/snapshot_{number:05}.h5", "x", number * interval,
                           offset=number)
    animation = importlib.import_module("courant.animation")
    draw, alive, frames = animation.draw_views, weakref.WeakSet(), []

    def record(*arguments):
        assert len(alive) <= 1
        alive.add(figure := draw(*arguments))
        frames.append((figure.texts[0].get_text().split()[-1], figure.axes[0].get_ylim()))
        return figure

    monkeypatch.setattr(animation, "draw_views", record)
    plot("a", "b", "--animate", "--field", "rho")
    times, limits = zip(*frames)
    assert times == ("0", "0.3", "0.6", "0.9")
    [(low, high)] = set(limits)
    assert low < 0.5 and high > 14
    assert Path("a/comparison.gif").exists()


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
    ("final.h5 line.h5", 2, "cannot compare"),
    (". --animate", 2, "output.every"),
    ("final.h5 --animate", 2, "not a folder"),
    (". --animate --history", 2, "not allowed with"),
    ("empty --history", 2, "cannot read empty/history.csv"),
    ("final.h5 --history", 2, "not a history"),
    ("history.csv --slice x=1", 2, "no effect"),
    ("history.csv --field max_w", 2, "did you mean"),
    ("torn.csv", 2, "torn.csv:4: expected 10 numbers"),
    ("final.h5 -o final.h5/picture.png", 4, "cannot write"),
])
def test_a_mistake_gets_one_line(plot, capsys, words, status, message):
    write_snapshot("final.h5", "xy")
    Path("torn.h5").write_bytes(Path("final.h5").read_bytes()[:1000])
    h5py.File("other.h5", "w").close()
    write_snapshot("line.h5", "x")
    Path("history.csv").write_text(HISTORY)
    Path("torn.csv").write_text(HISTORY + "\n")
    Path("empty").mkdir()
    plot(*words.split(), status=status)
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
