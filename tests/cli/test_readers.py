"""Other people's libraries read the files, and find in them what they should."""

from pathlib import Path

import h5py
import healpy
import matplotlib.image
import numpy as np
import pytest
import xarray
from harness import PAPER, SKIP_CDO, generate, read, refusal, run, settings, shell
from scipy import stats


def test_h5py_xarray_and_ncdump_see_named_dimensions():
    field = generate(*settings(grid="{nlat: 5, nlon: 8}", samples__first=3), ranks=2)
    with xarray.open_dataset("maps.h5", engine="netcdf4") as data:
        assert data.field.dims == ("sample", "lat", "lon")
        assert list(data.lat) == [72, 36, 0, -36, -72]
        assert list(data.lon) == list(range(0, 360, 45))
        assert data.field.sel(sample=4, lat=36, lon=90) == field[1, 1, 2]
        assert data.format_version == data.noise_version == 1
    with h5py.File("maps.h5") as file:
        assert [d[0].name for d in file["field"].dims] == ["/sample", "/lat", "/lon"]
    assert "double field(sample, lat, lon)" in shell(["ncdump", "-h", "maps.h5"]).stdout


@pytest.mark.skipif(SKIP_CDO, reason="CDO is not installed")
@pytest.mark.parametrize(
    "grid", ["{nlat: 6}", "{type: octahedral, n: 3}", "{type: healpix, nside: 2}"]
)
def test_cdo_reads_the_values(grid):
    field = generate(*settings(grid=grid))
    printed = shell(["cdo", "-s", "outputf,%.17g", "-sellevel,2", "maps.h5"]).stdout
    assert (np.array(printed.split(), dtype=float) == field[2].ravel()).all()


def test_float32_is_the_rounded_float64():
    grid = settings(grid="{nlat: 9}")
    single = generate(*grid, *settings(output__precision="float32"))
    assert single.dtype == np.float32
    assert (single == generate(*grid).astype(np.float32)).all()


def test_gaussian_grids_have_numpys_nodes():
    generate(*settings(grid="{type: octahedral, n: 24}"))
    nodes = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(48)[0]))[::-1]
    sizes = [20 + 4 * min(i, 47 - i) for i in range(48)]
    with xarray.open_dataset("maps.h5", engine="netcdf4") as data:
        assert data.field.dims == ("sample", "pixel")
        assert np.allclose(data.field.lat, np.repeat(nodes, sizes), atol=1e-12, rtol=0)
        assert np.allclose(data.field.lon, np.concatenate([np.arange(n) * 360 / n for n in sizes]))


def test_rings_keep_their_order():
    def on(latitudes):
        return generate(*settings(grid=f"{{type: rings, latitudes: {latitudes}, nlon: 12}}"))

    assert (on([50, 20, -10])[:, [1, 2, 0]] == on([20, -10, 50])).all()
    assert list(read("maps.h5", "lat")) == [20, -10, 50]


@pytest.mark.parametrize("nside", [6, 7, 16])
def test_healpix_pixels_lie_where_healpy_has_them(nside):
    # A field of little but a dipole is a linear function of position, so any misplaced pixel shows.
    dipole = "{factors: [[-2, 1e-3], [-2, -1e-3], [-2, 0.1], [-2, -0.1], 0.5, 0.5]}"
    field = generate(*settings(grid=f"{{type: healpix, nside: {nside}}}", spectrum=dipole))[0]
    position = healpy.ang2vec(*healpy.pix2ang(nside, np.arange(field.size)))
    basis = np.column_stack([np.ones(field.size), position])
    misfit = field - basis @ np.linalg.lstsq(basis, field, rcond=None)[0]
    assert np.abs(misfit).max() < 1e-3 * field.std()
    with xarray.open_dataset("maps.h5", engine="netcdf4") as data:
        mapping = data[data.field.grid_mapping].attrs
        assert (mapping["grid_mapping_name"], mapping["indexing_scheme"]) == ("healpix", "ring")
        assert mapping.get("refinement_level") == (4 if nside == 16 else None)


