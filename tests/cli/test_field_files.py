"""Files with layers and components, as other people's readers and our own commands see them."""

import h5py
import healpy
import matplotlib.image
import numpy as np
import pytest
import xarray
from harness import SKIP_CDO, generate, refusal, run, settings, shell

POWER = [0, 0, 1, 1, 1, 1]
SKY = f"polarised: {{values: {{TT: {POWER}, EE: {POWER}, BB: {POWER}}}"
WINDS = "{winds: {stream_function: {gaussian: {length_km: 2000}}}}"


def test_the_new_axes_are_labelled_and_in_order():
    shared = settings(spectrum=f"{{{SKY}}}, timescale_hours: 2}}", grid="{nlat: 5}")
    shared += settings(layers="{names: [dust, cmb]}", time="{step_hours: 1, count: 3}")
    generate(*shared, *settings(samples__count=2), ranks=2)
    alone = settings(time__first=1, time__count=1, samples__first=1, samples__count=1)
    expected = generate(*shared, *alone, path="one.h5")
    with xarray.open_dataset("maps.h5") as data:
        assert data.field.dims == ("time", "sample", "layer", "component", "lat", "lon")
        assert data.attrs["format_version"] == 3
        found = data.field.isel(time=1).sel(sample=1, layer="cmb", component="Q")
        assert np.array_equal(found, expected[0, 0, 1, 1])


@pytest.mark.parametrize(
    ("changes", "claims"),
    [
        ({"layers": "{at: [0.9, 0.5, 0.1]}"}, True),
        ({"layers": "{names: [a, b]}"}, False),
        ({"grid": "{type: rings, latitudes: [-5, 0, 30], nlon: 4}"}, True),
        ({"grid": "{type: rings, latitudes: [0, -5, 30], nlon: 4}"}, False),
    ],
)
def test_only_axes_of_ordered_numbers_claim_cf(changes, claims):
    generate(*settings(**{"grid": "{nlat: 3}"} | changes))
    with h5py.File("maps.h5") as file:
        assert ("Conventions" in file.attrs) == claims


@pytest.mark.parametrize(("convention", "order"), [("cosmo", []), ("iau", ["--nested"])])
def test_export_writes_t_q_and_u_with_their_convention(convention, order):
    spectrum = f"{{{SKY}, convention: {convention}}}}}"
    maps = generate(*settings(spectrum=spectrum, grid="{type: healpix, nside: 4}", layers__count=2))
    run("export", "maps.h5", "-o", "sky.fits", "--layer", 1, *order)
    found, header = healpy.read_map("sky.fits", field=None, h=True)
    assert np.array_equal(found, maps[0, 1])
    assert dict(header)["POLCCONV"] == convention.upper()
    run("export", "maps.h5", "-o", "u.fits", "--component", "U")
    assert np.array_equal(healpy.read_map("u.fits", field=None), maps[0, 0, 2])
    assert "choose T, Q, U or" in refusal("export", "maps.h5", "-o", "x.fits", "--component", "E")
    assert "from 0 to 1" in refusal("plot", "maps.h5", "-o", "x.png", "--layer", 2)


@pytest.mark.skipif(SKIP_CDO, reason="CDO is not installed")
def test_cdo_sees_the_layers_of_one_sample_as_levels():
    maps = generate(*settings(grid="{nlat: 3}", layers__count=2))
    with xarray.open_dataset("maps.h5") as data:
        data.isel(sample=1, drop=True).to_netcdf("one.nc")
    found = shell(["cdo", "-s", "outputf,%.17g", "-sellevidx,2", "one.nc"]).stdout
    assert np.array_equal(np.array(found.split(), float), maps[1, 1].ravel())


@pytest.mark.parametrize(("u", "v"), [(1, 0), (0, -1), (-0.6, 0.8)])
def test_arrows_point_down_the_wind(u, v):
    generate(*settings(spectrum=WINDS, grid="{nlat: 8}", samples__count=1))
    with h5py.File("maps.h5", "r+") as file:
        file["field"][0] = np.array([u, v])[:, None, None] * np.ones((8, 16))
    view = ["--projection", "plate-carree", "--width", 2000, "--range", "0,1"]
    run("plot", "maps.h5", "-o", "wind.png", *view)
    # The cell of one arrow on the equator, whose head holds more ink than its tail.
    cell = matplotlib.image.imread("wind.png")[520:560, 1000:1040, 1]
    ink = (cell.max() - cell).ravel()
    south, east = (x.ravel() - 20 for x in np.mgrid[:40, :40])
    lean = np.array([ink @ east, -ink @ south])
    assert lean @ [u, v] > 0.95 * np.linalg.norm(lean) > 0

    run("plot", "maps.h5", "-o", "u.png", *view, "--component", "u")
    assert np.ptp(matplotlib.image.imread("u.png")[520:560, 1000:1040, 1]) == 0
