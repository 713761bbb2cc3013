"""Layers and cross spectra.

Maps are linear in their normals, so correlated layers are L times the independent ones of the same
seed. Least squares then gives L, and with it the covariance, to rounding and without sampling.
"""

import pickle
import sys

import numpy as np
import pytest
from harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")
pytestmark = pytest.mark.filterwarnings("ignore:lmax is")

GRID = {"type": "healpix", "nside": 6}
WALKED = {"matern": {"nu": 0.5, "kappa": 8}, "lmin": 2, "variance": 1}
BAND = {"power_law": {"slope": 1}, "lmax": 24, "variance": 1}
LEVELS = np.linspace(0, 1, 137) ** 1.5
GAPS = abs(LEVELS[:, None] - LEVELS)
SHUFFLED = np.random.default_rng(1).permutation(137)


def make(spectrum, grid=GRID, **sections):
    return ringwalk.Generator(spectrum, grid, seed=7, **sections)


def factor(spectrum, at=LEVELS, **keys):
    white = make(spectrum, layers={"count": len(at)}).sample(3)
    mixed = make(spectrum | keys, layers={"at": at}).sample(3)
    weights = np.linalg.lstsq(white.T, mixed.T, rcond=None)[0].T
    np.testing.assert_allclose(weights @ white, mixed, rtol=0, atol=1e-11)
    return weights


@pytest.mark.parametrize("spectrum", [WALKED, BAND], ids=["walked", "band"])
@pytest.mark.parametrize(
    ("at", "correlation", "expected"),
    [
        (LEVELS, {"exponential": 0.2}, np.exp(-GAPS / 0.2)),
        (LEVELS[::-1], {"exponential": 0.2}, np.exp(-GAPS / 0.2)[::-1, ::-1]),
        (LEVELS[SHUFFLED], {"exponential": 0.2}, np.exp(-GAPS / 0.2)[SHUFFLED][:, SHUFFLED]),
        (LEVELS, {"gaussian": 0.2}, np.exp(-((GAPS / 0.2) ** 2) / 2)),
        (LEVELS, {"gaussian": 0.01}, np.exp(-((GAPS / 0.01) ** 2) / 2)),
        (LEVELS, np.cos(5 * GAPS), np.cos(5 * GAPS)),
        (LEVELS, None, np.eye(137)),
    ],
    ids=["chain", "falling", "unsorted", "gaussian", "narrow", "rank 2", "independent"],
)
def test_covariance_between_layers(spectrum, at, correlation, expected):
    amplitudes = np.sin(np.arange(137) / 9 + 1) * (np.arange(137) != 50)
    weights = factor(spectrum, at, layer_correlation=correlation, layer_amplitudes=amplitudes)
    assert abs(weights @ weights.T - expected * np.outer(amplitudes, amplitudes)).max() < 1e-9


@pytest.mark.parametrize("at", [LEVELS, np.linspace(0, 1, 137)])
@pytest.mark.parametrize("length", [0.007, 0.03, 0.2])
def test_maps_do_not_hang_on_the_last_bits_of_a_singular_matrix(at, length):
    maps = [
        make(BAND | {"layer_correlation": {"gaussian": x}}, layers={"at": at}).sample(0)
        for x in (length, np.nextafter(length, 1))
    ]
    assert abs(maps[0] - maps[1]).max() < 1e-9


def test_layer_0_is_the_scalar_and_a_new_layer_changes_no_other():
    spectrum = {"sum": [WALKED, BAND], "timescale_hours": 5}
    time = {"step_hours": 1}
    tied = spectrum | {"layer_correlation": {"gaussian": 1}}
    three, four = (make(tied, layers={"count": n}, time=time).sample(2, time=9) for n in (3, 4))
    np.testing.assert_array_equal(three, four[:3])
    np.testing.assert_array_equal(three[0], make(spectrum, time=time).sample(2, time=9))


