"""Whole calls of the Python package."""

import argparse
import subprocess
import sys
import timeit
from functools import partial

import healpy
import numpy as np
from contest import judge, judge_scaling, ours, show, timed
from timing import ROOT, Contestants, Times, in_turn, use_cores

import ringwalk

PAPER: ringwalk.sections.Spectrum = {"polynomial": [10, 0, 1]}


def large_maps(rounds: int, count: int, nlat: int = 4096) -> float:
    """A call with `out=`, over `bench`'s time for as many maps."""
    noise = ringwalk.Generator(PAPER, {"nlat": nlat}, threads=1)
    out = noise.samples(0, count)
    contestants: Contestants = {
        "bench": lambda: {"map": ours(f"nlat: {nlat}", count)["map"] * count},
        "Python": lambda: timed(lambda: noise.samples(0, count, out=out)),
    }
    results = in_turn(3 * rounds, contestants)
    show(f"The paper's spectrum on {nlat} rings, {count} at a time", results, out.size)
    return results["Python"]["map"] / results["bench"]["map"]


def small_map() -> float:
    """Seconds for a 16×32 map, in a new array."""
    use_cores(1)
    noise = ringwalk.Generator(PAPER, {"nlat": 16}, threads=1)
    return float(np.median(timeit.repeat(lambda: noise.sample(1), number=100, repeat=51))) / 100


def cmb_map(rounds: int, nside: int = 1024) -> float:
    """healpy's synfast, over construction and one map from the same C_l."""
    lmax = 3 * nside - 1
    table: ringwalk.sections.Table = {"path": ROOT / "config/cmb_spectrum.txt", "quantity": "Dl"}
    cl = ringwalk.Generator({"table": table, "lmax": lmax}, {"nlat": lmax + 1}).power(
        range(lmax + 1)
    )

    def from_nothing() -> object:
        grid: ringwalk.sections.Grid = {"type": "healpix", "nside": nside}
        return ringwalk.Generator({"table": {"values": cl}}, grid, threads=1).sample(0)

    def synfast() -> Times:
        return timed(lambda: healpy.synfast(cl, nside, lmax=lmax))

    results = in_turn(rounds, {"ringwalk": lambda: timed(from_nothing), "healpy": synfast})
    show(f"One CMB map at nside {nside}, construction included", results, 12 * nside**2)
    return results["healpy"]["map"] / results["ringwalk"]["map"]


def import_seconds() -> float:
    """Beyond NumPy's, in a new process."""
    code = f"import sys; sys.path = {sys.path}\n"
    code += "import numpy, timeit; print(timeit.timeit('import ringwalk', number=1))"
    runs = [float(subprocess.check_output([sys.executable, "-B", "-c", code])) for _ in range(5)]
    return float(np.median(runs))


def python_calls(options: argparse.Namespace) -> None:
    """On one thread, against bench and healpy."""
    for count in (1, 4):
        judge("a call with out= / bench", large_maps(options.rounds, count), "<=", 1.15)
    judge("microseconds for a 16x32 map", 1e6 * small_map(), "<=", 50)
    judge("synfast / construction and one map", cmb_map(options.rounds), ">=", 1.6)
    judge("seconds to import, beyond NumPy", import_seconds(), "<=", 0.2)


def threads(options: argparse.Namespace) -> None:
    out = np.ones((4096, 8192))

    def seconds(noise: ringwalk.Generator, cores: int) -> float:
        return timed(lambda: noise.sample(0, out=out), cores=cores)["map"]

    band: ringwalk.sections.Spectrum = {"power_law": {"slope": 2}, "lmax": 4095}
    print("One map on 4096 rings")
    for name, spectrum, rounds in (("walk", PAPER, 15), ("harmonic sum", band, 3)):
        one, two = (
            partial(seconds, ringwalk.Generator(spectrum, {"nlat": 4096}, threads=n), n)
            for n in (1, 2)
        )
        judge_scaling(f"{name}, 1 thread / 2", one, two, rounds * options.rounds, 1.7)
