"""Measures ringwalk against its peers and its own targets. Start it through run.sh."""

import argparse
from pathlib import Path

from banded import cmb, full_band, gaussian
from meshes import point_memory, point_ranks, points, regions
from modelled import cluster
from noise_versions import exact_matern, quick_matern, quick_noise
from python_calls import python_calls, threads
from series import series, stepping
from several_fields import layers, polarised, shell_memory, shells, winds
from storage import batch_memory, disk, memory, plans, writes
from timing import ROOT
from walked import headline, healpix, reduced, setup, sizes, spectra, vectors


def main() -> None:
    parts = (headline, sizes, spectra, vectors, healpix, reduced, setup, threads)
    more = (full_band, cmb, gaussian, stepping, series, python_calls)
    storage = (disk, writes, memory, batch_memory, plans)
    fields = (polarised, shells, layers, winds, shell_memory)
    meshes = (points, regions, point_ranks, point_memory)
    versions = (quick_noise, quick_matern, exact_matern)
    groups = (parts, versions, more, meshes, fields, storage, (cluster,))
    by_name = {part.__name__: part for group in groups for part in group}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=by_name, default=list(by_name))
    parser.add_argument("--rounds", type=int, default=3, help="a headline ratio gets 7 or more")
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[32, 128, 512, 1024, 2048, 4096, 8192]
    )
    parser.add_argument("--plot", type=Path, help="draw time against resolution in this file")
    parser.add_argument("--scratch", default=ROOT / "build", help="a folder with 17 GiB free")
    options = parser.parse_args()
    for name in options.only:
        by_name[name](options)


if __name__ == "__main__":
    main()
