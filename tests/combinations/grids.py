"""Draws the `grid` section. Each function also gives the distance between neighbours, in km."""

import math

import numpy as np

from .dice import rounded
from .spectra import EARTH_KM

HALF_CIRCLE_KM = math.pi * EARTH_KM


def rings(dice):
    kind = dice.weighted(equiangular=3, gauss_legendre=2, healpix=2, octahedral=1, rings=3)
    count = dice.randint(6, 28)
    grid, spacing_km = {"type": kind}, HALF_CIRCLE_KM / count
    if kind == "healpix":
        return grid | {"nside": count // 3}, spacing_km
    if kind == "octahedral":
        return grid | {"n": count // 2}, spacing_km

    if kind == "rings":
        spacing = dice.pick(180 / count, dice.size(0.5, 180 / count))
        south = dice.uniform(-90, 90 - spacing * (count - 1))
        steps = np.arange(count) + [dice.uniform(-0.3, 0.3) for _ in range(count)]
        latitudes = np.clip(south + spacing * steps, -90, 90).round(3).tolist()
        orders = latitudes, latitudes[::-1], dice.sample(latitudes, count)
        grid |= {"latitudes": dice.pick(*orders), "nlon": dice.randint(8, 80)}
        spacing_km = spacing * HALF_CIRCLE_KM / 180
    else:
        grid["nlat"] = count
        if dice.chance(0.4):
            grid["nlon"] = dice.randint(5, 3 * count)
    if kind == "equiangular":
        grid["poles"] = dice.chance(0.5)
    elif dice.chance(0.3):
        grid["nlon"] = [dice.randint(4, 2 * count) for _ in range(count)]
        return grid, spacing_km
    if dice.chance(0.3):
        grid["first_longitude"] = dice.between(-360, 360)
    if dice.chance(0.25):
        grid["lon_count"] = dice.randint(1, grid.get("nlon", 2 * count))
    return grid, spacing_km


def points(dice):
    radius_km = HALF_CIRCLE_KM if dice.chance(0.25) else dice.size(1, 15000)
    centre = dice.between(-90, 90), dice.between(-180, 360)
    if dice.chance(0.2):
        centre = dice.pick((90, 0), (-90, 0), (0, 0), (0, 180))
    count = dice.pick(1, 2, 3, 12, 12, 40, 40, 100, 100)
    grid = spiral(dice, centre, radius_km, count)
    spacing_km = radius_km / math.sqrt(count)
    if dice.chance(0.4):  # A close pair, at the centre of the hidden grid or elsewhere.
        twin = dice.pick(0, dice.randrange(count))
        latitude = grid["latitudes"][twin]
        shift = dice.pick(0, 1, 1, 1) * dice.size(0.02, 0.06) * 180 * radius_km / HALF_CIRCLE_KM
        grid["latitudes"].append(round(latitude - math.copysign(shift, latitude), 7))
        grid["longitudes"].append(grid["longitudes"][twin])
    if dice.chance(0.3):
        grid["resolution_km"] = rounded(max(0.02, radius_km / dice.size(10, 90)))
    if dice.chance(0.3):
        radius = rounded(min(radius_km * dice.uniform(1.02, 1.5), 20100))
        grid["region"] = {"lat": centre[0], "lon": centre[1], "radius_km": radius}
    return grid, spacing_km


def coarse_points(dice):
    """Many points, and hidden rings too far apart for a field with a range near the spacing given.

    The noise that tops up the interpolation then holds a third of the variance.
    """
    radius_km = dice.pick(HALF_CIRCLE_KM, dice.size(5, 5000))
    grid = spiral(dice, (dice.between(-90, 90), dice.between(-180, 180)), radius_km, 500)
    return grid | {"resolution_km": rounded(radius_km / 64)}, radius_km / 200


def spiral(dice, centre, radius_km, count):
    """Points that fill a cap from its centre outwards, no two of them close."""
    index = np.arange(count)
    half_chord = math.sin(radius_km / EARTH_KM / 2) * np.sqrt(index / max(count - 1, 1))
    away = 2 * np.arcsin(half_chord)
    bearing = 2.4 * index + dice.uniform(0, 7)
    lat, lon = np.radians(centre)
    up, north = np.cos(away), np.sin(away) * np.cos(bearing)
    x, y = up * np.cos(lat) - north * np.sin(lat), np.sin(away) * np.sin(bearing)
    z = up * np.sin(lat) + north * np.cos(lat)
    return {
        "type": "points",
        "latitudes": np.degrees(np.arctan2(z, np.hypot(x, y))).round(7).tolist(),
        "longitudes": np.degrees(lon + np.arctan2(y, x)).round(7).tolist(),
    }
