"""Where cmake/install-dependencies takes the libraries from, on machines made of mock commands."""

import shutil
import subprocess

import pytest

from conftest import ROOT

TOOLS = ("bash cat dirname env grep ln mkdir mv nproc realpath rm sed touch").split()

# It finds the parallel libraries if PETSC_DIR is "good", and the small ones in conda's folder.
CMAKE = """
    [ "$1" = --version ] && echo "cmake version ${CMAKE_VERSION:-3.22.1}" && exit 0
    [ "$PETSC_DIR" = good ] || { echo "Could NOT find HDF5"; exit 1; }
    echo COURANT_HAS_PARALLEL_LIBRARIES:INTERNAL=ON > "$4/CMakeCache.txt"
    [ -n "$HAS_SMALL" ]
"""
MICROMAMBA = 'mkdir -p "$5"; echo "$5" >> "$HOME/created"; cat "$7" >> "$HOME/asked"'


class Machine:
    def __init__(self, home):
        self.home, self.build = home, home / "my build"
        (home / "bin").mkdir()
        for tool in TOOLS:
            (home / "bin" / tool).symlink_to(shutil.which(tool))

    def has(self, **commands):
        for name, script in commands.items():
            file = self.home / "bin" / name.replace("_", "-")
            file.write_text(f"#!/bin/sh\n{script}\n")
            file.chmod(0o755)

    def install(self, *groups, status=0, **variables):
        done = subprocess.run(
            [ROOT / "cmake/install-dependencies", *(groups or ["build"])], text=True, timeout=60,
            env={"PATH": str(self.home / "bin"), "HOME": str(self.home),
                 "COURANT_BUILD": str(self.build), **variables}, capture_output=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stderr

    def read(self, name):
        file = self.home / name
        return file.read_text() if file.exists() else ""

    def created(self):
        return [line.rsplit("/", 1)[1] for line in self.read("created").splitlines()]

    def activated(self, variable):
        return subprocess.check_output(
            ["bash", "-c", f'source "$0" && echo "${variable}"', self.build / "activate"],
            text=True).strip()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def offer_apt(machine, petsc):
    if "debian" not in open("/etc/os-release").read():
        pytest.skip("the script reads the real /etc/os-release")
    machine.has(id="echo sudo", sudo='exec "$@"', dpkg_query="exit 1",
                dpkg=f'exec {shutil.which("dpkg")} "$@"', apt_get='echo "$@" >> "$HOME/apt"',
                apt_cache=f'[ "$2" = libcli11-dev ] || echo "  Candidate: {petsc}"')


def test_a_bare_machine_takes_everything_from_conda_forge_once(machine):
    machine.has(micromamba=MICROMAMBA)
    machine.install()
    machine.install("build", "plot", "tests")
    assert machine.created() == ["all"]
    assert machine.read("asked") == (ROOT / "environment.yml").read_text()
    assert machine.activated("PATH").startswith(f"{machine.build}/conda/all/bin:")


def test_a_bare_machine_without_conda_is_told_what_to_install(machine):
    assert "Install micromamba or Miniforge" in machine.install(status=2)


def test_an_interrupted_download_is_made_again(machine):
    machine.has(micromamba='mkdir -p "$5"; exit 1')
    assert "could not install" in machine.install(status=2)
    machine.has(micromamba=MICROMAMBA)
    machine.install()
    assert machine.created() == ["all"]


def test_apt_installs_what_it_offers_where_it_is_new_enough(machine):
    offer_apt(machine, "3.22.5+dfsg1-2")
    assert "apt does not offer libcli11-dev" in machine.install()
    assert "libpetsc-real-dev" in machine.read("apt") and "libcli11" not in machine.read("apt")


def test_an_old_distribution_is_passed_over(machine):
    offer_apt(machine, "3.15.5+dfsg1-2")
    machine.has(micromamba=MICROMAMBA)
    machine.install()
    assert machine.created() == ["all"] and "install" not in machine.read("apt")


def test_a_clusters_own_libraries_win_over_apt(machine):
    offer_apt(machine, "3.22.5")
    machine.has(cmake=CMAKE, micromamba=MICROMAMBA)
    machine.install(PETSC_DIR="good", HAS_SMALL="yes")
    assert not machine.created() and not machine.read("apt")


def test_a_cluster_keeps_its_mpi_and_gains_the_small_libraries(machine):
    machine.has(cmake=CMAKE, micromamba=MICROMAMBA)
    machine.install(PETSC_DIR="good")
    assert machine.created() == ["libraries"]
    assert "xsimd" in machine.read("asked") and "mpi" not in machine.read("asked")
    assert machine.activated("CMAKE_PREFIX_PATH").endswith(f"{machine.build}/conda/libraries")


@pytest.mark.parametrize("version, created", [("3.20.2", ["cmake"]), ("4.1.0", [])])
def test_only_an_old_cmake_is_replaced(machine, version, created):
    machine.has(cmake=CMAKE, micromamba=MICROMAMBA)
    machine.install(PETSC_DIR="good", HAS_SMALL="yes", CMAKE_VERSION=version)
    assert machine.created() == created


def test_a_distributions_libraries_serve_without_root_or_cmake(machine):
    machine.has(pkg_config="echo /usr/lib/petsc",
                future_cmake=CMAKE.replace('"$PETSC_DIR"', "good"),
                micromamba=MICROMAMBA + """
                    mkdir -p "$5/bin"; ln -s "$HOME/bin/future-cmake" "$5/bin/cmake" """)
    machine.install()
    assert machine.created() == ["cmake", "libraries"]


def test_modules_that_do_not_suffice_are_not_silently_replaced(machine):
    machine.has(cmake=CMAKE, micromamba=MICROMAMBA)
    complaint = machine.install(PETSC_DIR="lonely", status=2)
    assert "Could NOT find HDF5" in complaint and "COURANT_LIBRARIES=conda" in complaint
    assert not machine.created()


def test_a_build_folder_keeps_its_libraries(machine):
    machine.has(cmake=CMAKE, micromamba=MICROMAMBA)
    machine.install()
    (machine.build / "CMakeCache.txt").touch()
    machine.install(PETSC_DIR="good")
    assert machine.created() == ["all"]
    assert "Remove it" in machine.install(COURANT_LIBRARIES="system", status=2)
