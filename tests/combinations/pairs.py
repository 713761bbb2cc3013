"""Chooses pairs of pixels, and turns their components into the frame of the circle through them."""

import numpy as np

MOST_PIXELS = 512
MOST_PAIRS = 64


def directions(lat, lon):
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def angles_between(a, b):
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1))


class Pairs:
    """`pixels`, `latitudes` and `bearings` are (2, pair). A bearing turns from south to east."""

    def __init__(self, lat, lon, first, second):
        self.pixels = np.array([first, second])
        self.latitudes, longitudes = lat[self.pixels], lon[self.pixels]
        ends = directions(self.latitudes, longitudes)
        self.angles = angles_between(*ends)
        onward = np.cross(np.cross(*ends), ends)
        south = directions(self.latitudes - np.pi / 2, longitudes)
        east = np.cross(ends, south)
        self.bearings = np.arctan2((onward * east).sum(axis=-1), (onward * south).sum(axis=-1))

    def values(self, end, maps, spin):
        """From (sample, step, layer, component, pixel) to (map, pair, sample)."""
        values = maps[..., self.pixels[end]]
        if spin:
            a, b = values[..., -2, :], values[..., -1, :]
            turned = (a + 1j * b if spin == 2 else 1j * a - b) * np.exp(
                -1j * spin * self.bearings[end]
            )
            a[...], b[...] = turned.real, turned.imag
        return values.reshape(len(maps), -1, len(self.angles)).transpose(1, 2, 0)


def choose_pairs(lat, lon, rng):
    """Groups of like pairs, by name. The angles are in radians."""
    count = len(lat)
    pixels = np.sort(rng.permutation(count)[:MOST_PIXELS])
    groups = {"pixels": Pairs(lat, lon, pixels, pixels)}

    # The first and the last pixel lie nearest the poles of the grid, hidden or not.
    starts = np.unique([0, count - 1, *rng.permutation(count)[:MOST_PAIRS]])
    places = directions(lat, lon)
    chords = np.linalg.norm(places[starts, None] - places, axis=-1)
    distinct = (chords > 1e-7) & (chords < 2 - 1e-7)
    level = lat[starts, None] == lat
    nearest = np.where(distinct, chords, 2).min(axis=1, keepdims=True)
    for name, eligible, rank in (
        ("neighbours at one latitude", level, chords),
        ("neighbours at two latitudes", ~level, chords),
        ("near pairs", chords > 2.5 * nearest, chords),
        ("any pairs", True, rng.random(chords.shape)),
    ):
        ranks = np.where(eligible & distinct, rank, np.inf)
        found = np.isfinite(ranks.min(axis=1))
        if found.any():
            groups[name] = Pairs(lat, lon, starts[found], ranks.argmin(axis=1)[found])
    return groups
