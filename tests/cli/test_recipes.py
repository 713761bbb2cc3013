"""The recipes of docs/migrating.md, weather.md and output.md give what they promise.

Each config is read from its page, and held against that generator's formula in its own terms.
"""

import os
import re
import shutil
import sys
from pathlib import Path

import h5py
import healpy as hp
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray
import yaml
from harness import BUILD, ROOT, generate, read, run, settings, shell
from scipy import special, stats

CMB = ROOT / "config" / "cmb.yaml"
EARTH_KM = 6371


def snippets(page, heading, language):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    (section,) = (s for s in re.split(r"^#+ ", text, flags=re.MULTILINE) if s.startswith(heading))
    return re.findall(rf"^```{language}\n(.*?)^```", section, re.MULTILINE | re.DOTALL)


def recipe(page, heading):
    """The config under a heading, after the Python that makes its files."""
    for code in snippets(page, heading, "python"):
        shell([sys.executable, "-c", code])
    (config,) = snippets(page, heading, "yaml")
    Path("run.yaml").write_text(config)
    return Path("run.yaml")


def python_recipe(heading, page="migrating"):
    """The variables of the Python under a heading."""
    sys.path.insert(0, str(BUILD / "python"))
    pytest.importorskip("ringwalk", reason="the module needs pybind11")
    (code,) = snippets(page, heading, "python")
    exec(code, variables := {})
    return variables


def spectrum(config, *options):
    return np.loadtxt(run("spectrum", config, *options).stdout.splitlines()[1:], delimiter=",").T


def variance(cl):
    return (2 * np.arange(len(cl)) + 1) @ cl / (4 * np.pi)


def assert_chi_squared(value, freedom):
    assert 1e-4 < stats.chi2.cdf(value, freedom) < 1 - 1e-4


def test_smerfs():
    config = recipe("migrating", "smerfs")
    ell, cl = spectrum(config)
    np.testing.assert_allclose(cl, 1 / (1 + 1e-4 * (ell * (ell + 1)) ** 2), rtol=1e-12)
    assert generate(config=config).shape == (1, 128, 256)


def test_healpy():
    ell, cl = spectrum(recipe("migrating", "healpy"))
    assert ell[-1] == 3 * 64 - 1
    smoothing = hp.gauss_beam(np.radians(2), 191) * hp.pixwin(64, lmax=191)
    np.testing.assert_allclose(cl, hp.read_cl("cl.fits")[:192] * smoothing**2, rtol=1e-12)


def test_polarised_healpy():
    made = python_recipe("Polarised skies")
    t, e, b = hp.gauss_beam(np.radians(2), 191, pol=True).T[:3] * np.take(
        hp.pixwin(64, True), [0, 1, 1], 0
    )
    expected = made["cls"] * [t * t, e * e, b * b, t * e]
    found = hp.anafast([made["t"], made["q"], made["u"]], lmax=100)[:4, 2:]
    modes = 2 * np.arange(2, 101) + 1
    for ratio in found[:3] / expected[:3, 2:101]:
        assert_chi_squared(modes @ ratio, modes.sum())
    # The estimate of TE has the variance (TT EE + TE²)/(2l+1), which is 3.5 TE²/(2l+1).
    assert abs(modes @ (found[3] / expected[3, 2:101] - 1)) < 4 * np.sqrt(3.5 * modes.sum())
    for pair, cl in zip(("TT", "EE", "BB", "TE"), expected, strict=True):
        ours = made["sky"].power(range(2, 192), component=tuple(pair))
        np.testing.assert_allclose(ours, cl[2:], rtol=1e-10)


def test_glass():
    made = python_recipe("GLASS")
    assert made["delta"].shape == (6, 12 * 64**2) and made["delta"].min() > -1
    cosines, weights = special.roots_legendre(512)
    polynomials = np.polynomial.legendre.legvander(cosines, 127)
    for other, share in ((5, 1), (4, 0.3), (2, 0.027), (1, 0)):
        gaussian = made["shells"].covariance(np.degrees(np.arccos(cosines)), layer=(5, other))
        cl = 2 * np.pi * (weights * np.expm1(gaussian)) @ polynomials
        np.testing.assert_allclose(cl, share * made["cl"], rtol=1e-8)


def test_pyshtools():
    _, cl = spectrum(recipe("migrating", "pyshtools"))
    power = np.load("power.npy")
    np.testing.assert_allclose(np.cumsum(power)[[1, 10]], [variance(cl[:2]), variance(cl[:11])])
    assert variance(cl) == pytest.approx(np.pi**2 / 6 - 1 / 100.5, rel=1e-6)


