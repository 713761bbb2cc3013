"""Points, layers and components in the Python package."""

import pickle
import sys
from pathlib import Path

import healpy as hp
import numpy as np
import pandas as pd
import pytest
import xarray
import yaml
from harness import BUILD, generate

sys.path.insert(0, str(BUILD / "python"))
Generator = pytest.importorskip("ringwalk", reason="the module needs pybind11").Generator

pytestmark = pytest.mark.filterwarnings("ignore:lmax is 23")
SMOOTH = {"gaussian": {"length_km": 2000}, "variance": 1}
ROUGH = {"matern": {"nu": 1, "range_km": 3000}, "variance": 1}
HEALPIX = {"type": "healpix", "nside": 4}
LAT, LON = np.meshgrid([50.0, 45, 40], [0.0, 8, 16, 24], indexing="ij")
IN_RADIANS = {"type": "points", "latitudes": [1], "longitudes": [1], "units": "radians"}
SKY = np.outer([4, 2, 1, -1.5], [0, 0, 1, 0.5, 0.25, 0.125])  # TT, EE, BB and TE


def at(lat, lon, spectrum=ROUGH, **more):
    grid = {"type": "points", "latitudes": lat, "longitudes": lon}
    return Generator(spectrum, grid, seed=1, **more)


def test_points_keep_their_shape_and_see_the_sky_of_the_rings():
    rings = Generator(SMOOTH, HEALPIX, seed=1)
    lat, lon = (np.reshape(c, (6, 8, 4)).T for c in (rings.lat, rings.lon))  # in Fortran's order
    noise = at(lat, lon, SMOOTH)
    assert noise.shape == (4, 8, 6) and np.array_equal([noise.lat, noise.lon], [lat, lon])
    expected = rings.samples(0, 2).reshape(2, 6, 8, 4).transpose(0, 3, 2, 1)
    np.testing.assert_allclose(noise.samples(0, 2), expected, atol=1e-6)


def test_maps_and_labels_at_points_are_those_of_generate():
    sections = {
        "spectrum": {"winds": {"stream_function": SMOOTH}, "variance": 4},
        "grid": {"type": "points", "latitudes": [51.5, 48.9, -90], "longitudes": [-0.1, 2.4, 0]},
        "layers": {"at": [0.1, 0.5]},
        "samples": {"seed": 1},
    }
    Path("run.yaml").write_text(yaml.dump(sections))
    generate(config="run.yaml")
    with xarray.open_dataset("maps.h5") as file:
        for noise in (Generator(**sections), Generator.from_config("run.yaml")):
            assert noise.shape == (2, 2, 3) and noise.components == ("u", "v")
            xarray.testing.assert_equal(noise.data_array(0), file["field"][0])


def test_selected_points_and_their_pickles():
    noise = at(LAT, LON, layers={"count": 2})
    whole = noise.sample(3)
    assert np.array_equal(pickle.loads(pickle.dumps(noise)).sample(3), whole)
    for part in (np.s_[::-1, 1:3], np.s_[1, 2], np.s_[:0, 0]):
        noise.select_points(LAT[part], LON[part])
        for each in (noise, pickle.loads(pickle.dumps(noise))):
            assert np.array_equal(each.sample(3), whole[:, *part])
            assert np.array_equal(each.lon, LON[part])
    with pytest.raises(ValueError, match="region"):
        noise.select_points([-45], [180])
    assert noise.sample(3).shape == (2, 0)


def test_a_grid_whose_points_the_caller_names():
    noise = pickle.loads(pickle.dumps(Generator(SMOOTH, {"type": "points"}, seed=1)))
    with pytest.raises(ValueError, match="select_points"):
        noise.sample(0)
    noise.select_points(LAT, LON)
    assert np.array_equal(noise.sample(0), at(LAT, LON, SMOOTH).sample(0))


