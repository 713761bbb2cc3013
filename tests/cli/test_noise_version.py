"""Noise version 2: how it is chosen and stored, and that its shorter walks make the same field."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml
from harness import PAPER, generate, refusal, report, run, settings
from scipy import stats

POINTS = "{type: points, latitudes: [10, 50, -30], longitudes: [0, 20, 170]}"
SECOND = settings(samples__noise_version=2)


def matern(nu, range_km, more=""):
    return f"{{matern: {{nu: {nu}, range_km: {range_km}}}, variance: 1{more}}}"


@pytest.mark.parametrize(
    ("grid", "asked", "version", "stored"),
    [
        ("{nlat: 8}", "", 1, None),
        ("{nlat: 8}", 1, 1, None),  # so that earlier releases can read it
        ("{nlat: 8}", 2, 2, 2),
        (POINTS, "", 2, 2),
        (POINTS, 1, 1, 1),
    ],
)
def test_a_file_records_its_version_and_is_made_again(grid, asked, version, stored):
    maps = generate(*settings(grid=grid, samples=f"{{seed: 1, noise_version: {asked} }}"))
    with h5py.File("maps.h5") as file:
        assert file.attrs["noise_version"] == version
        assert file.attrs["format_version"] == (3 if stored else 1)
        Path("stored.yaml").write_text(file.attrs["config"])
    assert yaml.safe_load(Path("stored.yaml").read_text())["samples"].get("noise_version") == stored
    assert np.array_equal(generate(config="stored.yaml", path="again.h5"), maps)


@pytest.mark.parametrize("version", [0, 3])
def test_other_versions_are_refused(version):
    message = refusal("plan", PAPER, *settings(samples__noise_version=version))
    assert f"samples.noise_version is {version}; choose 1 or 2" in message


@pytest.mark.parametrize(("first", "then", "version"), [([], SECOND, 1), (SECOND, [], 2)])
def test_a_run_resumes_only_in_its_own_version(first, then, version):
    generate(*first)
    os.rename("maps.h5", "maps.h5.partial")
    resume = ["generate", PAPER, "-o", "maps.h5", "--resume"]
    assert f"set samples.noise_version to {version}" in refusal(*resume, *then)
    run(*resume, *first)


def test_only_the_walked_parts_differ():
    band = settings(
        spectrum="{power_law: {slope: 2}, lmax: 300}", grid="{type: healpix, nside: 64}"
    )
    assert np.array_equal(generate(*band), generate(*band, *SECOND))
    white = settings(spectrum=matern(1, 10), samples__count=1)
    first, second = generate(*white), generate(*white, *SECOND)
    assert abs(np.mean(first * second)) < 5 / np.sqrt(first.size)


@pytest.mark.parametrize(("nu", "bound"), [(0.5, 3e-4), (1.5, 2e-5), (2.5, 2e-5)])
def test_a_fractional_matern_field_has_its_covariance(nu, bound):
    field = settings(spectrum=matern(nu, 1000), grid="{nlat: 512}")
    assert report("verify", PAPER, *field, *SECOND)["max_relative_error"] < bound


# Beyond 128 modes, the rings near the poles walk fewer than those at the equator.
REDUCED = ["{type: healpix, nside: 64}", "{type: octahedral, n: 112}"]


@pytest.mark.parametrize("grid", REDUCED)
def test_a_reduced_grid_is_about_as_exact_as_with_all_its_modes(grid):
    field = settings(spectrum=matern(1, 1000, ", lmin: 3"), grid=grid)
    first, second = (report("verify", PAPER, *field, *more) for more in ([], SECOND))
    assert second["max_relative_error"] < 3 * first["max_relative_error"]


@pytest.mark.parametrize("grid", REDUCED)
def test_the_tail_takes_over_all_the_modes_that_a_ring_does_not_walk(grid):
    # The pixels are independent, and every mode up to m_max has its share of their variance.
    field = settings(spectrum=matern(1.5, 30), grid=grid, modes__m_max=900, samples__count=32)
    maps = generate(*field, *SECOND)
    for belt in np.array_split(maps.reshape(32, -1), 12, axis=1):
        assert 1e-6 < stats.chi2.cdf(np.sum(belt**2), belt.size) < 1 - 1e-6


def test_no_bit_depends_on_the_sharing_and_no_map_on_the_vector_target():
    parts = [matern(2.5, 900, ", lmin: 2"), matern(1, 200), "{power_law: {slope: 2}, lmax: 200}"]
    field = SECOND + settings(
        spectrum=f"{{sum: [{', '.join(parts)}], timescale_hours: 3}}",
        grid="{type: healpix, nside: 24}",
        modes__m_max=500,
        layers="{count: 2}",
        time="{step_hours: 1, count: 3}",
        samples__count=1,
    )
    maps = generate(*field)
    shared = settings(parallel="{ranks_per_map: 3, threads: 2}")
    assert np.array_equal(generate(*field, *shared, ranks=3), maps)
    alone = generate(*field, *settings(time="{step_hours: 1, first: 2, count: 1}"))
    assert np.array_equal(alone.ravel(), maps.reshape(3, -1)[2])
    assert np.abs(generate(*field, "--vector", "portable") - maps).max() < 1e-10 * maps.std()


def test_the_smoothest_fields_agree_between_vector_targets_too():
    field = SECOND + settings(
        spectrum="{matern: {nu: 4.5, kappa: 10}}", grid="{nlat: 384}", samples__count=1
    )
    maps = generate(*field)
    assert np.abs(generate(*field, "--vector", "portable") - maps).max() < 1e-10 * maps.std()
