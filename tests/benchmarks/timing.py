"""Runs ringwalk on chosen cores, and takes turns between things that are to be compared."""

import json
import os
import statistics
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "ringwalk"
CORES = sorted(os.sched_getaffinity(0))

Times = dict[str, float]
Contestants = dict[str, Callable[[], Times]]
Rounds = list[dict[str, Times]]


def use_cores(count: int) -> None:
    """Keeps this process, and all that it starts, on the first cores."""
    os.sched_setaffinity(0, CORES[:count])


def command(name: str, grid: str, count: int, *extra: str, ranks: int = 1) -> list[str]:
    launcher = ["mpirun", "-n", str(ranks)] + (["--allow-run-as-root"] if os.getuid() == 0 else [])
    if ranks == 1 or ranks > len(CORES):  # a lone rank keeps the caller's cores, for its threads
        launcher += ["--bind-to", "none", "--oversubscribe"]
    settings = ["--set", f"grid={{{grid}}}", "--set", f"samples.count={count}"]
    config = str(ROOT / "config" / "paper.yaml")
    return [*launcher, str(PROGRAM), name, config, "--quiet", *settings, *extra]


def report(arguments: list[str]) -> Any:
    return json.loads(subprocess.check_output([*arguments, "--json"]))


def bench(grid: str, count: int, *extra: str, ranks: int = 1) -> Times:
    """Seconds for "setup", and per map for "map", "first", each stage and any "floor"."""
    result = report(command("bench", grid, count, *extra, ranks=ranks))
    times = {"setup": result["setup_seconds"], "map": result["seconds_per_map"], **result["stages"]}
    times["first"] = result["first_batch_seconds_per_map"]
    if "--floor" in extra:
        times["floor"] = result["floor_seconds_per_map"]
    return times


def play(count: int, contestants: Contestants) -> Rounds:
    """Contestants take turns, so that a busy spell hits them all alike."""
    return [{name: run() for name, run in contestants.items()} for _ in range(count)]


def medians(rounds: Rounds) -> dict[str, Times]:
    return {
        name: {key: statistics.median(each[name][key] for each in rounds) for key in times}
        for name, times in rounds[0].items()
    }


def in_turn(count: int, contestants: Contestants) -> dict[str, Times]:
    return medians(play(count, contestants))
