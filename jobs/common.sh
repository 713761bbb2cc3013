# shellcheck shell=bash
# Functions for the scripts that set up a checkout. Source this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034 # for the scripts that source this
build_packages=(g++ make cmake pkg-config openmpi-bin libopenmpi-dev libfftw3-dev libfftw3-mpi-dev
  libboost-dev liblapacke-dev libhdf5-openmpi-dev libyaml-cpp-dev libhwy-dev libcli11-dev
  libfmt-dev nlohmann-json3-dev libpng-dev libgif-dev libcfitsio-dev zlib1g-dev libnetcdf-dev)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "There is no sudo here. Have root run this, then try again: $*" >&2
    return 1
  fi
}

# Installs those of the named Debian packages that are missing, unless RINGWALK_NO_INSTALL is set.
install_missing() {
  if [ -n "${RINGWALK_NO_INSTALL:-}" ] || ! command -v apt-get >/dev/null; then return; fi
  local package missing=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${Status}\n' "$package" 2>/dev/null) != *"ok installed"* ]]; then
      missing+=("$package")
    fi
  done
  if [ ${#missing[@]} -eq 0 ]; then return; fi
  echo "Installing ${missing[*]}"
  as_root sh -c "apt-get update -qq; DEBIAN_FRONTEND=noninteractive \
apt-get install -y -qq --no-install-recommends ${missing[*]}"
}

# Cores that this process may use, not counting hyperthreads, as Open MPI counts its slots.
usable_cores() {
  local physical allowed
  physical=$(lscpu -p=core,socket | grep -v '^#' | sort -u | wc -l)
  allowed=$(env -u OMP_NUM_THREADS nproc)
  echo $((physical < allowed ? physical : allowed))
}

# build FOLDER TARGET [CMAKE OPTION...]
build() {
  local folder=$1 target=$2 jobs by_memory
  shift 2
  jobs=$(usable_cores)
  by_memory=$(awk '/MemAvailable/ { print int($2 / 1000000) + ($2 < 1000000) }' /proc/meminfo)
  cmake -S "$root" -B "$folder" "$@"
  cmake --build "$folder" --target "$target" --parallel $((jobs < by_memory ? jobs : by_memory))
}

allow_mpi_as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  fi
}
