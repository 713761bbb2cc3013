#!/usr/bin/env bash
# Reproduces section 5 of Creasey & Lang (2018), into docs/figures or the folder given.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../../jobs/common.sh"

install_missing "${build_packages[@]}" python3-h5py python3-matplotlib
build "$root/build" ringwalk_program
allow_mpi_as_root
exec /usr/bin/python3 "$root/tests/figures/paper.py" "${1:-$root/docs/figures}" "$(usable_cores)"