@pytest.mark.parametrize("correlation", [{"exponential": 2}, {"gaussian": 2}])
def test_every_step_in_time_is_mixed_alike(correlation):
    spectrum = {"sum": [WALKED, BAND], "timescale_hours": 3}
    sections = {"layers": {"count": 5}, "time": {"step_hours": 1}}
    white = make(spectrum, **sections)
    mixed = make(spectrum | {"layer_correlation": correlation}, **sections)
    weights = factor(BAND, np.arange(5), layer_correlation=correlation)
    for step in range(11):  # stepping forward keeps ancestors
        expected = weights @ white.sample(0, time=step)
        np.testing.assert_allclose(mixed.sample(0, time=step), expected, rtol=0, atol=1e-11)
    np.testing.assert_array_equal(
        mixed.sample(0, time=10), pickle.loads(pickle.dumps(mixed)).sample(0, time=10)
    )


def test_layers_are_independent_series():
    spectrum = {"power_law": {"slope": 0}, "lmax": 100, "timescale_hours": 2}
    generator = make(spectrum, {"nlat": 101}, layers={"count": 3}, time={"step_hours": 1})
    alm = np.concatenate([generator.alm(0, time=t)[:, 101:] for t in (4, 5)])
    expected = np.kron([[1, np.exp(-0.5)], [np.exp(-0.5), 1]], np.eye(3))
    assert abs(alm @ alm.conj().T / alm.shape[1] - expected).max() < 4.5 / np.sqrt(alm.shape[1])


def test_each_lognormal_layer_has_its_own_mean_and_variance():
    spectrum = BAND | {"layer_amplitudes": [0, 0.5, 2]}
    means, layers = np.array([[3], [1], [0.25]]), {"names": ["a", "b", "c"]}
    gaussian = make(spectrum, layers=layers).sample(0)
    field = {"distribution": "lognormal", "mean": means[:, 0]}
    expected = means * np.exp(gaussian - np.array([[0], [0.25], [4]]) / 2)
    np.testing.assert_allclose(
        make(spectrum, layers=layers, field=field).sample(0), expected, 1e-13
    )


def shells(rank=4):
    """(layer, layer, l), of very different sizes and with negative values."""
    roots = np.random.default_rng(2).normal(size=(13, 4, rank)) * [[1], [1e-6], [30], [1]]
    return np.einsum("lik,ljk->ijl", roots, roots)


def drawn_spectra(cross, **keys):
    """C_l of each pair, as the coefficients are made of their normals."""
    layers = {"count": 4}
    white = make({"table": {"values": np.ones(13)}}, layers=layers)
    mixed = make({"cross": cross} | keys)
    w, a = (np.hstack([each.alm(i) for i in range(9)]) for each in (white, mixed))
    degrees = np.tile(np.concatenate([np.arange(m, 13) for m in range(13)]), 9)
    roots = [a[:, degrees == n] @ np.linalg.pinv(w[:, degrees == n]) for n in range(13)]
    return np.stack([(root @ root.conj().T).real for root in roots], axis=-1)


def assert_same_spectra(found, expected):
    scale = np.sqrt(np.einsum("iil,jjl->ijl", expected, expected))
    assert (abs(found - expected) <= 1e-9 * scale).all()


@pytest.mark.parametrize("rank", [4, 2, 1])
def test_cross_spectra_are_drawn_as_given(rank):
    assert_same_spectra(drawn_spectra({"values": shells(rank)}), shells(rank))


def test_a_singular_matrix_may_come_in_single_precision():
    expected = np.exp(-((GAPS / 0.2) ** 2) / 2)
    weights = factor(BAND, layer_correlation=expected.astype(np.float32))
    assert abs(weights @ weights.T - expected).max() < 1e-5
    cross = {"values": shells(1).astype(np.float32)}
    np.testing.assert_allclose(drawn_spectra(cross), shells(1), rtol=1e-6)
    generator = make({"cross": cross})
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(generator)).alm(0), generator.alm(0))


