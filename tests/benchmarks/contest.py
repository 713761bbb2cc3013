"""Contestants, and how their times are shown and judged."""

import statistics
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from peers import Transform, seconds
from timing import Contestants, Rounds, Times, bench, medians, play, use_cores

HEADLINE_ROUNDS = 7


def quote(what: str, value: float) -> None:
    print(f"  {what:52} {value:7.2f}")


def judge(what: str, value: float, relation: str, target: float) -> None:
    met = value >= target if relation == ">=" else value <= target
    print(f"  {what:52} {value:7.2f}   target {relation} {target:<5g} {'met' if met else 'MISSED'}")


def judge_headline(
    played: Rounds, contestants: Contestants, peers: Iterable[str], targets: Mapping[str, float]
) -> None:
    """The fastest peer and those of ours that have a target play on, to seven rounds in all."""
    peer = min(peers, key=lambda name: medians(played)[name]["map"])
    finalists = {name: contestants[name] for name in (peer, *targets)}
    rounds = played + play(HEADLINE_ROUNDS - len(played), finalists)
    for own, target in targets.items():
        theirs, mine = ([each[name]["map"] for each in rounds] for name in (peer, own))
        ratios = [slow / fast for slow, fast in zip(theirs, mine, strict=True)]
        judge(f"{peer} / {own}", statistics.median(ratios), ">=", target)
        print(
            f"    from {min(ratios):.2f} to {max(ratios):.2f} in {len(rounds)} rounds;",
            f"{statistics.median(theirs):.3g} s / {statistics.median(mine):.3g} s",
        )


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
