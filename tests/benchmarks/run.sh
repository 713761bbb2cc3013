#!/usr/bin/env bash
# Builds ringwalk and its peers, and compares them. Arguments go to compare.py; try --help.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../../jobs/common.sh"

install_missing "${build_packages[@]}" python3-venv python3-dev python3-h5py python3-healpy \
  python3-matplotlib pybind11-dev strace time
build "$root/build" ringwalk_program
build "$root/build" ringwalk_python

peers=${RINGWALK_PEERS:-$root/build/peers}
if ! "$peers/bin/python" -c 'import ducc0' 2>/dev/null; then
  /usr/bin/python3 -m venv --system-site-packages "$peers"
  "$peers/bin/pip" install 'ducc0>=0.42' # whose wheel picks the processor's widest vectors
  "$peers/bin/pip" install shtns || echo "SHTns does not build here, and is left out."
fi
glass=${RINGWALK_GLASS:-$root/build/glass} # apart, as it needs a newer NumPy
if ! "$glass/bin/python" -c 'import glass, scipy' 2>/dev/null; then
  /usr/bin/python3 -m venv "$glass"
  "$glass/bin/pip" install 'glass>=2025.1' scipy # which its solver needs, but does not ask for
fi
export PYTHONPATH=$root/build/python
# healpy gets one thread; ducc0 and SHTns are told their number.
OMP_NUM_THREADS=1 DUCC0_NUM_THREADS=2 exec "$peers/bin/python" -B -u "$root/tests/benchmarks/compare.py" "$@"
