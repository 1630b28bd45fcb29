"""`--resume` warns if data have changed in values that the run has used, and only then."""

import h5py
import numpy as np
import pytest

CASE = """
    grid = { x = [0, 1], y = [0, 1], cells = 8 }
    equation = { type = "heat", diffusivity = "k" }
    initial = { u = "x" }
    boundary = { all = "neumann", x_min = { type = "dirichlet", value = "level*rim" } }
    time = { dt = 0.1, end = 0.3 }
    [data]
    k = { file = "rock.h5", dataset = "k" }
    rim = { file = "rock.h5", dataset = "rim" }
    spare = { file = "gauge.csv", column = "spare" }
    level = { file = "gauge.csv", column = "level" }
"""
X, Y = np.linspace(0, 2, 9), np.linspace(0, 1, 5)
K = 1 + X + Y[:, None] ** 2
GAUGE = "t,level,spare\n0,1,1\n0.1,2,1\n0.3,3,1\n"


def write_rock(courant, k=K, rim=K, file="rock.h5"):
    with h5py.File(courant.directory / file, "w") as data:
        data["k"], data["rim"], data["x"], data["y"] = k, rim, X, Y


def write_gauge(courant, text):
    (courant.directory / "gauge.csv").write_text(text)


def changed_at(column):
    values = K.copy()
    values[2, column] += 1e-9
    return values


@pytest.fixture
def stopped(courant):
    write_rock(courant)
    write_gauge(courant, GAUGE)
    courant.run(courant.write_case(CASE))
    write_gauge(courant, GAUGE + "1,4,1\n")
    return courant


def resume(courant, end=0.5, settings=(), **options):
    return courant.run("case.toml", "--resume", settings=[f"time.end={end}", *settings],
                       **options).stderr


def test_a_changed_field_is_named_once(stopped):
    write_rock(stopped, k=changed_at(4))
    message = resume(stopped, ranks=3)
    assert 'data.k: "k" in rock.h5 has changed' in message and message.count("has changed") == 1
    assert resume(stopped, 0.7, ranks=2) == ""


def test_a_changed_row_is_named(stopped):
    write_gauge(stopped, GAUGE.replace("0.1,2", "0.1,2.5") + "1,4,1\n")
    message = resume(stopped)
    assert "data.level: gauge.csv has changed" in message and "up to t = 0.3" in message


def test_values_that_were_not_used_may_change(stopped):
    write_rock(stopped, k=changed_at(5), rim=changed_at(1))
    write_gauge(stopped, GAUGE.replace("2,1", "2,7") + "0.4,9,1\n1,4,1\n")
    assert resume(stopped, ranks=2) == ""


def test_files_may_be_saved_in_another_form(stopped):
    with h5py.File(stopped.directory / "rock.h5", "w") as data:
        data["x"], data["y"], data["rim"] = X[::-1], Y, K[:, ::-1].astype("f4")
        data.create_dataset("k", data=K.T[::-1], compression="gzip")
        data["k"].dims[0].label, data["k"].dims[1].label = "x", "y"
    write_gauge(stopped, "Time (s);spare;level\r\n1;1;4\r\n0,3;1;3,0\r\n0,1;1;2\r\n0;1;1\r\n")
    assert resume(stopped) == ""


def test_a_file_may_move(stopped):
    (stopped.directory / "gauge.csv").rename(stopped.directory / "pier.csv")
    settings = ["data.level.file=pier.csv", "data.spare.file=pier.csv"]
    assert resume(stopped, settings=settings) == ""


def test_a_field_far_finer_than_the_grid_is_watched_at_the_points(courant):
    def write(value):
        with h5py.File(courant.directory / "rock.h5", "w") as data:
            data["x"] = data["y"] = np.linspace(0, 1, 2**11 + 1)
            data.create_dataset("k", (2**11 + 1,) * 2, "f4", chunks=(64, 64))[2**10, 2**10] = value

    courant.write_case("""
        grid = { x = [0, 1], y = [0, 1], cells = 8 }
        equation = { type = "heat" }
        initial = { u = "k" }
        boundary = { all = 0 }
        time = { dt = 0.1, end = 0.3 }
        data = { k = { file = "rock.h5", dataset = "k" } }""")
    write(1)
    courant.run("case.toml")
    write(2)
    assert "has changed" in resume(courant)


def test_a_finished_steady_solve_knows_of_a_change(courant):
    write_rock(courant)
    courant.run(courant.write_case("""
        grid = { x = [0, 1], y = [0, 1], cells = 8 }
        equation = { type = "elliptic", source = "k" }
        boundary = { all = 0 }
        data = { k = { file = "rock.h5", dataset = "k" } }"""), ranks=2)
    assert courant.run("case.toml", "--resume").stderr == ""
    write_rock(courant, k=changed_at(2))
    assert '"k" in rock.h5 has changed' in courant.run("case.toml", "--resume").stderr


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("rate", [9, 1])
def test_snapshots_of_a_failed_attempt_stay_only_if_they_are_right(courant, rate, ranks):
    """u_t = sqrt(q), which fails at t = 5.45 until the table is corrected to q = 1."""
    case = courant.write_case("""
        grid = { x = [0, 1], cells = 16 }
        equation = { type = "heat", source = "sqrt(q)" }
        initial.u = 0
        boundary.all = "neumann"
        time = { dt = 0.25, end = 10 }
        output.every = 1
        data.q.file = "gauge.csv"
    """)
    folder = courant.directory / "case.out"
    write_gauge(courant, f"t,q\n0,{rate}\n5,{rate}\n5.5,-1\n10,-1\n")
    courant.run(case, status=3)
    write_gauge(courant, "t,q\n0,1\n10,1\n")
    message = courant.run(case, "--resume", ranks=ranks).stderr
    files = sorted(path.name for path in folder.glob("snapshot_*"))
    assert files == [f"snapshot_{time:05}.h5" for time in range(11)]
    for time, file in enumerate(files):
        np.testing.assert_allclose(courant.fields(file=file)["u"], time, atol=1e-8)
    assert message.count("differs from this run at t = 1,") == (rate != 1)
    assert len(list(folder.glob("superseded/*"))) == (5 if rate != 1 else 0)
    if rate != 1:
        earlier = courant.fields(file="superseded/snapshot_00002.kept-1.h5")
        np.testing.assert_allclose(earlier["u"], 6)
