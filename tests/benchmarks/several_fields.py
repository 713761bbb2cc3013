"""Polarisation, shells, layers and winds. A map is one layer or one component."""

import argparse
import json
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import ducc0
import numpy as np
from contest import VERSION_2, judge, judge_headline, ours, quote, setting, show, timed_peers
from peers import coefficients, ducc0_on_rings, rectangular_peers, seconds
from storage import peak_bytes
from timing import ROOT, Contestants, Times, command, in_turn, medians, play, report, use_cores

import ringwalk

LOGNORMAL = setting("field.distribution", "lognormal")


def polarised(options: argparse.Namespace) -> None:
    nside, lmax = 1024, 3071
    use_cores(1)
    rings = ducc0.healpix.Healpix_Base(nside, "RING").sht_info()
    alm, out = np.stack([coefficients(lmax)] * 2), np.ones((2, 12 * nside**2))
    spin = partial(ducc0.sht.synthesis, alm=alm, map=out, lmax=lmax, spin=2, nthreads=1, **rings)
    scalar = ducc0_on_rings(lmax, 12 * nside**2, **rings)

    def whole_sky(*sky: str) -> Times:
        times = ours(f"type: healpix, nside: {nside}", 1, *sky)
        return {key: times["setup"] + 3 * times[key] for key in ("map", "first")}

    runs = timed_peers({"ducc0": lambda: (scalar(), spin())})
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, np.outer([9, 2, 1, 2], (np.arange(lmax + 1) + 10.0) ** -2))
        sky = setting(
            "spectrum", f"{{polarised: {{path: {file.name}, columns: [TT, EE, BB, TE]}}}}"
        )
        runs["ringwalk"] = partial(whole_sky, *sky)
        rounds = play(options.rounds, runs)
        results = medians(rounds)
        show("T, Q and U together, to lmax 3071 at nside 1024, with set-up", results, 12 * nside**2)
        judge_headline(rounds, runs, ["ducc0"], {"ringwalk": 1.75})
    peer = results["ducc0"]["map"]
    quote("the same, with the first touch of all memory", peer / results["ringwalk"]["first"])


def saved_shells(folder: str, lmax: int) -> Path:
    """32 shells, each tied to the three before it."""
    gaps = abs(np.subtract.outer(range(32), range(32)))
    path = Path(folder) / f"shells{lmax}.npy"
    power = 0.02 * (np.arange(lmax + 1) + 20.0) ** -1.5
    np.save(path, np.where(gaps <= 3, 0.3**gaps, 0)[..., None] * power)
    return path


def cross(path: Path) -> tuple[str, ...]:
    return (*setting("spectrum", f"{{cross: {{path: {path}}}}}"), *LOGNORMAL)


def shells(options: argparse.Namespace) -> None:
    def glass(path: Path) -> Times:
        script = Path(__file__).with_name("glass_shells.py")
        python = Path(os.environ.get("RINGWALK_GLASS", ROOT / "build" / "glass")) / "bin" / "python"
        return dict(json.loads(subprocess.check_output([python, script, path])))

    def own(path: Path) -> Times:
        field = {"distribution": "lognormal", "spectrum_of": "field"}
        grid = {"type": "healpix", "nside": 512}
        solve = seconds(partial(ringwalk.Generator, {"cross": {"path": path}}, grid, field=field))
        return ours("type: healpix, nside: 512", 1, *cross(path)) | {"solve": solve}

    use_cores(1)
    with tempfile.TemporaryDirectory() as folder:
        path = saved_shells(folder, 1023)
        runs: Contestants = {"GLASS": partial(glass, path), "ringwalk": partial(own, path)}
        results = in_turn(options.rounds, runs)
    show("32 lognormal shells to lmax 1023 at nside 512", results, 12 * 512**2)
    peer, times = results["GLASS"], results["ringwalk"]
    judge(
        "GLASS / ringwalk, set-up included",
        peer["map"] / (times["map"] + times["setup"] / 32),
        ">=",
        5,
    )
    judge("GLASS's solve / our solve and set-up", peer["solve"] / times["solve"], ">=", 1)


def shell_memory(options: argparse.Namespace) -> None:
    use_cores(1)
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        large = command("plan", "type: healpix, nside: 4096", 1, *cross(saved_shells(folder, 8191)))
        judge(
            "32 shells at nside 4096, planned GiB", report(large)["bytes_per_rank"] / 2**30, "<=", 2
        )
        grid, small = "type: healpix, nside: 1024", cross(saved_shells(folder, 2047))
        planned = report(command("plan", grid, 1, *small))["bytes_per_rank"]
        peak = peak_bytes(command("generate", grid, 1, *small, f"-o{folder}/maps.h5"))
    quote("at nside 1024, the peak in GiB", peak / 2**30)
    judge("that peak / its plan", peak / planned, "<=", 1.25)


def layers(options: argparse.Namespace) -> None:
    def walked(correlation: str, *extra: str) -> Times:
        spectrum = f"{{matern: {{nu: 1, range_km: 500}}, layer_correlation: {correlation}}}"
        count = setting("layers.count", 137)
        return ours("nlat: 1024", 1, *setting("spectrum", spectrum), *count, *extra)

    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, 1 / (1 + abs(np.subtract.outer(range(137), range(137))) / 5))
        kinds = {
            "independent": "null",
            "exponential": "{exponential: 20}",
            "full matrix": f"{{path: {file.name}}}",
            "Gaussian": "{gaussian: 20}",
        }
        runs: Contestants = {name: partial(walked, text) for name, text in kinds.items()}
        runs["version 2"] = partial(walked, kinds["exponential"], *VERSION_2)
        use_cores(1)
        peers = timed_peers(rectangular_peers(1024, 1, only="SHTns"), 8)
        results = in_turn(options.rounds, runs | peers)
    show("137 walked layers on 1024 rings", results, 2 * 1024**2)
    ratios = {name: times["map"] / results["independent"]["map"] for name, times in results.items()}
    judge("exponential / independent", ratios["exponential"], "<=", 1.15)
    judge("full matrix / independent", ratios["full matrix"], "<=", 1.6)
    peer = min(ratios[name] for name in peers)
    quote("peer / exponential", peer / ratios["exponential"])
    quote("the same in version 2", peer / ratios["version 2"])
    quote("Gaussian, of low rank / independent", ratios["Gaussian"])


def winds(options: argparse.Namespace) -> None:
    shape = "{gaussian: {length_km: 500}}"
    spectra = {"scalar": shape, "winds": f"{{winds: {{stream_function: {shape}}}}}"}
    runs: Contestants = {
        name: partial(ours, "type: octahedral, n: 1280", 8, *setting("spectrum", spectrum))
        for name, spectrum in spectra.items()
    }
    results = in_turn(options.rounds, runs)
    show("Winds of 500 km on O1280", results, 4 * 1280 * 1289)
    judge("u and v / one scalar", 2 * results["winds"]["map"] / results["scalar"]["map"], "<=", 2.5)
