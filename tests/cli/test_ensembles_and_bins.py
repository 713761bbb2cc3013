"""A distribution for each layer, antithetic pairs, layers of skies, and one layer at a time."""

import pickle
import sys

import healpy as hp
import numpy as np
import pytest
import yaml
from harness import BUILD, generate, refusal, report, run

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")
pytestmark = pytest.mark.filterwarnings("ignore:lmax is")

WALKED = {"matern": {"nu": 1, "range_km": 3000}, "variance": 0.5, "timescale_hours": 3}
BANDED = {"gaussian": {"length_km": 2000}, "variance": 0.5, "timescale_hours": 5}
BOTH = {"sum": [WALKED | {"lmin": 1}, BANDED], "layer_correlation": {"exponential": 2}}
STATIONS = {"latitudes": [50, 60, -30.5, 90], "longitudes": [0, 170, 20, 0], "resolution_km": 400}
GRIDS = [{"nlat": 6}, {"type": "healpix", "nside": 2}, {"type": "points", **STATIONS}]
LEVELS = {"layers": {"names": ["rain", "sun", "heat"]}, "time": {"step_hours": 1}, "seed": 3}
LMAX = 23


def saved(**sections):
    with open("run.yaml", "w") as file:
        yaml.safe_dump(sections, file)
    return "run.yaml"


def tied_fields(count):
    """A full matrix (field, field, l), with no power below l = 2."""
    root = np.random.default_rng(1).normal(size=(count, count + 2))
    return (root @ root.T)[..., None] * (np.arange(LMAX + 1) > 1) / (np.arange(LMAX + 1) + 3.0)


@pytest.mark.parametrize("grid", GRIDS)
def test_each_layer_has_its_own_distribution_and_clip(grid):
    field = {
        "distribution": ["lognormal", "logistic", "gaussian"],
        "clip": [[0.5, 1.5], [-np.inf, 1.2], [-0.3, np.inf]],
    }
    t = ringwalk.Generator(BOTH, grid, **LEVELS).samples(0, 9, time=2)
    maps = ringwalk.Generator(BOTH, grid, field=field, **LEVELS).samples(0, 9, time=2)
    assert np.allclose(maps[:, 0], np.clip(np.exp(t[:, 0] - 0.5), 0.5, 1.5), rtol=1e-13)
    assert np.allclose(maps[:, 1], np.minimum(2 / (1 + np.exp(-t[:, 1])), 1.2), rtol=1e-13)
    assert np.array_equal(maps[:, 2], np.maximum(t[:, 2], -0.3))


@pytest.mark.parametrize("key", ["distribution: [lognormal, gaussian]", "clip: [[0, 1], [0, 2]]"])
def test_a_list_needs_an_item_for_each_layer(key):
    config = saved(spectrum=BANDED, grid=GRIDS[0], layers={"count": 3}, field=yaml.safe_load(key))
    assert "has 2 values for 3 layers" in refusal("generate", config)


def test_the_spectrum_of_the_field_holds_for_a_mix_of_gaussian_and_lognormal_layers():
    spectra = np.array([[1, 0.6], [0.6, 2]])[..., None] / (np.arange(9.0) + 2) ** 2
    field = {"distribution": ["lognormal", "gaussian"], "mean": [2, 5], "spectrum_of": "field"}
    mixed = ringwalk.Generator({"cross": {"values": spectra}}, {"nlat": 1}, field=field, seed=1)
    count = 100_000
    maps = mixed.samples(0, count)[:, :, 0, 0] - [2, 5]
    model = spectra @ (2 * np.arange(9) + 1) / (4 * np.pi)
    for i, j in (0, 1), (1, 1):
        products = maps[:, i] * maps[:, j]
        assert abs(products.mean() - model[i, j]) < 4.5 * products.std() / np.sqrt(count)


@pytest.mark.parametrize("grid", GRIDS)
def test_antithetic_samples_are_pairs_of_opposites(grid):
    plain = ringwalk.Generator(BOTH, grid, **LEVELS)
    paired = ringwalk.Generator(BOTH, grid, samples={"antithetic": True}, **LEVELS)
    for step in 0, 1, 2, 77:
        maps = paired.samples(4, 4, time=step)
        assert np.array_equal(maps[::2], plain.samples(4, 4, time=step)[::2])
        assert np.array_equal(maps[1::2], -maps[::2])
    assert np.array_equal(pickle.loads(pickle.dumps(paired)).sample(5, time=77), maps[1])


@pytest.mark.parametrize("components", [["T", "E"], ["E"], ["E", "B"], ["T", "E", "B"]])
def test_layers_of_skies_are_healpys_transforms_with_every_cross_spectrum(components):
    layers, count = 2, 300
    spectra = tied_fields(layers * len(components))
    cross = {"values": spectra, "components": components}
    sky = ringwalk.Generator({"cross": cross}, {"type": "healpix", "nside": 16}, seed=2)
    assert sky.shape == (layers, 3, 3072)
    for maps, alm in zip(sky.sample(0), sky.alm(0), strict=True):
        assert np.abs(maps - hp.alm2map(alm, 16)).max() < 1e-10 * maps.std()

    listed = ["TEB".index(name) for name in components]
    found = np.zeros_like(spectra)
    for maps in sky.samples(0, count):
        alm = np.array([hp.map2alm(layer, lmax=LMAX, iter=0) for layer in maps])
        fields = alm[:, listed].reshape(len(spectra), -1)
        found += [[hp.alm2cl(a, b) for b in fields] for a in fields]
    assert not np.delete(sky.alm(0), listed, axis=1).any()
    own = np.einsum("iil->il", spectra)
    spread = np.sqrt((own[:, None] * own + spectra**2) / (count * (2 * np.arange(LMAX + 1) + 1)))
    assert (np.abs(found / count - spectra) < 5 * spread)[..., 2:].all()


