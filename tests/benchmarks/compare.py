"""Measures ringwalk against its peers and its own targets. Start it through run.sh."""

import argparse
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from peers import Transform, healpix_peers, rectangular_peers, seconds
from timing import CORES, PROGRAM, ROOT, Times, bench, command, in_turn, report, use_cores

Contestants = dict[str, Callable[[], Times]]


def judge(what: str, value: float, relation: str, target: float) -> None:
    met = value >= target if relation == ">=" else value <= target
    print(f"  {what:52} {value:7.2f}   target {relation} {target:<5g} {'met' if met else 'MISSED'}")


def show(title: str, results: dict[str, Times], pixels: int) -> None:
    print(f"{title}, in ns per pixel")
    for name, times in results.items():
        parts = [f"{k} {1e9 * t / pixels:.2f}" for k, t in times.items() if k != "setup"]
        setup = f" (set-up {times['setup']:.3f} s)" if "setup" in times else ""
        print(f"  {name:18} {', '.join(parts)}{setup}")


def timed(transform: Transform, repeats: int = 1, cores: int = 1) -> Times:
    use_cores(cores)
    return {"map": sum(seconds(transform) for _ in range(repeats)) / repeats}


def ours(grid: str, count: int, *extra: str, cores: int = 1) -> Times:
    use_cores(cores)
    return bench(grid, count, *extra, ranks=cores)


def maps_for(nlat: int) -> int:
    return max(4, 2**27 // nlat**2)


def against_peers(options: argparse.Namespace) -> None:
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
        contestants["one map alone"] = partial(ours, f"nlat: {nlat}", 1)
        results = in_turn(options.rounds, contestants)
        show(f"{nlat} rings", results, 2 * nlat**2)
        judge_size(nlat, results, core_counts)
        for name, times in results.items():
            if name.endswith(" on 1"):
                curves.setdefault(name.removesuffix(" on 1"), []).append(times["map"])
        curves.setdefault("floor", []).append(results["ringwalk on 1"]["floor"])
    if options.plot:
        draw(options.sizes, curves, options.plot)


def judge_size(nlat: int, results: dict[str, Times], core_counts: tuple[int, ...]) -> None:
    target = {1024: 3, 4096: 10, 8192: 18}.get(nlat, 1)
    for cores in core_counts:
        own = results[f"ringwalk on {cores}"]
        peer = min(t["map"] for n, t in results.items() if n[-1] == str(cores) and t is not own)
        judge(f"fastest peer / ringwalk, on {cores}", peer / own["map"], ">=", target)
        if nlat == 4096 and cores == 1:
            judge("ringwalk / floor", own["map"] / own["floor"], "<=", 1.5)
            alone = results["one map alone"]
            judge("peer / (set-up + one map)", peer / (alone["setup"] + alone["map"]), ">=", 5)
        if nlat == 4096 and cores == 2:
            judge("1 rank / 2 ranks", results["ringwalk on 1"]["map"] / own["map"], ">=", 1.7)


def draw(sizes: list[int], curves: dict[str, list[float]], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    for name, times in curves.items():
        axes.loglog(sizes, times, ":" if name == "floor" else "o-", label=name)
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
    def matern(nu: float) -> Times:
        return ours("nlat: 1024", 32, "--set", f"spectrum={{matern: {{nu: {nu}, kappa: 10}}}}")

    fractional = (0.25, 0.5, 1.5, 2.5, 3.5, 4.1, 4.5)
    runs: Contestants = {f"nu = {nu}": partial(matern, nu) for nu in (1, 3, *fractional)}
    results = in_turn(options.rounds, runs)
    show("Matern fields on 1024 rings", results, 2 * 1024**2)
    base = results["nu = 1"]["map"]
    judge("order 4 / order 2", results["nu = 3"]["map"] / base, "<=", 2)
    for nu in fractional:
        judge(f"nu = {nu} / nu = 1", results[f"nu = {nu}"]["map"] / base, "<=", 5)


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
    runs: Contestants = {n: partial(timed, peer) for n, peer in healpix_peers(nside).items()}
    runs["ringwalk"] = partial(ours, f"type: healpix, nside: {nside}", 2)
    results = in_turn(min(options.rounds, 3), runs)
    show(f"HEALPix, nside {nside}", results, 12 * nside**2)
    own = results["ringwalk"]
    judge("healpy's synfast / ringwalk", results["healpy"]["map"] / own["map"], ">=", 8)
    judge("ducc0 / ringwalk", results["ducc0"]["map"] / own["map"], ">=", 5)
    judge("(set-up + first map) / map", (own["setup"] + own["first"]) / own["map"], "<=", 4)


def disk(options: argparse.Namespace) -> None:
    maps = 16  # of 256 MiB
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        path = Path(folder) / "maps.h5"

        def wall_time(arguments: list[str]) -> Times:
            elapsed = seconds(partial(subprocess.run, arguments, check=True, capture_output=True))
            path.unlink(missing_ok=True)
            subprocess.run(["sync"], check=True)
            return {"map": elapsed / maps}

        copy = ["dd", "if=/dev/zero", f"of={path}", "bs=4M", "count=1024"]
        runs: Contestants = {
            "generate": partial(wall_time, command("generate", "nlat: 4096", maps, f"-o{path}")),
            "bench": partial(ours, "nlat: 4096", maps),
            "dd": partial(wall_time, copy),
            "dd conv=fsync": partial(wall_time, [*copy, "conv=fsync"]),
        }
        results = in_turn(options.rounds, runs)
    show("4 GiB to disk", results, 2 * 4096**2)
    in_memory = results["bench"]["map"] + results["bench"]["setup"] / maps
    for name in ("dd", "dd conv=fsync"):
        ratio = results["generate"]["map"] / (in_memory + results[name]["map"])
        judge(f"generate / (bench + {name})", ratio, "<=", 1.3)


def memory(options: argparse.Namespace) -> None:
    use_cores(1)
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        path = Path(folder) / "maps.h5"
        arguments = command("generate", "nlat: 32768", 1, f"-o{path}")
        at = arguments.index(str(PROGRAM))
        arguments[at:at] = ["/usr/bin/time", "-f", "peak %M"]
        log = subprocess.run(arguments, check=True, capture_output=True, text=True).stderr
        with h5py.File(path) as file:
            before, last = file["field"][0, -2:]
    peak = 1024 * int(re.findall(r"peak (\d+)", log)[0])
    planned = report(command("plan", "nlat: 32768", 1))["bytes_per_rank"]
    print(f"One map of 2^31 pixels: peak {peak / 2**20:.0f} MiB, planned {planned / 2**20:.0f} MiB")
    judge("peak memory in GiB", peak / 2**30, "<=", 1)
    # The last two rings circle the pole 1e-4 radians apart, so they are close but not equal.
    judge("last ring less the one before, in 1e-4 sigma", np.std(last - before) / 2e-5, ">=", 0.1)
    judge("the same, at its largest", np.abs(last - before).max() / 2e-5, "<=", 30)


def main() -> None:
    parts = (against_peers, sizes, spectra, vectors, healpix, disk, memory)
    by_name = {part.__name__.removeprefix("against_"): part for part in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=by_name, default=list(by_name))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--sizes", type=int, nargs="+", default=[512, 1024, 2048, 4096, 8192])
    parser.add_argument("--plot", type=Path, help="draw time against resolution in this file")
    parser.add_argument("--scratch", default=ROOT / "build", help="a folder with 17 GiB free")
    options = parser.parse_args()
    for name in options.only:
        by_name[name](options)


if __name__ == "__main__":
    main()
