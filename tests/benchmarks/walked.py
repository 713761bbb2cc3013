"""Walked fields: the paper's spectrum and Matérn ones, on every kind of grid."""

import argparse
import subprocess
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
from contest import (
    VERSION_2,
    judge,
    judge_headline,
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
from timing import CORES, Contestants, Times, command, in_turn, medians, play, use_cores

# The fastest peer's time over ours, by rings. On one core, each noise version has its own.
TARGETS = {1024: (3, 3), 4096: (11, 15), 8192: (19, 30)}
TARGETS_ON_TWO_CORES = {1024: 3, 4096: 10, 8192: 18}


def maps_for(nlat: int) -> int:
    return max(4, 2**27 // nlat**2)


def headline(options: argparse.Namespace) -> None:
    curves: dict[str, list[float]] = {}
    for nlat in options.sizes:
        results = on_rings(nlat, options.rounds if nlat < 8192 else max(options.rounds // 3, 1))
        for name, times in results.items():
            if name.endswith(" on 1"):
                curves.setdefault(name.removesuffix(" on 1"), []).append(times["map"])
        curves.setdefault("ringwalk, noise version 2", []).append(results["version 2"]["map"])
        curves.setdefault("its floor", []).append(results["version 2"]["floor"])
    if options.plot:
        draw(options.sizes, curves, options.plot)


def on_rings(nlat: int, count: int) -> dict[str, Times]:
    """The paper's spectrum against each peer, on one core and on two."""
    run = partial(ours, f"nlat: {nlat}", maps_for(nlat))
    own = {"ringwalk on 1": run, "version 2": partial(run, *VERSION_2)}
    peers = peers_on(nlat, 1)
    contestants = peers | {name: partial(each, "--floor") for name, each in own.items()}
    contestants["one map alone"] = partial(ours, f"nlat: {nlat}", 1)
    contestants["alone, version 2"] = partial(ours, f"nlat: {nlat}", 1, *VERSION_2)
    peers_on_two = peers_on(nlat, 2) if len(CORES) > 1 else {}
    if peers_on_two:
        contestants |= peers_on_two | {"ringwalk on 2": partial(run, cores=2)}

    rounds = play(count, contestants)
    results = medians(rounds)
    show(f"{nlat} rings", results, 2 * nlat**2)
    seconds = {name: times["map"] for name, times in results.items()}
    peer = min(seconds[name] for name in peers)
    if nlat in TARGETS:
        targets = dict(zip(own, TARGETS[nlat], strict=True))
        judge_headline(rounds, {**peers, **own}, peers, targets)
    else:
        judge_or_quote("fastest peer / ringwalk", peer / seconds["ringwalk on 1"], nlat)
        quote("fastest peer / version 2", peer / seconds["version 2"])
    if peers_on_two:
        ratio = min(seconds[name] for name in peers_on_two) / seconds["ringwalk on 2"]
        judge_or_quote(
            "fastest peer / ringwalk, on 2", ratio, nlat, TARGETS_ON_TWO_CORES.get(nlat, 1)
        )
    if nlat >= 4096:
        judge("version 1 / version 2", seconds["ringwalk on 1"] / seconds["version 2"], ">=", 1.35)
    if nlat == 4096:
        judge_4096_rings(results, peer)
    return results


def peers_on(nlat: int, cores: int) -> Contestants:
    use_cores(cores)
    repeats = max(1, (2048 // nlat) ** 2)
    peers = rectangular_peers(nlat, cores).items()
    return {f"{name} on {cores}": partial(timed, peer, repeats, cores) for name, peer in peers}


def judge_or_quote(what: str, ratio: float, nlat: int, target: float = 1) -> None:
    """On small grids a transform may win."""
    if nlat < 512:
        quote(what, ratio)
    else:
        judge(what, ratio, ">=", target)


def judge_4096_rings(results: dict[str, Times], peer: float) -> None:
    own = results["ringwalk on 1"]
    judge("ringwalk / floor", own["map"] / own["floor"], "<=", 1.5)
    first, second = (results[name] for name in ("one map alone", "alone, version 2"))
    judge("peer / (set-up + one map)", peer / (first["setup"] + first["map"]), ">=", 5)
    quote("the same in version 2", peer / (second["setup"] + second["map"]))
    if "ringwalk on 2" in results:
        judge("1 rank / 2 ranks", own["map"] / results["ringwalk on 2"]["map"], ">=", 1.7)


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
    rounds = play(max(options.rounds // 3, 1), runs)
    results = medians(rounds)
    show(f"HEALPix, nside {nside}", results, 12 * nside**2)
    own = results["ringwalk"]
    judge("healpy's synfast / ringwalk", results["healpy"]["map"] / own["map"], ">=", 8)
    judge_headline(rounds, runs, ["ducc0"], {"ringwalk": 5, "version 2": 5})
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
