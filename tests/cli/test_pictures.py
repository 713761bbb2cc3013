"""Stations and regions, as `plot` draws them."""

from pathlib import Path

import h5py
import matplotlib.image
import numpy as np
import pytest
import yaml
from harness import generate, run
from scipy import ndimage, optimize

MARGIN = 12  # of a picture that is 600 wide


def picture(grid, *options, values=None):
    """The map without its colour bar."""
    config = {"spectrum": {"gaussian": {"length_km": 3000}}, "grid": grid}
    Path("run.yaml").write_text(yaml.dump(config))
    generate(config="run.yaml")
    if values is not None:
        with h5py.File("maps.h5", "r+") as file:
            file["field"][0] = values
    run("plot", "maps.h5", "-o", "a.png", "--overwrite", "--width", 600, *options)
    return matplotlib.image.imread("a.png")[: -3 * MARGIN, :, :3]


def points(lat, lon):
    return {"latitudes": np.ravel(lat).tolist(), "longitudes": np.ravel(lon).tolist()}


def coloured(image):
    return np.ptp(image, axis=2) > 0.1


def markers(lat, lon, *options):
    """The x and the upward y of each station's marker, which is known by its lightness."""
    image = picture(points(lat, lon), *options, values=np.arange(len(lat)))
    patches, count = ndimage.label(coloured(image))
    assert count == len(lat) and np.bincount(patches.ravel())[1:].max() < MARGIN**2
    y, x = np.transpose(ndimage.center_of_mass(patches > 0, patches, range(1, count + 1)))
    order = np.argsort(image[y.round().astype(int), x.round().astype(int)] @ [0.21, 0.72, 0.07])
    return (x + 0.5 - 1j * (y + 0.5))[order]


def test_stations_lie_where_mollweide_puts_them():
    lat, lon = np.array([[60, -30, 0, 85, -65], [10, 150, -170, -90, -40]])
    angle = optimize.newton(
        lambda t: 2 * t + np.sin(2 * t) - np.pi * np.sin(np.radians(lat)), lat / 90
    )
    expected = 300 + 288 * lon / 180 * np.cos(angle) - 1j * (156 - 144 * np.sin(angle))
    assert abs(markers(lat, lon) - expected).max() < 1


@pytest.mark.parametrize(
    ("centre", "lat", "lon"),
    [
        ((-20, 180), [-30, -10, -22, -22], [180, 180, 172, -172]),
        ((90, 0), [80, 80, 80, 85], [0, 120, -120, 70]),
        ((-90, 0), [-80, -80, -80, -85], [0, 120, -120, 70]),
    ],
)
def test_a_region_is_seen_from_above_with_north_up(centre, lat, lon):
    up, across, down = (
        np.radians(lat),
        np.radians(np.subtract(lon, centre[1])),
        np.radians(centre[0]),
    )
    seen = np.cos(up) * np.sin(across) + 1j * (
        np.cos(down) * np.sin(up) - np.sin(down) * np.cos(up) * np.cos(across)
    )
    found = markers(lat, lon)
    seen, found = seen - seen.mean(), found - found.mean()
    scale = abs(found).sum() / abs(seen).sum()
    assert scale > 500 and abs(found - scale * seen).max() < 2


def test_lines_and_labels_are_at_round_degrees():
    """The three stations are on lines, so each has a white line to its right and one above it."""
    lat, lon = [-1, 0, 1], [-1, 0, 1]
    found = markers(lat, lon)
    image = matplotlib.image.imread("a.png")[: -4 * MARGIN, :, :3].min(axis=2)
    for x, y in zip(found.real.astype(int), -found.imag.astype(int), strict=True):
        assert image[y - 1 : y + 2, x + 20].max() > 0.9 > image[y - 20, x + 20]
        assert image[y - 20, x - 1 : x + 2].max() > 0.9
        assert image[y - 4 : y + 5, MARGIN : 4 * MARGIN].min() < 0.4  # the ink of its label
        assert image[-2 * MARGIN :, x - 8 : x + 9].min() < 0.4


def test_scattered_points_are_markers_and_cells_fill_the_map():
    rng = np.random.default_rng(1)
    assert coloured(picture(points(*rng.uniform(0, 20, (2, 400))))).mean() < 0.15
    assert coloured(picture(points(*np.mgrid[:20, :20]))).mean() > 0.7
    box = {"type": "rings", "latitudes": list(range(20)), "nlon": 360, "lon_count": 20}
    assert coloured(picture(box)).mean() > 0.7
