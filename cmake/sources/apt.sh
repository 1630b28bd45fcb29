# shellcheck shell=bash
# Dependencies from the packages of Debian or Ubuntu.

declare -A debian_packages=(
  [build]="g++ cmake ninja-build libopenmpi-dev openmpi-bin libhdf5-openmpi-dev libfmt-dev
           libxsimd-dev libtomlplusplus-dev nlohmann-json3-dev libcli11-dev pkg-config
           libpetsc-real-dev libslepc-real-dev"
  [plot]="python3-h5py python3-matplotlib python3-pil"
  [tests]="libgtest-dev libgmock-dev librapidcheck-dev python3-pytest python3-paraview valgrind
           libhypre-dev python3-xarray python3-netcdf4 python3-h5netcdf
           slurmctld slurmd slurm-client munge"
  [lint]="clang-format clang-tidy shellcheck flake8 mypy"
)

is_debian_like() {
  grep -qsE '^ID(_LIKE)?=.*\b(debian|ubuntu)\b' /etc/os-release && command -v apt-get >/dev/null
}

# missing_packages GROUP...: one to a line
missing_packages() {
  local group package state
  for group in "$@"; do
    for package in ${debian_packages[$group]}; do
      state=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) || true
      [[ $state == installed* ]] || echo "$package"
    done
  done
}

can_be_root() {
  ((EUID != 0)) || return 0
  command -v sudo >/dev/null && { id -nG | grep -qwE 'sudo|admin|wheel' || sudo -n true 2>/dev/null; }
}

apt_get() {
  local sudo=()
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q "$@" >&2
}

# offered_version PACKAGE: empty if there is none
offered_version() {
  LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p'
}

# One list that cannot be fetched need not be ours.
update_lists() {
  [[ -n ${lists_are_fresh:-} ]] || apt_get update || true
  lists_are_fresh=yes
}

# apt_serves GROUP...: whether the packages are new enough, and here or ours to install
apt_serves() {
  is_debian_like || return
  if [[ -n $(missing_packages "$@") ]]; then
    can_be_root || return
    update_lists
  fi
  dpkg --compare-versions "$(offered_version libpetsc-real-dev)" ge 3.18
}

# install_from_apt GROUP...
install_from_apt() {
  local missing package offered=()
  is_debian_like || fail "This is not Debian or Ubuntu, so apt cannot install: $*"
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  can_be_root || fail "As root, run: apt-get install ${missing[*]}"
  update_lists
  for package in "${missing[@]}"; do
    if [[ -n $(offered_version "$package") ]]; then
      offered+=("$package")
    else
      echo "apt does not offer $package; going on without it." >&2
    fi
  done
  echo "Installing: ${offered[*]}"
  apt_get install --yes --no-install-recommends "${offered[@]}"
}
