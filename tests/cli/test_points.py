"""Fields at points: against ring grids, Legendre sums, and other people's readers."""

import os
import re
import signal
import sys
from pathlib import Path

import h5py
import matplotlib.image
import numpy as np
import pytest
import xarray
import yaml
from harness import (
    ROOT,
    SKIP_CDO,
    Job,
    generate,
    read,
    recorded,
    refusal,
    report,
    run,
    settings,
    shell,
)
from numpy.polynomial import legendre
from scipy import stats

MATERN = {"matern": {"nu": 1, "range_km": 2000}, "variance": 1}
MIXED = {
    "sum": [
        MATERN | {"timescale_hours": 5},
        {"matern": {"nu": 2, "range_km": 900}, "variance": 2, "timescale_hours": 2},
        {"gaussian": {"length_km": 1500}, "variance": 1, "timescale_hours": 9},
    ]
}


def config_of(spectrum, grid, path="run.yaml", **sections):
    sections = {"spectrum": spectrum, "grid": grid, "samples": {"seed": 5}} | sections
    Path(path).write_text(yaml.safe_dump(sections))
    return path


def mesh_of(lat, lon, path="mesh.nc", dims=None, **keys):
    dims = dims or ["tile", "j", "i"][-np.ndim(lat) :]
    xarray.Dataset({"lat": (dims, lat), "lon": (dims, lon)}).to_netcdf(path)
    return {"type": "points", "path": path, **keys}


