"""Steps in time, over independent maps of the same spectrum and grid."""

import argparse
import itertools
from functools import partial
from typing import Any

import numpy as np
from contest import judge, ours, setting, show, timed
from peers import Transform
from timing import Contestants, in_turn

import ringwalk

ERA5: Any = {"nlat": 721, "nlon": 1440, "poles": True}


def library_calls(spectrum: Any, grid: Any) -> dict[str, Transform]:
    """Each makes the next map of its kind, through the Python front."""
    still = ringwalk.Generator(spectrum=without_time(spectrum), grid=grid, seed=1, threads=1)
    moving = ringwalk.Generator(
        spectrum=spectrum, grid=grid, time={"step_hours": 1}, seed=1, threads=1
    )
    out = np.ones(still.shape)
    samples, steps = itertools.count(1), itertools.count()
    return {
        "independent": lambda: still.sample(next(samples), out=out),
        "stepping": lambda: moving.sample(0, time=next(steps), out=out),
        "from nothing": lambda: moving.sample(next(samples), time=12345, out=out),
    }


def without_time(spectrum: Any) -> Any:
    if "sum" in spectrum:
        return {"sum": [without_time(part) for part in spectrum["sum"]]}
    return {key: value for key, value in spectrum.items() if key != "timescale_hours"}


def stepping(options: argparse.Namespace) -> None:
    scales = ((500, 0.42, 6), (1000, 0.14, 72), (2000, 0.048, 720))
    parts = [
        {"gaussian": {"length_km": km}, "variance": sigma**2, "timescale_hours": hours}
        for km, sigma, hours in scales
    ]
    walked = {"polynomial": [10, 0, 1], "timescale_hours": 1000}
    for name, spectrum, grid, pixels, target in (
        ("three Gaussian scales on 721 x 1440", {"sum": parts}, ERA5, 721 * 1440, 1.3),
        ("a walked field on 721 x 1440", walked, ERA5, 721 * 1440, 2),
        ("a walked field on 2048 rings", walked, {"nlat": 2048}, 2 * 2048**2, 2),
    ):
        calls = library_calls(spectrum, grid)
        repeats = {"independent": 16, "stepping": 32, "from nothing": 2}
        runs: Contestants = {n: partial(timed, call, repeats[n]) for n, call in calls.items()}
        results = in_turn(options.rounds + 2, runs)
        show(f"In the library, {name}", results, pixels)
        base = results["independent"]["map"]
        judge("stepping / independent", results["stepping"]["map"] / base, "<=", target)
        judge(
            "one step from nothing / independent", results["from nothing"]["map"] / base, "<=", 12
        )


def series(options: argparse.Namespace) -> None:
    time = (*setting("spectrum.timescale_hours", 1000), "--set", "time={step_hours: 1, count: 64}")
    runs: Contestants = {
        "64 samples": partial(ours, "nlat: 2048", 64),
        "64 steps": partial(ours, "nlat: 2048", 1, *time),
    }
    results = in_turn(options.rounds, runs)
    show("A walked field on 2048 rings", results, 2 * 2048**2)
    judge(
        "a step of 64 / a sample of 64",
        results["64 steps"]["map"] / results["64 samples"]["map"],
        "<=",
        2,
    )