def test_modifiers_act_on_every_pair():
    amplitudes, window = np.array([2, -1, 0, 3]), np.linspace(1, 0.5, 13)
    found = drawn_spectra(
        {"values": shells()},
        layer_amplitudes=amplitudes,
        window={"values": window},
        scale=5,
        lmin=2,
    )
    expected = 5 * shells() * np.outer(amplitudes, amplitudes)[..., None] * window**2
    assert_same_spectra(found, expected * (np.arange(13) >= 2))


def test_every_way_to_give_a_matrix_makes_the_same_maps():
    cl, n = shells(), range(4)
    np.save("shells.npy", cl)
    flat = {
        "rows": [cl[i, j] for i in n for j in n[i:]],
        "diagonals": [cl[i, i + d] for d in n for i in n[: 4 - d]],
        "glass": [cl[i, i - d] for i in n for d in n[: i + 1]],
    }
    np.save("glass.npy", flat["glass"])
    generator = make({"cross": {"values": cl}})
    expected = generator.sample(0)
    ways = [{"values": values, "order": order} for order, values in flat.items()]
    for cross in [*ways, {"path": "shells.npy"}, {"path": "glass.npy", "order": "glass"}]:
        np.testing.assert_array_equal(make({"cross": cross}).sample(0), expected)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(generator)).sample(0), expected)
    np.testing.assert_array_equal(make({"table": {"values": cl[0, 0]}}).sample(0), expected[0])


def test_an_impossible_matrix_is_refused_or_repaired():
    cl = np.eye(4)[..., None] * np.ones(13)
    cl[:3, :3, 5] = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
    with pytest.raises(ValueError, match=r"l = 5.*negative eigenvalue.*repair"):
        make({"cross": {"values": cl}})
    cross = {"values": cl, "repair": True}
    with pytest.warns(UserWarning, match=r"largest change .* 0\.239, at l = 5"):
        found, generator = drawn_spectra(cross), make({"cross": cross})
    # The example of Higham (2002), in IMA J. Numer. Anal. 22.
    np.testing.assert_allclose(found[0, :3, 5], [1, 0.7607, 0.1573], atol=1e-4)
    assert_same_spectra(np.delete(found, 5, -1), np.delete(cl, 5, -1))
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(generator)).sample(0), generator.sample(0)
    )


def test_lognormal_maps_have_the_spectra_that_are_given_for_them():
    degrees, means = np.arange(13), np.array([1, 2, 0.5, 1])
    scale = np.outer(means, means)[..., None]
    wanted = (
        scale * (0.5 ** abs(np.subtract.outer(range(4), range(4))))[..., None] / (degrees + 2) ** 2
    )
    field = {"distribution": "lognormal", "mean": means, "spectrum_of": "field"}
    generator = make({"cross": {"values": wanted}}, field=field)
    white = make({"table": {"values": np.ones(13)}}, layers={"count": 4})
    w, a = (
        np.stack([each.alm(i)[:, :13].real for i in range(9)], -1) for each in (white, generator)
    )
    roots = [a[:, n] @ np.linalg.pinv(w[:, n]) for n in degrees]
    gaussian = np.stack([root @ root.T for root in roots], axis=-1)

    x, weights = np.polynomial.legendre.leggauss(200)
    legendre = np.polynomial.legendre.legvander(x, 12)
    covariance = scale * np.expm1(gaussian * (2 * degrees + 1) / (4 * np.pi) @ legendre.T)
    np.testing.assert_allclose(2 * np.pi * (covariance * weights) @ legendre, wanted, rtol=1e-5)
    variances = np.einsum("iil,l->i", gaussian, 2 * degrees + 1) / (4 * np.pi)
    logarithm = np.log(generator.sample(0) / means[:, None]) + variances[:, None] / 2
    np.testing.assert_allclose(
        logarithm, make({"cross": {"values": gaussian}}).sample(0), atol=1e-10
    )


