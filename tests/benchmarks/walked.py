"""Walked fields: the paper's spectrum and Matérn ones, on every kind of grid."""

import argparse
import subprocess
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
from contest import (
    VERSION_2,
    Contestants,
    judge,
    judge_scaling,
    ours,
    quote,
    setting,
    show,
    timed,
    timed_peers,
    with_setup,
)
from peers import healpix_peers, rectangular_peers
from timing import CORES, Times, command, in_turn, use_cores


def maps_for(nlat: int) -> int:
    return max(4, 2**27 // nlat**2)


def headline(options: argparse.Namespace) -> None:
    curves: dict[str, list[float]] = {}
    core_counts = (1, 2) if len(CORES) > 1 else (1,)
    for nlat in options.sizes:
        contestants: Contestants = {}
        for cores in core_counts:
            use_cores(cores)
            run = partial(ours, f"nlat: {nlat}", maps_for(nlat), "--floor", cores=cores)
            contestants[f"ringwalk on {cores}"] = run
            for name, peer in rectangular_peers(nlat, cores).items():
                repeats = max(1, (2048 // nlat) ** 2)
                contestants[f"{name} on {cores}"] = partial(timed, peer, repeats, cores)
            if cores == 1:
                contestants["version 2"] = partial(run, *VERSION_2)
        contestants["one map alone"] = partial(ours, f"nlat: {nlat}", 1)
        contestants["alone, version 2"] = partial(ours, f"nlat: {nlat}", 1, *VERSION_2)
        rounds = options.rounds if nlat < 8192 else max(options.rounds // 3, 1)
        results = in_turn(rounds, contestants)
        show(f"{nlat} rings", results, 2 * nlat**2)
        judge_size(nlat, results, core_counts)
        for name, times in results.items():
            if name.endswith(" on 1"):
                curves.setdefault(name.removesuffix(" on 1"), []).append(times["map"])
        curves.setdefault("ringwalk, noise version 2", []).append(results["version 2"]["map"])
        curves.setdefault("its floor", []).append(results["version 2"]["floor"])
    if options.plot:
        draw(options.sizes, curves, options.plot)


def judge_size(nlat: int, results: dict[str, Times], core_counts: tuple[int, ...]) -> None:
    for cores in core_counts:
        targets = {1024: 3, 4096: 11, 8192: 19} if cores == 1 else {1024: 3, 4096: 10, 8192: 18}
        own = results[f"ringwalk on {cores}"]
        peer = min(
            t["map"] for n, t in results.items() if n.endswith(f" on {cores}") and t is not own
        )
        what = f"fastest peer / ringwalk, on {cores}"
        if nlat < 512:
            quote(what, peer / own["map"])
        else:
            judge(what, peer / own["map"], ">=", targets.get(nlat, 1))
        if cores == 1:
            judge_version_2(nlat, own["map"], results["version 2"]["map"], peer)
        if nlat == 4096 and cores == 1:
            judge("ringwalk / floor", own["map"] / own["floor"], "<=", 1.5)
            alone = results["one map alone"]
            judge("peer / (set-up + one map)", peer / (alone["setup"] + alone["map"]), ">=", 5)
            alone = results["alone, version 2"]
            quote("the same in version 2", peer / (alone["setup"] + alone["map"]))
        if nlat == 4096 and cores == 2:
            judge("1 rank / 2 ranks", results["ringwalk on 1"]["map"] / own["map"], ">=", 1.7)


def judge_version_2(nlat: int, first: float, second: float, peer: float) -> None:
    goals = {4096: 15, 8192: 30}
    if nlat not in goals:
        return quote("fastest peer / version 2", peer / second)
    judge("fastest peer / version 2", peer / second, ">=", goals[nlat])
    judge("version 1 / version 2", first / second, ">=", 1.35)


def draw(sizes: list[int], curves: dict[str, list[float]], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    for name, times in curves.items():
        axes.loglog(sizes, times, ":" if name == "its floor" else "o-", label=name)
    axes.set(xlabel="rings", ylabel="seconds per map, one core")
    axes.set_xticks(sizes, [str(size) for size in sizes])
    axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def sizes(options: argparse.Namespace) -> None:
    counts = {1024: maps_for(1024), 16384: 2, 32: 320_000}
    runs: Contestants = {str(n): partial(ours, f"nlat: {n}", c) for n, c in counts.items()}
    results = in_turn(options.rounds, runs)
    per_pixel = {n: 1e9 * results[str(n)]["map"] / (2 * n**2) for n in counts}
    print("ns per pixel:", ", ".join(f"{t:.2f} at {n} rings" for n, t in per_pixel.items()))
    judge("per pixel, 16384 rings / 1024", per_pixel[16384] / per_pixel[1024], "<=", 1.5)
    judge("per pixel, 320,000 maps of 32 rings / 1024", per_pixel[32] / per_pixel[1024], "<=", 2)


def spectra(options: argparse.Namespace) -> None:
    def matern(nu: float, *extra: str) -> Times:
        spectrum = setting("spectrum", f"{{matern: {{nu: {nu}, kappa: 10}}}}")
        return ours("nlat: 1024", 32, *spectrum, *extra)

    fractional = (0.25, 0.5, 1.5, 2.5, 3.5, 4.1, 4.5)
    runs: Contestants = {}
    for nu in (1, 3, *fractional):
        runs[f"nu = {nu}"] = partial(matern, nu)
        runs[f"{nu}, version 2"] = partial(matern, nu, *VERSION_2)
    use_cores(1)
    peers = timed_peers(rectangular_peers(1024, 1, only="SHTns"), 4)
    results = in_turn(options.rounds, peers | runs)
    show("Matern fields on 1024 rings", results, 2 * 1024**2)
    base = results["nu = 1"]["map"]
    judge("order 4 / order 2", results["nu = 3"]["map"] / base, "<=", 2)
    for nu in fractional:
        judge(f"nu = {nu} / nu = 1", results[f"nu = {nu}"]["map"] / base, "<=", 5)
    peer = min(results[name]["map"] for name in peers)
    for name in runs:
        whole = results[name]["map"] + results[name]["setup"] / 32
        quote(f"peer / a map of 32 with set-up, {name}", peer / whole)


def vectors(options: argparse.Namespace) -> None:
    def available(target: str) -> bool:
        trial = command("covariance", "nlat: 2", 1, "--angles", "0", "--vector", target)
        return subprocess.run(trial, capture_output=True, check=False).returncode == 0

    targets = filter(available, ("avx512", "avx2", "portable"))
    runs: Contestants = {t: partial(ours, "nlat: 4096", 4, "--vector", t) for t in targets}
    show("Vector targets on 4096 rings", in_turn(options.rounds, runs), 2 * 4096**2)


def healpix(options: argparse.Namespace) -> None:
    nside = 2048
    use_cores(1)
    runs = timed_peers(healpix_peers(nside))
    runs["ringwalk"] = partial(ours, f"type: healpix, nside: {nside}", 2)
    runs["version 2"] = partial(ours, f"type: healpix, nside: {nside}", 2, *VERSION_2)
    results = in_turn(max(options.rounds // 3, 1), runs)
    show(f"HEALPix, nside {nside}", results, 12 * nside**2)
    own = results["ringwalk"]
    judge("healpy's synfast / ringwalk", results["healpy"]["map"] / own["map"], ">=", 8)
    judge("ducc0 / ringwalk", results["ducc0"]["map"] / own["map"], ">=", 5)
    quote("ducc0 / version 2", results["ducc0"]["map"] / results["version 2"]["map"])
    judge("(set-up + first map) / map", with_setup(own) / own["map"], "<=", 4)


def reduced(options: argparse.Namespace) -> None:
    grids = {
        "4096 rings": ("nlat: 4096", 4, 2 * 4096**2),
        "nside 1024": ("type: healpix, nside: 1024", 8, 12 * 1024**2),
        "O1280": ("type: octahedral, n: 1280", 8, 4 * 1280 * 1289),
    }
    runs: Contestants = {name: partial(ours, *grid[:2]) for name, grid in grids.items()}
    runs["lmin: 2"] = partial(ours, "nlat: 4096", 4, *setting("spectrum.lmin", 2))
    results = in_turn(3 * options.rounds, runs)
    for name, (_, _, pixels) in grids.items():
        show(name, {"ringwalk": results[name]}, pixels)
    per_pixel = {name: results[name]["map"] / grid[2] for name, grid in grids.items()}
    for name, target in (("nside 1024", 3.2), ("O1280", 3.5)):
        ratio = per_pixel[name] / per_pixel["4096 rings"]
        judge(f"per pixel, {name} / 4096 rings", ratio, "<=", target)
    ratio = results["lmin: 2"]["map"] / results["4096 rings"]["map"]
    judge("lmin: 2 / no lmin, 4096 rings", ratio, "<=", 1.25)


def setup(options: argparse.Namespace) -> None:
    def matern(nu: float, *extra: str, cores: int = 1) -> Times:
        spectrum = setting("spectrum", f"{{matern: {{nu: {nu}, range_km: 1000}}}}")
        return ours("nlat: 4096", 1, *spectrum, *extra, cores=cores)

    targets = {1.5: 1, 2.5: 0.5}
    use_cores(1)
    peers = timed_peers(rectangular_peers(4096, 1, only="SHTns"))
    runs: Contestants = {}
    for nu in targets:
        runs[f"nu = {nu}"] = partial(matern, nu)
        runs[f"{nu}, version 2"] = partial(matern, nu, *VERSION_2)
    results = in_turn(options.rounds, peers | runs)
    show("One Matern map on 4096 rings", results, 2 * 4096**2)
    peer = min(results[name]["map"] for name in peers)
    for nu, target in targets.items():
        names = (f"nu = {nu}", f"{nu}, version 2")
        first, second = (results[name]["setup"] + results[name]["map"] for name in names)
        judge(f"peer / (set-up + one map), nu = {nu}", peer / first, ">=", target)
        quote("the same in version 2", peer / second)
        first, second = (with_setup(results[name]) for name in names)
        judge("version 1 / version 2, with the first touch", first / second, ">=", 1.5)
    one, two = (lambda: matern(2.5)["setup"]), (lambda: matern(2.5, cores=2)["setup"])
    judge_scaling("set-up, 1 rank / 2 ranks", one, two, 3 * options.rounds, 1.8)