def cubed_sphere(n):
    x, y = np.meshgrid(*2 * [np.tan((np.arange(n) + 0.5) / n * np.pi / 2 - np.pi / 4)])
    one = np.ones_like(x)
    faces = [(one, x, y), (-x, one, y), (-x, -y, one), (-one, -y, -x), (y, -one, -x), (y, x, -one)]
    x, y, z = np.moveaxis(faces, 1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def patch(n, km, lat=50, lon=179.9):
    steps = np.degrees((np.arange(n) - n / 2) * km / 6371)
    lats, lons = np.meshgrid(lat + steps, steps, indexing="ij")
    return lats, lon + lons / np.cos(np.radians(lats))


def scattered(count):
    random = np.random.default_rng(1)
    return np.degrees(np.arcsin(random.uniform(-1, 1, count))), random.uniform(-400, 400, count)


FLAT = [0, 0] + 150 * [1.0]
BANDS = {
    "gaussian": {"gaussian": {"length_km": 700}},
    "white": {"table": {"values": FLAT}},
    "dipole": {"table": {"values": [1, 1]}},
    "polarised": {"polarised": {"values": {"TT": FLAT, "EE": FLAT, "BB": FLAT}}},
    "winds": {
        "winds": {
            "stream_function": {"gaussian": {"length_km": 900}},
            "velocity_potential": {"power_law": {"slope": 3}, "lmax": 30, "scale": 0.1},
        }
    },
}


@pytest.mark.parametrize("name", BANDS)
def test_a_band_limited_field_is_the_sky_of_any_ring_grid(name):
    latitudes = [90, 89.99, 89.3, 87.1, *np.linspace(80.3, -81.7, 40).tolist(), -88.8, -89.9, -90]
    rings = {"type": "rings", "latitudes": latitudes, "nlon": 97, "first_longitude": -170.3}
    spectrum = BANDS[name] | {"timescale_hours": 3}
    more = {"time": {"step_hours": 1, "count": 2, "first": 7}, "layers": {"count": 2}}
    expected = generate(config=config_of(spectrum, rings, **more))
    lat, lon = np.meshgrid(latitudes, read("maps.h5", "lon"), indexing="ij")
    found = generate(config=config_of(spectrum, mesh_of(lat, lon), **more), ranks=2)
    assert found.shape == expected.shape
    assert np.abs(found - expected).max() < 1e-7 * expected.std()


def test_a_walked_field_has_the_covariance_of_its_spectrum():
    # Pairs at the closest distance: on the equator, across the date line, and across a pole.
    lat = np.array([0.3, 0.3, 41, 43, 89.2, 88.8, 90, -60])
    lon = np.array([10, 12, 179.9, -179.9, 20, 200, 0, 77])
    spectrum = {"matern": {"nu": 1, "kappa": 25}, "variance": 1}
    count = 6000
    config = config_of(spectrum, mesh_of(lat, lon, resolution_km=150))
    maps = generate(*settings(samples__count=count), config=config)

    degree = np.arange(40000.0)
    terms = (2 * degree + 1) / (25**2 + degree * (degree + 1)) ** 2
    lat, lon = np.radians([lat, lon])
    low, high = stats.chi2.ppf([1e-5, 1 - 1e-5], count) / count
    for a, b in [(0, 1), (2, 3), (4, 5), (0, 7)]:
        cosine = np.sin(lat[a]) * np.sin(lat[b])
        cosine += np.cos(lat[a]) * np.cos(lat[b]) * np.cos(lon[a] - lon[b])
        model = 2 - 2 * legendre.legval(cosine, terms) / terms.sum()
        assert low < np.mean((maps[:, a] - maps[:, b]) ** 2) / model < high
    assert np.all((low < np.mean(maps**2, axis=0)) & (np.mean(maps**2, axis=0) < high))


@pytest.mark.parametrize(
    ("nu", "range_km", "points"),
    [
        (0.5, 9000, cubed_sphere(16)),
        (0.5, 30, patch(30, 2)),
        (1, 300, cubed_sphere(16)),
        (1, 2000, cubed_sphere(24)),
        (1.5, 10, patch(50, 2, lat=-89)),
        (2, 1500, scattered(30)),
    ],
)
def test_verify_finds_the_variance_and_the_differences_right(nu, range_km, points):
    spectrum = {"matern": {"nu": nu, "range_km": range_km}, "variance": 3}
    found = report("verify", config_of(spectrum, mesh_of(*points)), "--samples", 200)
    assert found["variance_error"] < 1e-4
    assert abs(found["roughness"]["relative_error"]) < 0.03
    assert found["sampling"]["max_deviation"] < found["sampling"]["threshold"]


def test_pairs_that_are_too_close_get_a_notice_whose_cure_works():
    spectrum = {"matern": {"nu": 0.5, "range_km": 3000}}
    config = config_of(spectrum, mesh_of(*cubed_sphere(32), resolution_km=300))
    failed = run("verify", config, status=1)
    assert "too close for grid.resolution_km = 300" in failed.stderr
    cure = failed.stderr.split("set it to ")[1].split(",")[0]
    assert "note" not in run("verify", config, *settings(grid__resolution_km=cure)).stderr


def test_a_slow_job_says_so_before_it_starts():
    script = """
import ringwalk
ringwalk.Generator({"gaussian": {"length_km": 500}}, {"nlat": 2000}, threads=1)
ringwalk.Generator({"power_law": {"slope": 2}, "lmax": 11999}, {"nlat": 12000}, threads=1)
"""
    warning = shell([sys.executable, "-c", script]).stderr
    assert warning.count("each map will take roughly") == 1
    assert "The harmonic sum to l = 11999" in warning


def test_points_that_a_caller_names_get_that_notice_too():
    script = f"""
import ringwalk
noise = ringwalk.Generator({MATERN}, {{"type": "points", "resolution_km": 300}})
noise.select_points([0, 10, 0], [0, 0, 1])
"""
    warning = shell([sys.executable, "-c", script]).stderr
    assert "points 0 and 2 (from 0) are 111 km apart, too close" in warning


@pytest.mark.parametrize("points", [cubed_sphere(12), patch(20, 30), scattered(3)])
def test_the_bits_do_not_depend_on_ranks_threads_or_other_points(points):
    more = {
        "time": {"step_hours": 1, "count": 3},
        "layers": {"count": 2},
        "field": {"distribution": "lognormal"},
    }
    spectrum = MIXED | {"layer_correlation": {"exponential": 2}}
    config = config_of(spectrum, mesh_of(*points), **more)
    maps = generate(config=config)
    assert np.array_equal(generate(*settings(parallel__threads=2), config=config, ranks=5), maps)

    with h5py.File("maps.h5") as file:
        stored = yaml.safe_load(file.attrs["config"])
    some = np.random.default_rng(2).integers(0, points[0].size, 40)
    stored["grid"] |= mesh_of(*(x.ravel()[some] for x in points), path="some.nc")
    later = settings(time__first=2, time__count=1)
    found = generate(*later, config=config_of(**stored), ranks=2)
    assert np.array_equal(found[0], maps.reshape(3, 1, 2, -1)[2][..., some])


def test_the_field_is_continuous_across_seams_cells_and_poles():
    spacing = 180 / 101  # of the hidden rings
    lat = np.array([90, -90, 10, 90 - 7 * spacing, 90 - 7.5 * spacing, 33])
    lon = np.array([0, 0, 0, 50, 50, 180])
    moved = lat + [0, 0, 0, 1e-9, 1e-9, 0], lon + [123, -77, -1e-9, 0, 0, -360]
    lat = lat - [1e-11, -1e-11, 0, 1e-9, 1e-9, 0]
    grid = mesh_of(np.array([lat, moved[0]]), np.array([lon, moved[1]]), resolution_km=200)
    spectrum = {"matern": {"nu": 0.5, "range_km": 500}, "variance": 1}
    maps = generate(*settings(samples__count=20), config=config_of(spectrum, grid))
    assert np.abs(maps[:, 0] - maps[:, 1]).max() < 1e-4 < maps.std(axis=0).min()


@pytest.mark.parametrize("points", [scattered(50), patch(9, 100), cubed_sphere(4)])
def test_the_file_has_its_coordinates_and_makes_its_maps_again(points):
    maps = generate(*settings(samples__count=2), config=config_of(MATERN, mesh_of(*points)))
    with xarray.open_dataset("maps.h5") as data, xarray.open_dataset("mesh.nc") as mesh:
        assert list(data.data_vars) == ["field"] and data.attrs["format_version"] == 3
        assert data.field.dims == ("sample", *mesh.lat.dims)
        assert np.array_equal(data.field.lat, mesh.lat) and np.array_equal(data.field.lon, mesh.lon)
        Path("elsewhere").mkdir()
        Path("elsewhere/again.yaml").write_text(data.attrs["config"])
    Path("mesh.nc").unlink()
    assert np.array_equal(generate(config="elsewhere/again.yaml", path="again.h5"), maps)

    if not SKIP_CDO:
        name = "maps.h5" if points[0].ndim < 3 else "cells.nc"
        exec(re.search(r"with xarray[^`]*", (ROOT / "docs/meshes.md").read_text())[0])
        table = shell(["cdo", "-s", "outputtab,lat,lon,value,nohead", name]).stdout
        found = np.array(table.split(), float).reshape(2, -1, 3)[1].T
        assert np.allclose(found, [x.ravel() for x in (*points, maps[1])], rtol=1e-4, atol=1e-4)


def test_a_masked_point_gets_the_fill_value_and_changes_no_other():
    lat, lon = patch(6, 100)
    keys = {"resolution_km": 50, "region": {"lat": 50, "lon": 180, "radius_km": 600}}
    whole = generate(config=config_of(MATERN, mesh_of(lat, lon, **keys)))
    lat[2, 3] = lon[2, 3] = whole[0, 2, 3] = np.nan
    masked = generate(config=config_of(MATERN, mesh_of(lat, lon, **keys)), ranks=2)
    assert np.array_equal(masked, whole, equal_nan=True)
    with h5py.File("maps.h5") as file:
        assert np.isnan(file["field"].attrs["_FillValue"])
    run("plot", "maps.h5", "-o", "map.png")


def test_a_killed_run_resumes_on_the_same_points_only():
    lat, lon = cubed_sphere(4)
    config = config_of(MATERN, mesh_of(lat, lon), samples={"count": 400, "seed": 1})
    with Job("generate", config, ranks=2) as job:
        job.wait_until(lambda: recorded("maps.h5.partial") > 0)
        for rank in job.ranks():
            os.kill(rank, signal.SIGKILL)
        job.wait()
    assert 0 < recorded("maps.h5.partial") < 400

    moved = lon.copy()
    moved[1, 0, 2] += 1e-9
    mesh_of(lat, moved)
    assert "its point 18 (from 0) is not the grid's" in refusal("generate", config, "--resume")
    mesh_of(lat, lon, path="moved.nc")
    moved = settings(grid__path="moved.nc")
    assert "resuming" in run("generate", config, "--resume", *moved, ranks=3).stderr
    assert np.array_equal(read("maps.h5"), generate(*moved, config=config, path="whole.h5"))


def test_a_regional_mesh_fills_its_picture_with_north_up():
    lat, lon = patch(40, 5)
    generate(config=config_of(MATERN, mesh_of(lat, lon)))
    with h5py.File("maps.h5", "r+") as file:
        file["field"][0] = (lat > 50) & (lon > 179.9)
    run("plot", "maps.h5", "-o", "map.png", "--width", 500)
    picture = matplotlib.image.imread("map.png")[10:-40, 10:-10, :3]
    assert np.mean(np.ptp(picture, axis=2) > 0.1) > 0.85
    bright = picture.sum(axis=2) > 1.5
    assert [bright[y, x] for y in (100, -100) for x in (100, -100)] == [False, True, False, False]


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({"latitudes": [1, 95], "longitudes": [2, 3]}, "point 1 (from 0) has latitude 95"),
        ({"latitudes": [1, 2], "longitudes": [2]}, "2 latitudes and 1 longitudes"),
        ({"resolution_km": 500}, "lists no points"),
        ({}, "needs grid.resolution_km"),
        ({"latitudes": [0, 1], "longitudes": [0, 170], "resolution_km": 0.1}, "limit is 131072"),
        (
            {
                "latitudes": [0, 9],
                "longitudes": [0, 0],
                "region": dict(lat=0, lon=0, radius_km=900),
            },
            "point 1 (from 0), at latitude 9 and longitude 0, is 1000.8 km",
        ),
    ],
)
def test_bad_points_get_one_clear_error(grid, words):
    assert words in refusal("generate", config_of(MATERN, {"type": "points"} | grid), ranks=2)


def test_a_longitude_that_may_mark_a_missing_value_gets_a_notice():
    grid = {"type": "points", "latitudes": [10, 40], "longitudes": [700, -9999]}
    assert "point 1 (from 0) has the longitude -9999" in run("plan", config_of(MATERN, grid)).stderr


def test_plan_and_bench_know_points():
    config = config_of(MIXED, mesh_of(*cubed_sphere(8)))
    planned = report("plan", config)
    generate(config=config)
    assert planned["output_bytes"] == pytest.approx(Path("maps.h5").stat().st_size, rel=0.02)
    assert report("bench", config, ranks=2)["pixels"] == 384
