"""Polarisation and winds, against healpy's transforms of our coefficients and closed forms."""

import pickle
import sys

import healpy
import numpy as np
import pytest
from harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")
pytestmark = pytest.mark.filterwarnings("ignore:lmax is")

RADIUS = 6371e3
NAMES = ["TT", "EE", "BB", "TE", "EB", "TB"]
SIZES = dict(zip(NAMES, [9, 2, 1, -2.5, 0.6, 0.9], strict=True))


def make(spectrum, grid, **sections):
    return ringwalk.Generator(spectrum, grid, seed=11, **sections)


def healpix(nside):
    return {"type": "healpix", "nside": nside}


def sky(lmax, **keys):
    return {"polarised": {"values": {n: np.full(lmax + 1, x) for n, x in SIZES.items()}} | keys}


def winds(lmax, **potentials):
    law = {"power_law": {"slope": 2}, "variance": 1e12}
    return {
        "winds": potentials or {"stream_function": law, "velocity_potential": law},
        "lmax": lmax,
    }


def assert_exact(found, expected):
    deviations = np.std(expected, axis=-1, keepdims=True)
    assert (abs(found - expected) / deviations).max() < 1e-10


def wind_of(alm, nside, lmax):
    degrees = np.arange(lmax + 1)
    psi, chi = (healpy.almxfl(a, np.sqrt(degrees * (degrees + 1)) / RADIUS) for a in alm)
    south, east = healpy.alm2map_spin([chi, psi], nside, 1, lmax)
    return np.array([east, -south])


# At nside 512 some rings are near enough to a pole for the direct sums of either spin.
@pytest.mark.parametrize(("nside", "lmax"), [(1, 2), (3, 33), (16, 46), (512, 400)])
def test_maps_are_the_transforms_of_their_coefficients(nside, lmax):
    generator = make(sky(lmax), healpix(nside))
    assert_exact(generator.sample(4), healpy.alm2map(generator.alm(4), nside, pol=True))
    generator = make(winds(lmax), healpix(nside))
    assert_exact(generator.sample(4), wind_of(generator.alm(4), nside, lmax))


def test_a_pole_has_one_value_whose_axes_turn():
    lmax, grid = 700, {"type": "rings", "latitudes": [90, 89.9999998, -90], "nlon": 12}
    degrees, turn = np.arange(lmax + 1), np.exp(2j * np.pi * np.arange(12) / 12)
    norm = np.sqrt((2 * degrees + 1) / (4 * np.pi))

    def mode(alm, m, weights):
        own = alm[..., healpy.Alm.getidx(lmax, degrees[m:], m)] @ (norm * weights)[m:]
        return own[:, None] * turn**m

    polarised, wind = make(sky(lmax), grid), make(winds(lmax), grid)
    for ring, side in ((0, 1), (2, -1)):
        _, e, b = mode(polarised.alm(0), 2, side**degrees)
        expected = [-(e - 1j * side * b).real, -(b + 1j * side * e).real]
        assert_exact(polarised.sample(0)[1:, ring], expected)
        slope = np.sqrt(degrees * (degrees + 1)) / RADIUS
        psi, chi = mode(wind.alm(0), 1, slope * side ** (degrees + 1))
        expected = [-(side * psi + 1j * chi).real, (side * chi - 1j * psi).real]
        assert_exact(wind.sample(0)[:, ring], expected)
    for maps in (polarised.sample(0)[1:], wind.sample(0)):
        assert abs(maps[:, 0] - maps[:, 1]).max() < 1e-4 * maps.std()


def test_an_ensemble_has_all_six_spectra():
    lmax, count = 24, 40
    maps = make(sky(lmax), healpix(16)).samples(0, count)
    spectra = np.mean([healpy.anafast(each, lmax=lmax) for each in maps], axis=0)
    modes = 2 * np.arange(2, lmax + 1) + 1
    for (x, y), found in zip(NAMES, spectra[:, 2:] @ modes / modes.sum(), strict=True):
        spread = np.sqrt((SIZES[x + x] * SIZES[y + y] + SIZES[x + y] ** 2) / (count * modes.sum()))
        assert abs(found - SIZES[x + y]) < 4 * spread, x + y


def test_beam_and_window_are_the_polarised_ones():
    lmax, fwhm = 20, 600
    window = np.linspace([1, 0.9], [0.8, 0.3], lmax + 1)
    healpy.write_cl("window.fits", list(window.T))
    expected = healpy.smoothalm(make(sky(lmax), healpix(8)).alm(0), np.radians(fwhm / 60), pol=True)
    expected = [healpy.almxfl(a, window[:, min(i, 1)]) for i, a in enumerate(expected)]
    for given in ({"values": window.T}, {"path": "window.fits"}):
        generator = make(sky(lmax) | {"beam_fwhm_arcmin": fwhm, "window": given}, healpix(8))
        np.testing.assert_allclose(generator.alm(0), expected, rtol=0, atol=1e-13)
        np.testing.assert_array_equal(
            pickle.loads(pickle.dumps(generator)).alm(0), generator.alm(0)
        )


