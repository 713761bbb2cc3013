#!/usr/bin/env bash
# Installs what is missing, builds ringwalk, and makes the maps of config/paper.yaml and a picture:
# maps.h5 and maps.png in the current folder. An installed copy of this script skips the build.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/common.sh"

if [ -f "$root/CMakeLists.txt" ]; then
  install_missing "${build_packages[@]}"
  build "$root/build" ringwalk_program
  program=$root/build/ringwalk
else
  program=$root/../../bin/ringwalk
fi

# More ranks than this gain nothing on so small a job.
cores=$(usable_cores)
allow_mpi_as_root
# --resume leaves the same maps as they are, and refuses to replace any others.
mpirun -n $((cores < 4 ? cores : 4)) --bind-to none "$program" generate "$root/config/paper.yaml" --resume
"$program" plot maps.h5 -o maps.png --overwrite