def test_masked_and_labelled_coordinates():
    expected = at(LAT, LON, SMOOTH).sample(0)
    masked = at(np.ma.masked_equal(LAT, 45), LON, SMOOTH)
    for noise in (masked, pickle.loads(pickle.dumps(masked))):
        np.testing.assert_array_equal(noise.sample(0), np.where(LAT == 45, np.nan, expected))
    lat, lon = (
        xarray.DataArray(np.radians(c), dims=("lat", "i"), attrs={"units": "radian"})
        for c in (LAT, LON)
    )
    labelled = at(lat, lon, SMOOTH).data_array(0)
    assert labelled.dims == labelled.lat.dims == ("lat_index", "i")
    np.testing.assert_allclose([labelled, labelled.lat], [expected, LAT], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: at(LAT[:, 0], LON[0]), "np.meshgrid"),
        (lambda: at(np.where(LON == 8, np.nan, LAT), LON), r"point \[0, 1\] is at latitude nan"),
        (lambda: at([10, 91], [0, 0]), "91"),
        (lambda: at([], []), "at least one"),
        (lambda: at(["51N"], ["0W"]), "as numbers"),
        (lambda: at(*[np.broadcast_to(0.0, (10**6, 10**6))] * 2), "limit"),
        (lambda: Generator(SMOOTH, IN_RADIANS), "grid.units"),
        (lambda: at(LAT, None), "longitudes"),
        (lambda: at(LAT, LON).select_points([91], [0]), "91"),
        (lambda: at(LAT, LON).select_rings([0]), "select_points"),
        (lambda: at(LAT, LON).sample(0, nested=True), "HEALPix"),
        (lambda: Generator(SMOOTH, HEALPIX).select_points([0], [0]), "points"),
        (lambda: Generator(ROUGH, HEALPIX).alm(0), "band limit"),
        (lambda: Generator(SMOOTH, HEALPIX).alm(0, time=1), "step_hours"),
        (lambda: Generator(SMOOTH, HEALPIX).power(2, layer=1), "no layer 1"),
        (lambda: Generator({"polarised": SKY}, HEALPIX), "columns"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_coordinates_alone_make_a_grid_of_points():
    noise = Generator(SMOOTH, {"latitudes": LAT, "longitudes": LON}, seed=1)
    assert np.array_equal(noise.sample(0), at(LAT, LON, SMOOTH).sample(0))


def test_layers_and_their_model():
    matrix = np.array([[1, -0.5], [-0.5, 1]])
    spectrum = SMOOTH | {"layer_correlation": matrix, "layer_amplitudes": np.array([1, 3])}
    noise = Generator(spectrum, {"nlat": 8}, layers={"names": ["rain", "sun"]}, seed=1)
    scalar = Generator(SMOOTH, {"nlat": 8}, seed=1)
    assert noise.samples(0, 3).shape == (3, *noise.shape) == (3, 2, 8, 16)
    assert noise.layers.tolist() == ["rain", "sun"] and scalar.layers.size == 0
    np.testing.assert_allclose(noise.data_array(2).sel(layer="rain"), scalar.sample(2), atol=1e-12)
    assert noise.variance == pytest.approx([1, 9])
    assert noise.power(3, layer=("rain", 1)) == pytest.approx(-1.5 * scalar.power(3))
    assert noise.covariance(10, layer="sun") == pytest.approx(9 * scalar.covariance(10))


def test_every_way_to_hold_a_polarised_spectrum():
    names = ["TT", "EE", "BB", "TE"]
    frame = pd.DataFrame(dict(zip(names, SKY, strict=True), ell=range(6)))[2:]
    for table in (
        {"values": SKY, "columns": names},
        {"values": SKY.T, "columns": names},
        {"values": tuple(SKY), "columns": names},
        {"values": dict(zip(names, SKY, strict=True))},
        {"values": frame},
        {"values": frame.set_index("ell").T},
        {"values": frame.set_index("ell").set_axis(range(4), axis=1), "columns": names},
        {"values": frame.set_index("ell").to_xarray()},
    ):
        noise = Generator({"polarised": table}, HEALPIX)
        found = [noise.power(range(6), component=tuple(name)) for name in names]
        np.testing.assert_allclose(found, SKY)


def test_every_way_to_hold_cross_spectra():
    matrix = np.array([[4, -1, 0], [-1, 2, 1], [0, 1, 3]])[..., None] * SKY[2]
    flat = [matrix[0, 0], matrix[1, 1], matrix[1, 0], matrix[2, 2], matrix[2, 1]]
    turned = xarray.DataArray(matrix.T[2:], {"ell": range(2, 6)}, ("ell", "i", "j"))
    for cross in (
        {"values": matrix},
        {"values": turned},
        {"values": [*flat, np.empty(0)], "order": "glass"},
        {"values": [*flat, None], "order": "glass"},
    ):
        noise = pickle.loads(pickle.dumps(Generator({"cross": cross}, HEALPIX)))
        found = [[noise.power(range(6), layer=(i, j)) for j in range(3)] for i in range(3)]
        np.testing.assert_allclose(found, matrix)


def test_healpy_makes_our_maps_of_our_coefficients():
    polarised = {"polarised": {"values": SKY, "columns": ["TT", "EE", "BB", "TE"]}}
    spectrum = polarised | {"beam_fwhm_arcmin": 600, "timescale_hours": 3}
    noise = Generator(spectrum, HEALPIX, layers={"count": 2}, time={"step_hours": 1})
    alm = noise.alm(4, time=7)
    assert alm.shape == (2, 3, hp.Alm.getsize(5))
    expected = [hp.alm2map(layer, 4, pol=True) for layer in alm]
    np.testing.assert_allclose(noise.sample(4, time=7), expected, atol=1e-12)
    scalar = Generator(SMOOTH, HEALPIX)
    np.testing.assert_allclose(scalar.sample(0), hp.alm2map(scalar.alm(0), 4), atol=1e-12)
