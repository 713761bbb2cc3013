"""Band-limited fields, against transforms to the same lmax. Our time includes the noise."""

import argparse
import subprocess
from functools import partial

from contest import judge, judge_headline, ours, quote, setting, show, timed_peers, with_setup
from peers import healpix_peers, octahedral_peers, rectangular_peers
from timing import ROOT, Contestants, command, in_turn, medians, play, use_cores


def full_band(options: argparse.Namespace) -> None:
    band = setting("spectrum", "{power_law: {slope: 2}, lmax: 4095}")
    use_cores(1)
    peers = timed_peers(rectangular_peers(4096, 1, only="SHTns"))
    runs: Contestants = {f"{n} maps": partial(ours, "nlat: 4096", n, *band) for n in (1, 8)}
    results = in_turn(options.rounds, peers | runs)
    show("lmax 4095 on 4096 rings", results, 2 * 4096**2)
    peer = min(results[name]["map"] for name in peers)
    one = results["1 maps"]
    judge("peer / (set-up + one map)", peer / (one["setup"] + one["map"]), ">=", 0.85)
    judge("the same, with the first touch of all memory", peer / with_setup(one), ">=", 0.85)
    judge("peer / a map of 8", peer / results["8 maps"]["map"], ">=", 1.25)


def cmb(options: argparse.Namespace) -> None:
    table = ROOT / "config" / "cmb_spectrum.txt"
    band = setting("spectrum", f"{{table: {{path: {table}, quantity: Dl}}, lmax: 3071}}")
    use_cores(1)
    runs = timed_peers(healpix_peers(1024))
    runs["ringwalk"] = partial(ours, "type: healpix, nside: 1024", 8, *band)
    rounds = play(options.rounds, runs)
    results = medians(rounds)
    show("A CMB table to lmax 3071 at nside 1024", results, 12 * 1024**2)
    own = results["ringwalk"]["map"]
    judge_headline(rounds, runs, ["ducc0"], {"ringwalk": 1.5})
    judge("healpy's synfast / a map of 8", results["healpy"]["map"] / own, ">=", 2.3)


def gaussian(options: argparse.Namespace) -> None:
    shape = setting("spectrum", "{gaussian: {length_km: 500}}")
    listed = subprocess.check_output(command("spectrum", "nlat: 721", 1, *shape), text=True)
    lmax = int(listed.splitlines()[-1].split(",")[0])
    use_cores(1)
    for name, grid, pixels, maps, peers in (
        (
            "721 x 1440",
            "nlat: 721, nlon: 1440, poles: true",
            721 * 1440,
            200,
            rectangular_peers(721, 1, nlon=1440, lmax=lmax),
        ),
        ("O1280", "type: octahedral, n: 1280", 4 * 1280 * 1289, 16, octahedral_peers(1280, lmax)),
    ):
        runs = timed_peers(peers, maps // 4)
        runs["ringwalk"] = partial(ours, grid, maps, *shape)
        runs["one map alone"] = partial(ours, grid, 1, *shape)
        rounds = play(options.rounds, runs)
        results = medians(rounds)
        show(f"A Gaussian shape of 500 km, lmax {lmax}, on {name}", results, pixels)
        peer = min(results[n]["map"] for n in peers)
        judge_headline(rounds, runs, peers, {"ringwalk": 1.2})
        quote("the same, for set-up and one map", peer / with_setup(results["one map alone"]))
