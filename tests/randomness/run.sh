#!/usr/bin/env bash
# Passes the bits of noise version 2 through dieharder, in the order of a single map and of a batch.
# That takes hours. Arguments take the place of dieharder's -a, as in: run.sh -d diehard_birthdays
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../../jobs/common.sh"

install_missing g++ librandom123-dev dieharder
folder=$root/build/randomness
mkdir -p "$folder"
c++ -std=c++20 -O2 -Wno-psabi -I "$root/src" -I "$root/tests" "$root/tests/randomness/walk_bits.cpp" \
  -o "$folder/walk_bits"

for batch in 1 8; do
  echo "Maps in a batch: $batch"
  # With -Y 1, a weak result gets more samples until it passes or fails.
  dieharder -g 200 -k 2 -Y 1 "${@:--a}" < <("$folder/walk_bits" $batch) | tee "$folder/$batch.log"
  if grep -q FAILED "$folder/$batch.log" || ! grep -q PASSED "$folder/$batch.log"; then
    echo "The bits did not pass: see $folder/$batch.log" >&2
    exit 1
  fi
done
echo "dieharder found no fault."