def test_torch_harmonics():
    """0.1035 and 0.077 come from its own Legendre functions, which halve m = 0's variance."""
    ell, cl = spectrum(recipe("migrating", "torch-harmonics"))
    assert ell[-1] == (128 + 1) // 2 - 1 and cl[0] == 0
    np.testing.assert_allclose(cl[1:], 9 / (ell * (ell + 1) + 9)[1:] ** 2 / (2 * np.pi), rtol=1e-6)
    assert np.sqrt(variance(cl) - cl.sum() / (8 * np.pi)) == pytest.approx(0.1035, abs=5e-4)
    assert np.sqrt(variance(cl) / 2) == pytest.approx(0.077, abs=1e-3)
    assert np.sqrt(variance(cl)) == pytest.approx(0.108, abs=5e-4)


def gstools_matern(h, nu):
    return 2 ** (1 - nu) / special.gamma(nu) * (nu**0.5 * h) ** nu * special.kv(nu, nu**0.5 * h)


@pytest.mark.parametrize(
    ("len_scale", "shape", "correlation"),
    [
        (300, None, lambda h: gstools_matern(h, 1)),
        (1000, f"matern: {{nu: 1, range_km: {8**0.5 * 1000}}}", lambda h: gstools_matern(h, 1)),
        (1000, f"matern: {{nu: 2.5, range_km: {8**0.5 * 1000}}}", lambda h: gstools_matern(h, 2.5)),
        (1000, "matern: {nu: 0.5, range_km: 2000}", lambda h: np.exp(-h)),
        (
            1000,
            f"gaussian: {{length_km: {(2 / np.pi) ** 0.5 * 1000}}}",
            lambda h: np.exp(-np.pi / 4 * h**2),
        ),
    ],
)
def test_gstools(len_scale, shape, correlation):
    options = settings(spectrum=f"{{{shape}, variance: 2}}") if shape else []
    table = run("covariance", recipe("migrating", "GSTools"), *options).stdout.splitlines()
    degrees, covariance = np.loadtxt(table[2:], delimiter=",").T[[0, -1]]
    chords = 2 * EARTH_KM * np.sin(np.radians(degrees) / 2)
    np.testing.assert_allclose(covariance / 2, correlation(chords / len_scale), atol=0.004)


def test_gencast():
    ell, cl = spectrum(recipe("migrating", "GenCast"))
    np.testing.assert_allclose((2 * ell + 1) * cl / (4 * np.pi), np.full(180, 1 / 180), rtol=1e-12)


@pytest.mark.parametrize("heading", ["A power law\n", "A power law without"])
def test_a_power_law_keeps_its_variance_about_the_mean(heading):
    config = recipe("migrating", heading)
    ell, cl = spectrum(config)
    law = ell[1:] ** -3 if heading.endswith("\n") else (ell * (ell + 1))[1:] ** -1.5
    assert cl[0] == 0
    np.testing.assert_allclose(cl[1:] / cl[1], law / law[0], rtol=0.01)

    maps = generate(*settings(samples__count=200, samples__seed=1), config=config)
    # The mean square is a sum of χ² variables, near one with this many degrees of freedom.
    freedom = len(maps) / ((2 * ell + 1) @ (cl / (4 * np.pi)) ** 2)
    assert_chi_squared(maps.var(axis=1).mean() * freedom, freedom)


def test_anafast_recovers_the_cmb_table():
    ell, dl = np.loadtxt(CMB.with_name("cmb_spectrum.txt"))[:511].T
    assert 5700 < dl.max() < 5770 and ell[dl.argmax()] in (220, 221)  # the first acoustic peak
    cl = 2 * np.pi * dl / (ell * (ell + 1)) * hp.gauss_beam(np.radians(0.5), 512)[2:] ** 2
    (sky,) = generate(config=CMB)
    found = hp.anafast(sky, lmax=512, iter=1)
    for band in np.array_split(np.arange(len(ell)), 8):
        modes = 2 * ell[band] + 1
        assert_chi_squared(modes @ (found[2:][band] / cl[band]), modes.sum())
    assert found[:2].max() < 1e-6 * cl[0]


def pattern(ell, sigma, length_km, slope=0, lmin=1, radius_km=EARTH_KM):
    """Appendix 8 of ECMWF's Technical Memorandum 598."""
    kappa_t = 0.5 * (length_km / radius_km) ** 2
    shape = np.exp(-kappa_t * ell * (ell + 1)) / (2 * ell + 1) ** slope * (ell >= lmin)
    return sigma**2 * shape / variance(shape)


