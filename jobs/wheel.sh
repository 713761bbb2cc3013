#!/usr/bin/env bash
# Builds a Python wheel that holds all the libraries it needs, in build/wheel. It runs on any Linux
# whose C and C++ libraries are no older than this one's. PYTHON names the Python that it is for.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/common.sh"

install_missing g++ python3-dev python3-venv libfftw3-dev liblapacke-dev libhwy-dev libboost-dev \
  libfmt-dev libyaml-cpp-dev libcfitsio-dev zlib1g-dev
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${PYTHON:-/usr/bin/python3}" -m venv "$work/tools"
PATH=$work/tools/bin:$PATH
pip install --quiet auditwheel patchelf

CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(usable_cores)} \
  pip wheel --no-deps --wheel-dir "$work" "$root/src/python"
rm -f "$root"/build/wheel/ringwalk-*.whl
auditwheel repair --wheel-dir "$root/build/wheel" "$work"/ringwalk-*.whl
