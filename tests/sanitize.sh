#!/usr/bin/env bash
# The serial tests under AddressSanitizer and UndefinedBehaviorSanitizer. Run tests/run.sh first.
# It takes about twenty minutes on two cores. Arguments go to ctest.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../jobs/common.sh"

folder=$root/build/sanitize
build "$folder" ringwalk_tests -DRINGWALK_SANITIZE=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-Og
# Open MPI leaks by design, from plug-ins that are unloaded before a suppression could name them.
ASAN_OPTIONS=detect_leaks=0 \
  ctest --test-dir "$folder" -L serial --output-on-failure --no-tests=error --parallel "$(usable_cores)" "$@"
