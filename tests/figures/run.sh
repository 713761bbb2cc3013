#!/usr/bin/env bash
# Reproduces section 5 of Creasey & Lang (2018), and draws the pictures of the other pages, into
# docs/figures or the folder given.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/../../jobs/common.sh"

install_missing "${build_packages[@]}" python3-h5py python3-matplotlib python3-pil python3-dev \
  pybind11-dev
build "$root/build" ringwalk_program
build "$root/build" ringwalk_python
allow_mpi_as_root
figures=${1:-$root/docs/figures}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

"$root/build/ringwalk" generate "$root/config/era5_noise.yaml" -o "$scratch/series.h5" \
  --set 'grid={nlat: 90}' --set samples.count=1 \
  --set spectrum.timescale_hours=24 --set 'time={step_hours: 1, count: 16}'
"$root/build/ringwalk" plot "$scratch/series.h5" -o "$figures/series.gif" --width 300 --overwrite
for name in cmb_polarised winds; do
  "$root/build/ringwalk" generate "$root/config/$name.yaml" -o "$scratch/$name.h5"
done
"$root/build/ringwalk" plot "$scratch/cmb_polarised.h5" -o "$figures/polarised.png" --component Q \
  --width 400 --overwrite
"$root/build/ringwalk" plot "$scratch/winds.h5" -o "$figures/winds.png" --width 600 --overwrite
/usr/bin/python3 "$root/tests/figures/paper.py" "$figures" "$(usable_cores)"
/usr/bin/python3 "$root/tests/figures/mesh_picture.py" "$figures"
PYTHONPATH=$root/build/python /usr/bin/python3 "$root/tests/figures/tutorial_pictures.py" "$figures"
