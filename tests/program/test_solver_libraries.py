"""PETSc and its packages: monitors, pivoting, missing packages, and running out of memory."""

import numpy as np
import pytest

SQUARE = "grid = { x = [0, 1], y = [0, 1], cells = 32 }\n"
POISSON = SQUARE + "boundary.all = 0\nequation = { type = 'elliptic', source = 'sin(9*x)*y' }\n"
DRUM = SQUARE + "boundary.all = 0\nequation = { type = 'eigenvalue', count = 2 }\n"
HEAT = SQUARE + """boundary.all = 0
    equation.type = 'convection-diffusion'
    initial.u = 'x*y'
    time = { dt = 0.1, steps = 2 }
"""
TRANSPORT = SQUARE + """boundary.all = 'periodic'
    equation = { type = 'advection', velocity = [1, 1] }
    scheme.name = 'crank-nicolson'
    initial.u = 'sin(2*pi*x)'
    time = { dt = 0.05, steps = 2 }
"""
CAVITY = SQUARE + """equation = { type = 'navier-stokes', reynolds = 10 }
    boundary = { all = 'wall', y_max = { type = 'wall', u = 1 } }
"""
COMPACT = "scheme.name=compact4"
NONLINEAR = "equation.source=exp(u)"
DIRECT = "solver.method=direct"

VIEWERS = [f"-{prefix}ksp_{viewer}" for prefix in ("", "outer_", "newton_", "st_")
           for viewer in ("monitor", "monitor_true_residual", "view", "view_final_residual")]
VIEWERS += ["-snes_monitor", "-snes_view", "-snes_linesearch_monitor", "-eps_monitor",
            "-eps_error_relative", "-eps_view_vectors"]


@pytest.mark.parametrize("text, settings, ranks", [
    (POISSON, [], 1), (POISSON, [COMPACT], 1), (POISSON, [COMPACT, NONLINEAR], 2),
    (POISSON, ["solver.method=amg"], 1), (DRUM, [COMPACT], 1), (HEAT, [], 1), (TRANSPORT, [], 1),
    (CAVITY, [], 1),
], ids=["poisson", "compact4", "newton", "amg", "drum", "heat", "transport", "cavity"])
def test_monitors_and_viewers_change_no_result(courant, text, settings, ranks):
    case = courant.write_case(text)
    courant.run(case, settings=settings, ranks=ranks)
    plain = courant.fields()
    watched = courant.run(case, "--force", "--", *VIEWERS, settings=settings, ranks=ranks)
    assert "resid" in watched.stdout.lower() and "KSP Object" in watched.stdout
    for name, values in courant.fields().items():
        assert np.abs(values - plain[name]).max() <= 1e-9 * np.abs(plain[name]).max(), name


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_direct_solver_pivots(courant, ranks):
    """The reaction cancels the diagonal of second differences, which are exact on this solution."""
    case = courant.write_case("""
        grid = { x = [0, 1], y = [0, 1.0625], cells = [16, 17] }
        equation = { type = 'elliptic', reaction = -1024, source = '-4 - 1024*(x^2 + y^2)' }
        boundary.all = 'x^2 + y^2'
    """)
    courant.run(case, settings=[DIRECT], ranks=ranks)
    fields = courant.fields()
    assert np.abs(fields["u"] - np.add.outer(fields["y"]**2, fields["x"]**2)).max() < 1e-9


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_stencil_with_no_diagonal_is_solved(courant, ranks):
    """The new level one point downwind is the old one: a shift by one cell in each step."""
    case = courant.write_case("""
        grid = { x = [0, 1], cells = 20, centering = 'node' }
        equation = { type = 'advection', velocity = 1 }
        boundary.all = 'periodic'
        initial.u = 'sin(2*pi*x)'
        scheme = { name = 'stencil', new = [0, 0, 1], old = [0, 1, 0] }
        time = { dt = 0.05, steps = 3 }
    """)
    courant.run(case, ranks=ranks)
    fields = courant.fields()
    assert np.abs(fields["u"] - np.sin(2 * np.pi * (fields["x"] - 0.15))).max() < 1e-12