# For each scale: σ, L in km, and τ in hours.
WEATHER = {
    "ecmwf_sppt": ([(0.42, 500, 6), (0.14, 1000, 72), (0.048, 2000, 720)], {}),
    "noaa_sppt": (
        [
            (0.56, 500, 6),
            (0.28, 1000, 3 * 24),
            (0.14, 2000, 30 * 24),
            (0.056, 2000, 90 * 24),
            (0.028, 2000, 365 * 24),
        ],
        {"slope": 1},
    ),
    "ECMWF's SPP\n": ([(0.52, 1000, 72), (0.52 * 0.2, 3000, 720)], {}),
    "SpeedyWeather": ([(1 / 3, EARTH_KM * np.sqrt(2 / (12 * 13)), 6)], {}),
    "FourCastNet": ([(1, EARTH_KM * np.sqrt(2 * 1.9716e-3), 6)], {}),
    "Patterns in time": ([(1, 1000, 6)], {"lmin": 0}),
}


def weather_config(name):
    return ROOT / "config" / f"{name}.yaml" if "_" in name else recipe("weather", name)


@pytest.mark.parametrize("name", WEATHER)
def test_weather_spectrum(name):
    scales, options = WEATHER[name]
    config = weather_config(name)
    ell, cl = spectrum(config)
    expected = sum(pattern(ell, sigma, length, **options) for sigma, length, _ in scales)
    np.testing.assert_allclose(cl, expected, rtol=1e-4, atol=1e-6 * cl.max())
    given = yaml.safe_load(config.read_text())["spectrum"]
    assert [p["timescale_hours"] for p in given.get("sum", [given])] == [s[2] for s in scales]


def test_ecmwf_pattern_is_clipped():
    maps = generate(config=weather_config("ecmwf_sppt"))
    assert (maps.min(), maps.max()) == (-1, 1)
    beyond = 2 * stats.norm.sf(1 / np.linalg.norm([0.42, 0.14, 0.048]))
    assert (abs(maps) == 1).mean() == pytest.approx(beyond, rel=0.3)


def test_noaa_pattern_drifts_with_its_timescales():
    scales, options = WEATHER["noaa_sppt"]
    small = settings(grid="{type: healpix, nside: 32}", time__count=2, samples__count=20)
    factor = generate(*small, config=weather_config("noaa_sppt")).astype(float)
    change = np.diff(np.log(factor / (2 - factor)), axis=0)
    ell = np.arange(200)
    cl = sum(2 * (1 - np.exp(-1 / tau)) * pattern(ell, s, km, **options) for s, km, tau in scales)
    freedom = 20 * variance(cl) ** 2 / ((2 * ell + 1) @ (cl / (4 * np.pi)) ** 2)
    assert_chi_squared((change**2).mean() / variance(cl) * freedom, freedom)


def freedom_of(cl):
    """The mean square of a map is near a χ² variable with this many degrees of freedom."""
    return variance(cl) ** 2 / ((2 * np.arange(len(cl)) + 1) @ (cl / (4 * np.pi)) ** 2)


def test_spp_patterns_are_independent_and_have_their_amplitudes():
    """The logarithm is xmag times the pattern, less half its variance unless ldln1 is false."""
    config = recipe("weather", "All of SPP")
    given = yaml.safe_load(config.read_text())
    xmag = np.array(given["spectrum"]["layer_amplitudes"])
    without_ln1 = ("CFM", "RKAP", "ENTRORG", "ENTSHALP", "DETRPEN", "PHR")
    ln1 = [not name.startswith(without_ln1) for name in given["layers"]["names"]]
    small = settings(grid="{type: healpix, nside: 8}", samples="{count: 10, seed: 1}")
    logs = np.log(generate(*small, config=config)[0])
    normals = generate(*small, *settings(field="{}"), config=config)[0]
    np.testing.assert_allclose((logs - normals)[0, :, 0], -0.52 * xmag**2 * ln1, atol=1e-6)
    units = np.hstack(list(normals / xmag[:, None] / 1.04**0.5))
    ell = np.arange(60)
    freedom = 10 * freedom_of(pattern(ell, 1, 1000) + pattern(ell, 0.2, 3000))
    products = units @ units.T / units.shape[1]
    assert abs(products - np.eye(29)).max() < 5 * np.sqrt(2 / freedom)
    assert_chi_squared(products.trace() * freedom, 29 * freedom)


