"""The tutorial's snippets run in order, and its conditioned ensemble has the exact statistics."""

import contextlib
import re
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest
from harness import BUILD, ROOT
from scipy import stats

sys.path.insert(0, str(BUILD / "python"))
pytest.importorskip("ringwalk", reason="the module needs pybind11")

TEXT = (ROOT / "docs" / "tutorial.md").read_text()
FALSE_ALARM = 1e-4  # the chance that a right ensemble fails one statistical test


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """The variables that the snippets leave, and the pictures that they save."""
    matplotlib.use("agg")
    names = {}
    with contextlib.chdir(tmp_path_factory.mktemp("tutorial")), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # a newcomer should meet no notice
        for code in re.findall(r"^```python\n(.*?)^```", TEXT, re.MULTILINE | re.DOTALL):
            exec(code, names)
        return SimpleNamespace(**names, pictures={path.name for path in Path().iterdir()})


def matern_covariance(lat, lon, spectrum):
    """The matrix of these points, as a Legendre sum that uses nothing of ringwalk's."""
    lat, lon = np.radians(lat), np.radians(lon)
    cosine = np.outer(np.sin(lat), np.sin(lat))
    cosine += np.outer(np.cos(lat), np.cos(lat)) * np.cos(lon[:, None] - lon)
    nu, range_km = spectrum["matern"]["nu"], spectrum["matern"]["range_km"]
    ell = np.arange(10_000.0)  # higher degrees hold 1e-5 of the variance
    terms = (2 * ell + 1) / (8 * nu * (6371 / range_km) ** 2 + ell * (ell + 1)) ** (nu + 1)
    return spectrum["variance"] * np.polynomial.legendre.legval(cosine, terms / terms.sum())


@pytest.fixture(scope="module")
def whitened(page):
    """The members at some mesh points, scaled to be independent standard normals if right."""
    # The points next to the stations show the observations' errors, and the others the field.
    stations = zip(page.station_lat, page.station_lon, strict=True)
    nearest = [np.hypot(page.lat - lat, page.lon - lon).argmin() for lat, lon in stations]
    chosen = np.union1d(nearest, np.linspace(0, page.lat.size - 1, 20, dtype=int))
    prior = matern_covariance(
        np.append(page.lat.flat[chosen], page.station_lat),
        np.append(page.lon.flat[chosen], page.station_lon),
        page.spectrum,
    )
    # Bayes' rule in terms of precisions, which shares no formula with the page's weights.
    precision = np.append(np.zeros(len(chosen)), np.full(len(nearest), page.error**-2))
    covariance = np.linalg.inv(np.linalg.inv(prior) + np.diag(precision))
    mean = covariance @ (precision * np.append(np.zeros(len(chosen)), page.observed))

    on_mesh = slice(len(chosen))
    deviations = page.conditioned.reshape(page.members, -1)[:, chosen] - mean[on_mesh]
    return np.linalg.solve(np.linalg.cholesky(covariance[on_mesh, on_mesh]), deviations.T).T


def test_the_page_shows_the_pictures_that_its_code_saves(page):
    assert page.pictures == set(re.findall(r"\]\(figures/(.*?)\)", TEXT))


def test_conditioned_mean(whitened):
    members, points = whitened.shape
    assert members * np.sum(whitened.mean(axis=0) ** 2) < stats.chi2.isf(FALSE_ALARM, points)


def test_conditioned_covariance(whitened):
    members, points = whitened.shape
    # Each variance, and their sum, has a chi-squared distribution.
    squares = np.sum((whitened - whitened.mean(axis=0)) ** 2, axis=0)
    low, high = stats.chi2.interval(1 - FALSE_ALARM / 3 / points, members - 1)
    assert low < squares.min() and squares.max() < high
    low, high = stats.chi2.interval(1 - FALSE_ALARM / 3, (members - 1) * points)
    assert low < squares.sum() < high
    # The square of a correlation between independent normals has a beta distribution.
    correlations = np.corrcoef(whitened.T)[np.triu_indices(points, 1)]
    limit = stats.beta.isf(FALSE_ALARM / 3 / len(correlations), 0.5, members / 2 - 1)
    assert np.max(correlations**2) < limit