def test_a_part_that_is_switched_off_leaves_the_others_their_noise():
    def series(*variances):
        parts = [
            shape | {"variance": variance, "timescale_hours": 1 + i}
            for i, (shape, variance) in enumerate(zip([WALKED, BAND] * 2, variances, strict=True))
        ]
        return make({"sum": parts}, time={"step_hours": 1})

    assert series(0, 0, 1, 2).variance == pytest.approx(3)
    early, late = series(1, 1, 0, 0).sample(0), series(0, 0, 1, 2).sample(0)
    np.testing.assert_allclose(early + late, series(1, 1, 1, 2).sample(0), rtol=0, atol=1e-13)


@pytest.mark.parametrize("nu", [0.1, 7, 8.5])
def test_a_band_limit_allows_any_smoothness(nu):
    matern = {"matern": {"nu": nu, "kappa": 3}, "lmin": 1}
    assert make(matern | {"lmax": 11}).power(1) == pytest.approx(11 ** -(nu + 1), rel=1e-13)
    assert np.isfinite(make({"sum": [matern | {"variance": 1}], "lmax": 11}).sample(0)).all()
    with pytest.raises(ValueError, match="0.25 to 5, or give the spectrum a band limit"):
        make(matern)


ONES = [[1, 1], [1, 1], [0.5, 0.5]]
LOGNORMAL = {"distribution": "lognormal", "spectrum_of": "field"}


@pytest.mark.parametrize(
    ("spectrum", "sections", "words"),
    [
        (BAND | {"variance": 0}, {}, "0 throughout"),
        (BAND, {"layers": {"count": 1025}}, "limit is 1024"),
        (BAND, {"layers": {"count": 3, "at": [0, 1]}}, "make them agree"),
        (BAND, {"layers": {"names": ["a", "a"]}}, "a name of its own"),
        (BAND, {"layers": {"count": 3}, "field": {"mean": [1, 2]}}, "2 values for 3 layers"),
        (BAND | {"layer_amplitudes": [1]}, {"layers": {"count": 2}}, "1 values for 2 layers"),
        (BAND | {"layer_amplitudes": [0]}, {"layers": {"count": 1}}, "0 for every layer"),
        (BAND | {"layer_correlation": [[1]]}, {"layers": {"count": 2}}, "1 rows for 2 layers"),
        (BAND | {"layer_correlation": [[4, 0], [0, 1]]}, {}, "as layer_amplitudes"),
        (BAND | {"layer_correlation": [[1, 0], [0.5, 1]]}, {}, "symmetric"),
        (
            BAND | {"layer_correlation": [[1, 1.000001], [1.000001, 1]]},
            {"layers": {"count": 2}},
            "eigenvalue",
        ),
        (BAND | {"layer_correlation": 0.5}, {}, "exponential: length"),
        ({"cross": {"values": ONES}}, {}, "order is missing"),
        ({"cross": {"values": ONES[:2], "order": "rows"}}, {}, "has 2 spectra"),
        ({"cross": {"values": ONES, "order": "rows"}}, {}, "l = 0: C_l of layers 0 and 1 is 1"),
        ({"cross": {"values": ONES, "order": "diagonals"}}, {"layers": {"count": 3}}, "2 layers"),
        ({"cross": {"values": np.tril(np.ones((2, 2)))[..., None]}}, {}, "both triangles"),
        ({"cross": {"values": -np.ones((1, 1, 2))}}, {}, "at least 0"),
        (WALKED, {"field": LOGNORMAL}, "band limit"),
        (BAND, {"field": LOGNORMAL | {"distribution": "logistic"}}, "lognormal"),
        (BAND, {"field": LOGNORMAL, "layers": {"count": 257}}, "limit .* is 256"),
    ],
)
def test_refusals(spectrum, sections, words):
    with pytest.raises(ValueError, match=words):
        make(spectrum, **sections)


def test_layer_keys_without_layers_get_a_notice():
    with pytest.warns(UserWarning, match="no layers section"):
        generator = make(WALKED | {"layer_amplitudes": [2, 3]})
    np.testing.assert_array_equal(generator.sample(0), make(WALKED).sample(0))
