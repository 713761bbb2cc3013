#!/usr/bin/env bash
# Holds the lognormal spectra against GLASS's own, which comes from PyPI. Run tests/run.sh first.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../../jobs/common.sh"

install_missing python3-venv
peers=$root/build/peers
[ -x "$peers/bin/pip" ] || /usr/bin/python3 -m venv "$peers"
"$peers/bin/pip" install --quiet 'glass>=2025.1' scipy # which its solver needs, but does not ask for
PYTHONPATH=$root/build/python OMP_NUM_THREADS=1 "$peers/bin/python" -B "$root/tests/peers/lognormal.py"