@pytest.mark.parametrize("text, options, package, remedy", [
    (DRUM, "", "SLEPc", "SLEPC_DIR"),
    (POISSON, "-pc_type hypre", "hypre", "--download-hypre"),
    (POISSON, "-pc_type lu -pc_factor_mat_solver_type mumps", "mumps", "--download-mumps"),
    (POISSON, "-pc_type lu -pc_factor_mat_solver_type pastix", "pastix", "--download-pastix"),
], ids=["slepc", "hypre", "mumps", "pastix"])
def test_what_needs_a_package_runs_or_is_refused_at_check(courant, text, options, package, remedy):
    case = courant.write_case(text + f"solver.petsc = '{options}'")
    checked = courant("check", case, status=None, may_skip=False)
    run = courant.run(case, status=checked.returncode, may_skip=False)
    if checked.returncode != 0:
        assert checked.returncode == 2 and run.stderr == checked.stderr
        assert f"needs {package}" in checked.stderr and remedy in checked.stderr
        assert not (courant.directory / "case.out").exists()


def limited(megabytes, only_last=False):
    """A launcher that limits the data segment, which leaves out the libraries' code."""
    rank = "${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}"
    condition = f"[ {rank} = 0 ] ||" if only_last else ""
    return ["sh", "-c", f'{condition} ulimit -d {1024 * megabytes}; exec "$@"', "sh"]


@pytest.fixture
def least_megabytes(courant):
    """Enough for these libraries to solve a small case, and under 64 more than that."""
    courant.environment.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    case = courant.write_case(POISSON, "small.toml")
    for megabytes in range(64, 1024, 64):
        small = courant.run(case, "--force", settings=[DIRECT], status=None,
                            launcher=limited(megabytes))
        if small.returncode == 0:
            return megabytes
    pytest.fail(f"a small case does not run in a gigabyte:\n{small.stderr}")


@pytest.mark.parametrize("text, settings, solve, ranks", [
    (POISSON, [DIRECT, "grid.cells=700"], "the direct solver", 1),
    (POISSON, [DIRECT, "grid.cells=900"], "the direct solver", 2),
    (POISSON, ["solver.method=amg", "grid.cells=900"], "algebraic multigrid", 1),
    (POISSON, ["solver.method=amg", "grid.cells=1100", NONLINEAR], "algebraic multigrid", 2),
    (HEAT, [DIRECT, "grid.cells=700"], "the direct solver", 1),
    (TRANSPORT, [DIRECT, "grid.cells=500"], "the direct solver", 1),
    (DRUM, ["grid.cells=540"], "the eigenvalue solve", 1),
    (CAVITY, ["grid.cells=600"], "the steady flow solve", 1),
], ids=["direct", "direct-one-rank-of-2", "amg", "newton-one-rank-of-2", "heat", "transport",
        "drum", "cavity"])
def test_running_out_of_memory_is_named(courant, least_megabytes, text, settings, solve, ranks):
    launcher = limited(least_megabytes + 32, only_last=ranks > 1)
    result = courant.run(courant.write_case(text), settings=settings, ranks=ranks, status=2,
                         launcher=launcher)
    assert "out of memory in" in result.stderr and solve in result.stderr
    assert "fewer cells or more nodes" in result.stderr and "singular" not in result.stderr


def test_a_limit_on_the_memory_of_mumps_is_named(courant):
    options = "solver.petsc=-pc_factor_mat_solver_type mumps -mat_mumps_icntl_23 1"
    result = courant.run(courant.write_case(POISSON), settings=[DIRECT, "grid.cells=150", options],
                         status=2)
    assert "out of memory in the direct solver" in result.stderr
    assert "-mat_mumps_icntl_23" in result.stderr
