#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs the tests. Arguments go to ctest.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../jobs/common.sh"

install_missing "${build_packages[@]}" doctest-dev librandom123-dev python3-pytest python3-h5py \
  python3-xarray python3-pandas python3-netcdf4 python3-healpy python3-scipy python3-matplotlib netcdf-bin python3-yaml \
  gfortran python3-dev pybind11-dev python3-mpi4py dpkg-dev file locales procps time cdo
# Unless warnings are to be errors, the flags are those of the quick start, whose objects serve.
build "$root/build" all -DRINGWALK_TESTS=ON -DRINGWALK_WERROR="${RINGWALK_WERROR:-OFF}"
# One more than the cores, as the tests under mpirun spend much of their time asleep.
ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel $(($(usable_cores) + 1)) "$@"