def test_skeb():
    small = settings(grid="{type: healpix, nside: 16}", samples="{count: 20, seed: 1}")
    winds = generate(*small, config=recipe("weather", "NOAA's SKEB"))
    ell = np.arange(200)
    sigma = 0.5 * 1.111e3 * np.sqrt(600)  # skeb, as compns_stochy scales it
    energy = ell * (ell + 1) * pattern(ell, sigma, 500, slope=1) / (1e3 * EARTH_KM) ** 2
    freedom = 20 * freedom_of(energy)
    for wind, share in (
        (winds[0, :, 0], 1),
        (winds[0, :, 1] - winds[0, :, 0], 2 - 2 * np.exp(-5 * 0.15)),
        (winds[1, :, 7] - winds[0, :, 7], 2 - 2 * np.exp(-1 / 6)),
    ):
        assert_chi_squared(2 * (wind**2).mean() / (share * variance(energy)) * freedom, freedom)


def test_a_map_of_standard_deviations():
    made = python_recipe("A map of standard deviations", "weather")
    std, ell = made["std"], np.arange(60)
    weights = np.cos(np.radians(made["noise"].lat))[:, None] + 0 * made["factor"][0]
    # Each of these belts is a third of the sphere.
    freedom = 200 * freedom_of(pattern(ell, 1, 1000, lmin=0)) / 3
    sine = abs(np.sin(np.radians(made["noise"].lat)))
    for belt in (sine < 1 / 3, sine > 2 / 3):
        for anomaly in (made["additive"], made["factor"] - 1):
            mean, square = (
                np.average(((anomaly / std) ** n).mean(axis=0)[belt], weights=weights[belt])
                for n in (1, 2)
            )
            # A lognormal of spread 0.5 has a kurtosis of 8, and its square the variance 7.
            assert abs(mean) < 4 * np.sqrt(2 / freedom) and abs(square - 1) < 4 * np.sqrt(
                7 / freedom
            )


def test_a_land_mask():
    made = python_recipe("A land mask", "weather")
    land, perturbation, at_sea = made["land"], made["perturbation"], made["at_sea"]
    assert land.any() and np.array_equal(np.isnan(at_sea), land)
    assert np.array_equal(perturbation == 0, land)
    np.testing.assert_allclose(at_sea[~land], perturbation[~land], atol=1e-5)


def test_station_names():
    Path("config").symlink_to(ROOT / "config")
    (commands,) = snippets("output", "Station names", "sh")
    shell(["bash", "-euc", f"PATH={BUILD}:$PATH\n{commands}"])
    python_recipe("Station names", "output")
    table = pd.read_csv("sample0.csv", index_col="time")
    for name, latitude in {"Oslo": 59.9, "Rome": 41.9, "Lisbon": 38.7}.items():
        (point,) = np.flatnonzero(read("stations.h5", "lat") == latitude)
        np.testing.assert_allclose(table[name], read("stations.h5")[:, 0, point])


@pytest.mark.skipif(not shutil.which("cdo"), reason="CDO is not installed")
def test_cell_bounds_on_a_mesh():
    """The mesh is finer in the north, so equal weights would miss the mean of 1/3 by 0.3."""

    def smooth(lat, lon):
        lat, lon = np.radians(lat), np.radians(lon)
        return np.sin(lat) ** 2 + np.sin(lat) + np.cos(lat) * np.sin(lon + 0.5)

    count = np.arange(3000)
    lat = np.degrees(np.arcsin(1 - 2 * ((count + 0.5) / 3000) ** 1.6))
    lon = count * 137.50776405 % 360
    np.savetxt("mesh.txt", np.c_[lat, lon], header="lat lon")
    Path("run.yaml").write_text("spectrum: {gaussian: {length_km: 3000}}\ngrid: {path: mesh.txt}")
    generate(config="run.yaml", path="bare.h5")
    with h5py.File("bare.h5", "r+") as file:
        file["field"][0] = smooth(lat, lon)
    shutil.copy("bare.h5", "mesh.h5")
    python_recipe("Cell bounds", "output")
    with netCDF4.Dataset("mesh.h5") as file:
        assert file["lat_bounds"].shape[0] == 3000

    for maps in (["mesh.h5"], ["-setgrid,mesh.h5", "bare.h5"]):
        mean = shell(["cdo", "-s", "outputf,%.9g", "-fldmean", *maps])
        # For cells h = 0.08 apart, the midpoint rule is off by under h²/4.
        assert abs(float(mean.stdout) - 1 / 3) < 2e-3 and not mean.stderr
        shell(["cdo", "remapcon,r36x18", *maps, "regular.nc"])
        with xarray.open_dataset("regular.nc") as remapped:
            error = remapped.field - smooth(remapped.lat, remapped.lon)
            assert abs(error).max(skipna=False) < 0.08  # h/2 times the steepest slope