def test_one_layer_of_skies_is_a_polarised_sky_with_its_beam_and_window():
    spectra = tied_fields(3)
    window = {"values": [np.linspace(1, 0.5, LMAX + 1), np.linspace(1, 0.2, LMAX + 1)]}
    more = {"beam_fwhm_arcmin": 300, "window": window}
    both = np.kron(np.eye(2)[..., None], spectra)
    cross = {"values": both, "components": ["T", "E", "B"], "convention": "iau"}
    layered = ringwalk.Generator({"cross": cross} | more, GRIDS[1], seed=2)
    single = {"polarised": {"values": spectra, "convention": "iau"}}
    sky = ringwalk.Generator(single | more, GRIDS[1], seed=2)
    assert np.allclose(layered.sample(0, layer=0), sky.sample(0), rtol=0, atol=1e-12)
    assert np.allclose(layered.variance[1], sky.variance, rtol=1e-12)


@pytest.mark.parametrize("grid", GRIDS[1:])
def test_the_program_makes_and_verifies_layers_of_skies(grid):
    cross = {"values": tied_fields(4).tolist(), "components": ["T", "E"]}
    sections = {"spectrum": {"cross": cross, "timescale_hours": 2}, "grid": grid}
    sections |= {"time": {"step_hours": 1, "count": 2}, "samples": {"seed": 1, "antithetic": True}}
    maps = generate(config=saved(**sections), ranks=3)
    assert np.array_equal(maps[1, 0], ringwalk.Generator(**sections).sample(0, time=1))
    found = report("verify", "run.yaml", "--samples", 100)
    assert found["fields"]["spin_error"] > 0
    assert found["sampling"]["lags"] == [1, 2]

    printed = run("spectrum", "run.yaml")
    assert "only if samples.first and samples.count are even" in printed.stderr
    header, *rows = (line.split(",") for line in printed.stdout.splitlines())
    at_five = dict(zip(header, map(float, rows[5]), strict=True))
    assert at_five["0.T:1.E"] == pytest.approx(cross["values"][0][3][5])
    assert at_five["0.E:1.T"] == pytest.approx(cross["values"][1][2][5])


@pytest.mark.parametrize(
    ("cross", "words"),
    [
        ({"components": ["E", "T"]}, "in that order"),
        ({"components": ["T", "E", "B"]}, "3 rows for each layer"),
        ({"convention": "iau"}, "is for Q and U"),
    ],
)
def test_components_must_suit_the_matrix(cross, words):
    with pytest.raises(ValueError, match=words):
        ringwalk.Generator({"cross": {"values": tied_fields(4)} | cross}, GRIDS[0])


@pytest.mark.parametrize("grid", GRIDS)
def test_one_layer_has_the_bits_of_the_whole_sample(grid):
    cross = {"values": tied_fields(6), "components": ["T", "E"]}
    for spectrum in BOTH, {"cross": cross, "timescale_hours": 2}:
        field = ringwalk.Generator(spectrum, grid, **LEVELS)
        whole = field.samples(1, 2, time=5)
        assert np.array_equal(field.samples(1, 2, time=5, layer=2), whole[:, 2])
        single = field.sample(1, time=5, layer="sun", dtype="float32")
        assert np.array_equal(single, whole[0, 1].astype("float32"))
        labelled = field.data_array(2, time=5, layer="heat")
        assert labelled.identical(field.data_array(2, time=5).sel(layer="heat"))
    assert np.array_equal(field.alm(1, time=5, layer=1), field.alm(1, time=5)[1])
    with pytest.raises(ValueError, match="there is no layer 3"):
        field.sample(0, layer=3)


def test_coefficients_are_cut_or_padded_to_any_lmax():
    sky = ringwalk.Generator({"power_law": {"slope": 2}, "lmax": 9}, GRIDS[1])
    assert sky.lmax == 9
    for lmax in 0, 4, 40:
        degree, order = hp.Alm.getlm(lmax)
        places = hp.Alm.getidx(9, np.minimum(degree, 9), np.minimum(order, 9))
        assert np.array_equal(sky.alm(0, lmax=lmax), sky.alm(0)[places] * (degree <= 9))
    beamed = {"power_law": {"slope": 2}, "lmax": 900, "beam_fwhm_arcmin": 900}
    assert ringwalk.Generator(beamed, {"nlat": 100}).lmax < 100
    assert ringwalk.Generator({"matern": {"nu": 1, "kappa": 2}}, GRIDS[0]).lmax is None