def test_every_way_to_give_a_sky_makes_the_same_maps():
    degrees, grid = np.arange(9), healpix(3)
    cl = np.array([SIZES[name] * (degrees >= 2) for name in NAMES])
    dl = (cl * degrees * (degrees + 1) / (2 * np.pi)).T
    np.savetxt("sky.dat", np.c_[degrees, dl][2:], header=" ".join(["L", *NAMES]))
    healpy.write_cl("sky.fits", list(cl[:4]))
    expected = make(sky(8) | {"lmin": 2}, grid).sample(0)
    for given in (
        {"values": cl, "columns": NAMES},
        {"values": dl, "columns": ["tt", "ee", "bb", "et", "be", "bt"], "quantity": "Dl"},
        {"path": "sky.dat", "quantity": "Dl"},
    ):
        assert_exact(make({"polarized": given}, grid).sample(0), expected)
    assert_exact(make({"polarised": {"path": "sky.fits"}}, grid).sample(0)[0], expected[0])
    iau = make(sky(8, convention="iau") | {"lmin": 2}, grid).sample(0)
    np.testing.assert_array_equal(iau, expected * [[1], [1], [-1]])


def test_t_and_psi_are_the_scalar_fields_of_the_same_seed():
    grid, beam = healpix(8), {"beam_fwhm_arcmin": 1500}
    scalar = make({"table": {"values": np.full(41, 9)}} | beam, grid)
    assert_exact(make(sky(40) | beam, grid).sample(1)[0], scalar.sample(1))
    psi = {"gaussian": {"length_km": 3000}, "timescale_hours": 6}
    chi = {"power_law": {"slope": 3}, "lmax": 3, "timescale_hours": 2}
    spectrum = {"winds": {"stream_function": psi, "velocity_potential": chi}}
    wind, scalar = (make(each, grid, time={"step_hours": 1}) for each in (spectrum, psi))
    np.testing.assert_array_equal(wind.alm(1, time=3)[0], scalar.alm(1, time=3))


def test_a_sum_of_skies_has_the_sum_of_their_spectra():
    def only(*names):
        return {"polarised": {"values": {name: np.full(9, SIZES[name]) for name in names}}}

    parts = make({"sum": [only("BB"), only("TT", "EE", "TE")]}, healpix(3))
    assert_exact(parts.sample(0), make(only(*NAMES[:4]), healpix(3)).sample(0))


def test_a_stream_function_has_no_divergence_and_variance_is_that_of_u():
    lmax, nlat = 15, 40
    spectrum = winds(lmax, stream_function={"matern": {"nu": 2, "kappa": 20}}) | {"variance": 4}
    maps = make(spectrum, {"type": "gauss_legendre", "nlat": nlat}).samples(0, 100)
    x, weights = np.polynomial.legendre.leggauss(nlat)
    x, cosine = -x, np.sqrt(1 - x**2)[:, None]

    # cos(lat) times the divergence, from series in longitude and in sin(lat). Odd modes of
    # v cos(lat) have one more factor of cos(lat).
    u, v = np.fft.rfft(maps[0])[..., : lmax + 1]
    m = np.arange(lmax + 1)
    series = np.polynomial.legendre.legfit(x, v * cosine ** (1 - m % 2), lmax + 2)
    slope = np.polynomial.legendre.legval(x, np.polynomial.legendre.legder(series)).T
    northward = slope * cosine ** (1 + m % 2) - m % 2 * x[:, None] * v
    assert abs(1j * m * u + northward).max() < 1e-10 * abs(m * u).max()

    means = (maps**2).mean(axis=-1) @ weights / 2
    assert (abs(means.mean(axis=0) - 4) < 4 * means.std(axis=0) / np.sqrt(len(maps))).all()


@pytest.mark.parametrize("spectrum", [sky(10), winds(10)], ids=["polarised", "winds"])
def test_components_go_with_layers_and_time(spectrum):
    spectrum = spectrum | {"timescale_hours": 4}
    sections = {"layers": {"count": 2}, "time": {"step_hours": 1}}
    white = make(spectrum, healpix(4), **sections).sample(0, time=5)
    tied = spectrum | {"layer_correlation": [[1, 0.6], [0.6, 1]], "layer_amplitudes": [1, 2]}
    found = make(tied, healpix(4), **sections).sample(0, time=5)
    assert_exact(found, np.array([white[0], 2 * (0.6 * white[0] + 0.8 * white[1])]))


@pytest.mark.parametrize(
    ("spectrum", "field", "words"),
    [
        ({"winds": {"stream_function": {"matern": {"nu": 3, "kappa": 3}}}}, {}, "band limit"),
        ({"winds": {"stream_function": {"table": {"values": [1]}}}}, {}, "no wind"),
        ({"winds": {"radius_km": 1}}, {}, "stream_function"),
        ({"winds": {"stream_function": sky(4)}}, {}, "scalar spectra"),
        ({"sum": [sky(4), winds(4)]}, {}, "different components"),
        ({"sum": [sky(4), sky(4, convention="iau")]}, {}, "convention"),
        ({"polarised": {"values": {"TT": [1] * 3, "EE": [1] * 3, "TE": [1.5] * 3}}}, {}, "l = 2"),
        ({"polarised": {"values": {"TT": [1], "PP": [1]}}}, {}, "'PP'"),
        ({"polarised": {"values": np.ones((4, 9))}}, {}, "columns"),
        ({"polarised": {"values": {"EE": [1] * 3}}, "variance": 1}, {}, "use scale"),
        (sky(4), {"distribution": "lognormal"}, "must be gaussian"),
        (winds(4), {"mean": 1}, "field.mean"),
    ],
)
def test_refusals(spectrum, field, words):
    with pytest.raises(ValueError, match=words):
        make(spectrum, healpix(4), field=field)