def test_nasa_land():
    """Against the namelist: on a coarser grid, or on the example's own with RINGWALK_LONG=1."""
    std, largest, lognormal = np.array([[0.5, 0.3, 20], [3, 3, 2.5], [1, 1, 0]])[..., None, None]
    ccorr = np.array([[1, -0.8, 0.5], [-0.8, 1, -0.5], [0.5, -0.5, 1]])
    spread = np.where(lognormal, np.sqrt(np.log1p(std**2)), std)

    def perturbation(normals):
        scaled = spread * np.clip(normals, -largest, largest)
        return np.where(lognormal, np.exp(scaled - spread**2 / 2), scaled)

    coarse = [] if os.environ.get("RINGWALK_LONG") else settings(grid="{nlat: 180, nlon: 720}")
    maps = generate(*settings(time__count=2), *coarse, config=ROOT / "config" / "nasa_land.yaml")
    maps = maps.astype(float)
    normals = np.where(lognormal, np.log(abs(maps) + 1e-300) + spread**2 / 2, maps) / spread
    np.testing.assert_allclose(normals[:, 0], -normals[:, 1], atol=1e-5)
    np.testing.assert_allclose(abs(normals).max(axis=(0, 1, 3, 4)), largest.ravel(), rtol=1e-5)

    lat = np.radians(read("maps.h5", "lat"))

    def mean(x):
        return np.average(x.mean(axis=-1), axis=-1, weights=np.cos(lat))

    def expected(function, correlation):
        """The mean of function(x, y) for standard normals, by the midpoint rule."""
        z = np.linspace(-6, 6, 601)
        x, y = np.broadcast_arrays(
            z[:, None], correlation * z[:, None] + (1 - correlation**2) ** 0.5 * z
        )
        weights = np.outer(*[stats.norm.pdf(z) * 0.02] * 2)
        return (function(x, y) * weights).sum(axis=(-2, -1))

    def clipped_product(i, j):
        return lambda x, y: np.clip(x, -largest[i], largest[i]) * np.clip(
            y, -largest[j], largest[j]
        )

    # A mean product of two normal maps has at most the variance 2/freedom. The coarse grid's own
    # pixels add under half as much again.
    error = np.sqrt(3 / freedom_of(pattern(np.arange(900), 1, EARTH_KM * np.radians(0.5), lmin=0)))
    first, later = normals[:, 0]
    lag = first.shape[-1] // 720  # half a degree along the equator
    apart = 2 * np.arcsin(np.cos(lat) * np.sin(np.radians(0.25))) / np.radians(0.5)
    for i in range(3):
        for j in range(3):
            assert (
                abs(mean(first[i] * first[j]) - expected(clipped_product(i, j), ccorr[i, j]))
                < 4 * error
            )
        # Differences show a correlation near 1 far better than products do.
        square = expected(clipped_product(i, i), 1)
        change = 2 * square - 2 * expected(clipped_product(i, i), np.exp(-3 / 24))
        assert mean((later[i] - first[i]) ** 2) == pytest.approx(change, rel=4 * error)
        step = 2 * square * mean(-np.expm1(-(apart**2) / 2)[:, None])
        assert mean((first[i] - np.roll(first[i], lag, -1)) ** 2) == pytest.approx(
            step, rel=4 * error
        )

    centre = expected(lambda x, _: perturbation(x), 1)
    wanted = expected(lambda x, _: perturbation(x) ** 2, 1) - centre**2
    np.testing.assert_allclose(np.sqrt(wanted), [0.495, 0.298, 19.8], rtol=2e-3)  # as the page says
    found = mean((maps[0] - centre[:, None, None]) ** 2).mean(axis=0)
    np.testing.assert_allclose(found, wanted, rtol=4 * np.sqrt(7 / 2) * error)  # a kurtosis of 8


def test_nasas_spherical_generator():
    """It chooses c so that the correlation at xcorr is exp(-1/2), as its planar one has."""
    (ratio,) = re.findall(r"c = \(`xcorr`/([\d.]+)\)⁴", (ROOT / "docs/weather.md").read_text())
    c = (np.radians(0.5) / float(ratio)) ** 4
    Path("run.yaml").write_text(f"spectrum: {{polynomial: [1, 0, {c}]}}\ngrid: {{nlat: 8}}")
    table = run("covariance", "run.yaml", "--angles", "0,0.5").stdout.splitlines()
    at_zero, at_xcorr = np.loadtxt(table[1:], delimiter=",")[:, -1]
    assert at_xcorr / at_zero == pytest.approx(np.exp(-0.5), abs=1e-3)
