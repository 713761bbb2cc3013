"""Contestants, and how their times are shown and judged."""

import statistics
from collections.abc import Callable
from functools import partial

from peers import Transform, seconds
from timing import Times, bench, use_cores

Contestants = dict[str, Callable[[], Times]]


def quote(what: str, value: float) -> None:
    print(f"  {what:52} {value:7.2f}")


def judge(what: str, value: float, relation: str, target: float) -> None:
    met = value >= target if relation == ">=" else value <= target
    print(f"  {what:52} {value:7.2f}   target {relation} {target:<5g} {'met' if met else 'MISSED'}")


def judge_scaling(
    what: str, one: Callable[[], float], two: Callable[[], float], rounds: int, target: float
) -> None:
    """Two cores are slowed by a busy spell on either, so the quietest rounds are shown too."""
    alone, shared = zip(*((one(), two()) for _ in range(rounds)), strict=True)
    judge(f"{what}, medians", statistics.median(alone) / statistics.median(shared), ">=", target)
    judge(f"{what}, fastest rounds", min(alone) / min(shared), ">=", target)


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
    """With a rank on each core."""
    use_cores(cores)
    return bench(grid, count, *extra, ranks=cores)


def setting(key: str, value: object) -> tuple[str, str]:
    return "--set", f"{key}={value}"


VERSION_2 = setting("samples.noise_version", 2)


def timed_peers(peers: dict[str, Transform], repeats: int = 1) -> Contestants:
    return {name: partial(timed, peer, repeats) for name, peer in peers.items()}


def with_setup(times: Times) -> float:
    """A single map from nothing: set-up, and a first batch that also touches its memory."""
    return times["setup"] + times["first"]