@pytest.mark.parametrize(("nu", "fit"), [(3, 0), (2.5, 0.01)])
def test_anafast_recovers_the_spectrum(nu, fit):
    nside, count = 32, 100
    grid, spectrum = f"{{type: healpix, nside: {nside}}}", f"{{matern: {{nu: {nu}, kappa: 8}}}}"
    maps = generate(*settings(grid=grid, spectrum=spectrum, samples__count=count))
    degrees = np.arange(nside + 1)
    found = np.mean([healpy.anafast(m, lmax=2 * nside)[: nside + 1] for m in maps], axis=0)
    ratio = found * (64 + degrees * (degrees + 1)) ** (nu + 1)
    freedom = count * (2 * degrees + 1)
    low, high = stats.chi2.interval(1 - 1e-4 / degrees.size, freedom)
    assert ((1 - fit) * low / freedom < ratio).all() and (ratio < (1 + fit) * high / freedom).all()


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_healpy_reads_an_export(precision):
    maps = generate(*settings(grid="{type: healpix, nside: 12}", output__precision=precision))
    run("export", "maps.h5", "-o", "sky [1].fits", "--sample", 2, ranks=2)
    assert (healpy.read_map("sky [1].fits", dtype=None) == maps[2]).all()
    assert "--overwrite" in refusal("export", "maps.h5", "-o", "sky [1].fits")
    assert "no sample 4" in refusal("export", "maps.h5", "-o", "b.fits", "--sample", 4)


def test_a_plot_grows_lighter_with_the_values_that_it_shows():
    field = generate(*settings(grid="{nlat: 12}"))[0]
    run("plot", "maps.h5", "-o", "a.png", "--projection", "plate-carree", "--centre", "0,172.5")
    # The map is 1152 points wide inside a margin of 24, so each pixel is 48 points.
    points = matplotlib.image.imread("a.png")[48:600:48, 48:1176:48, :3]
    lightness = points @ [0.2126, 0.7152, 0.0722]
    assert stats.spearmanr(lightness.ravel(), field.ravel())[0] > 0.999
    for projection in ("mollweide", "orthographic"):
        run("plot", "maps.h5", "-o", "a.png", "--projection", projection, "--overwrite")
        assert (matplotlib.image.imread("a.png")[30, 30] == 1).all()
    assert "only HEALPix" in refusal("export", "maps.h5", "-o", "a.fits")


def test_a_name_that_promises_another_format_gets_a_notice():
    config = [PAPER, *settings(grid="{type: healpix, nside: 2}")]
    assert "written as" not in run("generate", *config, "-o", "maps.nc").stderr
    assert "maps.npy is written as HDF5" in run("generate", *config, "-o", "maps.npy").stderr
    assert "a.JPG is written as PNG" in run("plot", "maps.nc", "-o", "a.JPG").stderr
    assert "a.nc is written as FITS" in run("export", "maps.nc", "-o", "a.nc").stderr


@pytest.mark.parametrize("command", ["plot", "export"])
def test_truncated_and_foreign_files_are_refused(command):
    generate(*settings(grid="{type: healpix, nside: 8}"))
    Path("short.h5").write_bytes(Path("maps.h5").read_bytes()[:-100])
    Path("text.h5").write_text("not HDF5")
    with h5py.File("foreign.h5", "w") as file:
        file["field"] = np.zeros((1, 768))
    with h5py.File("maps.h5", "r+") as file:
        file.attrs["format_version"] = 4
    causes = {"short": "truncated", "text": "not a file of maps", "foreign": "not a file of maps"}
    for name, cause in (causes | {"maps": "format version 4", "absent": "No such file"}).items():
        assert cause in refusal(command, f"{name}.h5", "-o", "out", ranks=2)
    assert not list(Path().glob("out*"))
