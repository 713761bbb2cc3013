"""Noise version 2 against version 1 on one core, where walked.py does not compare them."""

import argparse
from functools import partial

from contest import VERSION_2, judge, ours, setting, show
from timing import Times, command, in_turn, report


def matern(nu: float) -> tuple[str, str]:
    return setting("spectrum", f"{{matern: {{nu: {nu}, range_km: 1000}}}}")


def both_versions(rounds: int, grid: str, count: int, *extra: str) -> dict[str, Times]:
    runs = {
        f"version {n}": partial(ours, grid, count, *extra, *setting("samples.noise_version", n))
        for n in (1, 2)
    }
    return in_turn(rounds, dict(runs))


def judge_gain(title: str, results: dict[str, Times], pixels: int, target: float) -> None:
    show(title, results, pixels)
    first, second = (times["map"] for times in results.values())
    judge("version 1 / version 2", first / second, ">=", target)


def quick_noise(options: argparse.Namespace) -> None:
    for grid, pixels in (
        ("type: healpix, nside: 1024", 12 * 1024**2),
        ("type: octahedral, n: 1280", 4 * 1280 * (1280 + 9)),
    ):
        judge_gain(grid, both_versions(options.rounds, grid, 8), pixels, 1.6)


def quick_matern(options: argparse.Namespace) -> None:
    for nu in (1.5, 2.5):
        ensemble = both_versions(options.rounds, "nlat: 4096", 8, *matern(nu))
        judge_gain(f"nu = {nu} on 4096 rings", ensemble, 2 * 4096**2, 1.7)


def exact_matern(_: argparse.Namespace) -> None:
    print("verify's largest error on 512 rings, in millionths of the variance")
    for nu, target in ((0.5, 300), (1.5, 20), (2.5, 20)):
        found = report(command("verify", "nlat: 512", 1, *matern(nu), *VERSION_2))
        judge(f"nu = {nu}, version 2", 1e6 * found["max_relative_error"], "<=", target)
