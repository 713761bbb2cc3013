"""Draws a whole config from its number."""

import math

import numpy as np

from . import grids
from .dice import Dice, rounded
from .spectra import Spectra

TOP_UP_EVERY = 12


def draw(number):
    dice = Dice(number)
    config = top_up(dice) if number % TOP_UP_EVERY == 0 else anything(dice)
    config["samples"] = {
        "seed": dice.getrandbits(dice.pick(8, 64)),
        "first": dice.pick(0, 0, 1, 7, 2**32 - 2),
        "count": dice.randint(1, 5),
    } | dice.pick({}, {"noise_version": 1}, {"noise_version": 2})
    config["output"] = {"precision": dice.pick("float64", "float64", "float32")}
    if config["grid"]["type"] == "points" and number % TOP_UP_EVERY and dice.chance(0.1):
        config["grid"] |= {"region": "global", "resolution_km": dice.size(120, 400)}
    if dice.chance(0.15) and number % TOP_UP_EVERY:
        config["samples"]["antithetic"] = True
    return config


def top_up(dice):
    grid, range_km = grids.coarse_points(dice)
    matern = {"nu": dice.pick(0.5, 1, 1, 2), "range_km": rounded(range_km)}
    return {"spectrum": {"matern": matern, "variance": dice.size(0.1, 10)}, "grid": grid}


def anything(dice):
    on_points = dice.chance(0.5)
    grid, spacing_km = (grids.points if on_points else grids.rings)(dice)
    kind = dice.weighted(scalar=13, cross=2, polarised=2, cross_of_skies=2, winds=2)
    crossed = kind.startswith("cross")
    layers = dice.pick(1, 2, 2, 3, 3) if crossed or dice.chance(0.35) else 0
    timed = dice.chance(0.35)
    field = draw_field(dice, kind, layers)
    of_field = field.get("spectrum_of") == "field"
    spectrum = Spectra(dice, spacing_km, layers, timed and not of_field).draw(kind, of_field)
    if kind == "scalar" and not (on_points or field or layers or timed) and dice.chance(0.2):
        spectrum = {"matern": {"nu": 0, "kappa": dice.size(0.5, 10)}}
    if of_field:
        spectrum["variance"] = dice.size(0.003, 0.05)
        spectrum |= {"timescale_hours": dice.size(1, 30)} if timed else {}
    elif field.get("distribution", "gaussian") != "gaussian":
        spectrum["variance"] = dice.size(0.03, 2)

    config = {"spectrum": spectrum, "grid": grid}
    if field:
        config["field"] = field
    if layers and (not crossed or dice.chance(0.5)):
        config["layers"] = dice.pick(
            {"count": layers},
            {"names": ["rain", "sun", "wind"][:layers]},
            {"at": dice.sample([0, 0.1, 0.5, 2, 3.5], layers)},
        )
    if timed:
        config["time"] = {
            "step_hours": dice.pick(0.25, 1, 1, 6),
            "first": dice.pick(0, 0, 3, 1000, 2**32 - 1),
            "count": dice.randint(1, 4),
        } | dice.pick({}, {"start": "2026-01-31T06:00"})
    if not on_points and dice.chance(0.3):
        config["modes"] = dice.pick(
            {"m_max": dice.randint(42, 150)},
            {"m_max": dice.randint(42, 150)},
            {"m_max": dice.randint(8, 60), "tail": False},
        )
    return config


def draw_field(dice, kind, layers):
    def for_layers(one):
        return [one() for _ in range(layers)] if layers and dice.chance(0.6) else one()

    field = {}
    if kind in ("scalar", "cross") and dice.chance(0.4):
        field["distribution"] = for_layers(
            lambda: dice.pick("lognormal", "lognormal", "logistic", "gaussian")
        )
    names = np.atleast_1d(field.get("distribution", "gaussian"))
    if "lognormal" in names and "logistic" not in names and dice.chance(0.3):
        field["spectrum_of"] = "field"
    if kind != "winds" and dice.chance(0.4):
        means = (1, 2.5, 280, 101325) if field else (1, -2.5, 280, 101325, 1e9)
        field["mean"] = for_layers(lambda: dice.pick(*means))
    if dice.chance(0.2):
        field["clip"] = for_layers(
            lambda: dice.pick([0.5, 2], [0, math.inf], [-1, 1.2], [-math.inf, 280])
        )
    return field
