"""Each kind of grid, as CDO, xdggs, a CF checker and `plot` find it in a file.

xdggs and the checker are not in Debian. To run them, set RINGWALK_READERS to a virtual environment
with `pip install xdggs compliance-checker`.
"""

import os
import re
import sys

import h5py
import healpy
import matplotlib.image
import numpy as np
import pytest
import xarray
from harness import ROOT, SKIP_CDO, generate, read, refusal, run, settings, shell
from scipy import stats

READERS = os.environ.get("RINGWALK_READERS")
needs_readers = pytest.mark.skipif(not READERS, reason="RINGWALK_READERS is not set")
needs_cdo = pytest.mark.skipif(SKIP_CDO, reason="CDO is not installed")

LENGTHS = [19 + 5 * min(i, 31 - i) + i // 16 for i in range(32)]
GRIDS = {
    "equiangular": "{nlat: 32, first_longitude: -180}",
    "gauss_legendre": "{type: gauss_legendre, nlat: 32}",
    "octahedral": "{type: octahedral, n: 16}",
    "reduced": f"{{type: gauss_legendre, nlat: 32, nlon: {LENGTHS}}}",
    "rings": f"{{type: rings, latitudes: {np.linspace(-90, 90, 32).tolist()}, nlon: {LENGTHS}}}",
    "healpix": "{type: healpix, nside: 12}",
}


def recipe(word):
    """The snippet of docs/output.md that holds this word."""
    blocks = re.findall(r"^```\w+\n(.*?)^```", (ROOT / "docs/output.md").read_text(), re.M | re.S)
    (block,) = (block for block in blocks if word in block)
    return block


def smooth(lat, lon):
    """Its mean over the sphere is 1/3, and no turn or reflection leaves it alone."""
    lat, lon = np.radians(lat), np.radians(lon)
    return np.sin(lat) ** 2 + np.sin(lat) + np.cos(lat) * np.sin(lon + 0.5)


def write_smooth_field(grid, path):
    generate(*settings(grid=grid, samples__count=1), path=path)
    with h5py.File(path, "r+") as file:
        if "healpix" in file:
            nside = file["healpix"].attrs["healpix_nside"]
            lon, lat = healpy.pix2ang(nside, file["pixel"][:], lonlat=True)
        else:
            lon, lat = file["lon"][:], file["lat"][:]
        file["field"][0] = smooth(lat[:, None] if file["field"].ndim == 3 else lat, lon)


@needs_cdo
@pytest.mark.parametrize("kind", GRIDS)
def test_cdo_averages_and_remaps(kind):
    path = "sky.h5" if kind == "healpix" else "pattern.h5"
    write_smooth_field(GRIDS[kind], path)
    mean = shell(["cdo", "-s", "outputf,%.9g", "-fldmean", path])
    # For rings h = 0.1 apart the midpoint rule is off by under h²/12, and equal weights by 0.02.
    assert abs(float(mean.stdout) - 1 / 3) < 1e-3 and not mean.stderr

    if kind in ("octahedral", "reduced", "rings"):
        shell([sys.executable, "-c", recipe("corner")])
        run("plot", path, "-o", "still_readable.png", "--width", 200)
    (command,) = (line for line in recipe("remapcon").splitlines() if path in line)
    shell(["sh", "-c", command])
    with xarray.open_dataset(command.split()[-1]) as remapped:
        error = remapped.field - smooth(remapped.lat, remapped.lon)
        # A pixel's value stands for all of it: up to 0.1 radians away, where the slope is up to 2.
        assert abs(error).max(skipna=False) < 0.2 and error.std() < 0.05


def test_cell_areas_cover_the_band_of_the_rings():
    generate(*settings(grid="{type: rings, latitudes: [10, 80, 30], nlon: [3, 7, 4]}"))
    field = xarray.open_dataarray("maps.h5", engine="netcdf4")
    assert list(field.lat) == [10] * 3 + [80] * 7 + [30] * 4
    assert np.allclose(field.lon[3:10], np.arange(7) * 360 / 7)
    bands = np.diff(np.sin(np.radians([0, 20, 55, 90])))[[0, 2, 1]] * 2 * np.pi * 6371e3**2
    assert np.allclose(field.cell_area, np.repeat(bands / [3, 7, 4], [3, 7, 4]), rtol=1e-6)


@pytest.mark.parametrize(("nside", "conventions"), [(4, "CF-1.13"), (6, None)])
def test_a_healpix_file_claims_cf_only_where_cf_can_describe_it(nside, conventions):
    generate(*settings(grid=f"{{type: healpix, nside: {nside}}}"))
    with xarray.open_dataset("maps.h5", engine="netcdf4") as data:
        assert data.attrs.get("Conventions") == conventions
        assert data.healpix.healpix_nside == nside


@needs_readers
def test_xdggs_finds_the_pixels():
    generate(*settings(grid="{type: healpix, nside: 8}"), path="sky.h5")
    centres = (
        "print(*sky.dggs.cell_centers().latitude.values, *sky.dggs.cell_centers().longitude.values)"
    )
    printed = shell([f"{READERS}/bin/python", "-c", recipe("xdggs") + centres]).stdout
    lon, lat = healpy.pix2ang(8, np.arange(768), lonlat=True)
    assert np.allclose(np.array(printed.split(), float), np.concatenate([lat, lon]))


@needs_readers
def test_a_cf_checker_finds_no_fault():
    # It knows CF up to 1.11, and so nothing of HEALPix.
    cases = [settings(grid=grid) for kind, grid in GRIDS.items() if kind != "healpix"]
    cases.append(settings(grid="{nlat: 8, lon_count: 3}"))
    checker = [f"{READERS}/bin/compliance-checker", "--test=cf:1.9"]
    for number, options in enumerate(cases):
        generate(*options, path=f"{number}.nc")
    shell([*checker, *(f"{number}.nc" for number in range(len(cases)))])

    # CF recommends samples before time, but CDO needs time first. That is the only remark.
    time = settings(spectrum__timescale_hours=3, time="{step_hours: 1, count: 2}")
    for options in (cases[0], cases[2]):
        generate(*options, *time, path="series.nc")
        remarks = shell([*checker, "series.nc"], status=1).stdout
        assert "has 1 potential issue" in remarks and "not in the recommended order" in remarks


def test_a_plot_of_a_window_shows_nothing_outside_it():
    def picture(grid):
        write_smooth_field(grid, "maps.h5")
        view = ["--projection", "plate-carree", "--range=-2,3", "--width", 380, "--overwrite"]
        run("plot", "maps.h5", "-o", "a.png", *view)
        return matplotlib.image.imread("a.png")[10:190, 10:370, :3]  # a point to a degree

    whole = picture("{nlat: 18}")
    window = picture("{nlat: 18, first_longitude: 150, lon_count: 7}")
    assert list(read("maps.h5", "lon")) == list(range(150, 220, 10))
    inside = np.abs(np.arange(-179.5, 180)) > 145
    assert (window[:, inside] == whole[:, inside]).all()
    assert (np.round(255 * window[:, ~inside]) == 225).all()


def test_a_plot_of_a_reduced_grid_shows_the_nearest_pixels():
    field = generate(*settings(grid=GRIDS["reduced"]))[0]
    run("plot", "maps.h5", "-o", "a.png", "--projection", "plate-carree", "--width", 380)
    lightness = matplotlib.image.imread("a.png")[10:190, 10:370, :3] @ [0.2126, 0.7152, 0.0722]
    starts = np.cumsum([0, *LENGTHS[:-1]])
    ring = np.abs(np.arange(89.5, -90, -1)[:, None] - read("maps.h5", "lat")[starts]).argmin(1)
    sizes = np.array(LENGTHS)[ring, None]
    pixel = np.round(np.arange(-179.5, 180) / 360 * sizes).astype(int) % sizes
    nearest = field[starts[ring, None] + pixel]
    assert stats.spearmanr(lightness.ravel(), nearest.ravel())[0] > 0.999


@pytest.mark.parametrize(("nside", "precision"), [(1, "float64"), (4, "float32"), (256, "float64")])
def test_healpy_reads_a_nested_export(nside, precision):
    grid = f"{{type: healpix, nside: {nside}}}"
    maps = generate(*settings(grid=grid, samples__count=2, output__precision=precision))
    run("export", "maps.h5", "-o", "a.fits", "--nested", "--sample", 1)
    stored, header = healpy.read_map("a.fits", nest=None, dtype=None, h=True)
    assert dict(header)["ORDERING"] == "NESTED"
    assert (stored == healpy.reorder(maps[1], r2n=True)).all()


def test_nested_order_needs_a_power_of_two():
    generate(*settings(grid="{type: healpix, nside: 6}"))
    assert "power of two" in refusal("export", "maps.h5", "-o", "a.fits", "--nested")
    assert os.listdir() == ["maps.h5"]
