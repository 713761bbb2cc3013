"""The disk and the memory, and how well `plan` foresees them."""

import argparse
import re
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import h5py
import numpy as np
from contest import judge, ours, setting, show
from peers import seconds
from timing import CORES, PROGRAM, ROOT, Contestants, Times, command, in_turn, report, use_cores


def under(tool: list[str], arguments: list[str]) -> str:
    """Runs each rank of a command under a tool, and returns what they print."""
    at = arguments.index(str(PROGRAM))
    whole = [*arguments[:at], *tool, *arguments[at:]]
    return subprocess.run(whole, check=True, capture_output=True, text=True).stderr


def peak_bytes(arguments: list[str]) -> int:
    log = under(["/usr/bin/time", "-f", "peak %M"], arguments)
    return 1024 * max(map(int, re.findall(r"peak (\d+)", log)))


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


def writes(options: argparse.Namespace) -> None:
    use_cores(len(CORES))
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        trace = ["strace", "-ff", "-y", "-e", "trace=pwrite64,pwritev", "-o", f"{folder}/calls"]
        under(trace, command("generate", "nlat: 2048", 1, f"-o{folder}/maps.h5", ranks=4))
        calls = "".join(path.read_text() for path in Path(folder).glob("calls.*"))
    pieces = np.array(re.findall(r"maps\.h5.* = (\d+)$", calls, re.MULTILINE), dtype=int)
    share = 100 * pieces[pieces >= 2**20].sum() / pieces.sum()
    print(f"One map of 2048 rings on 4 ranks: {pieces.size} writes, {pieces.sum()} bytes")
    judge("percent of the bytes in pieces of 1 MiB or more", share, ">=", 90)


def memory(options: argparse.Namespace) -> None:
    use_cores(1)
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        path = Path(folder) / "maps.h5"
        peak = peak_bytes(command("generate", "nlat: 32768", 1, f"-o{path}"))
        with h5py.File(path) as file:
            before, last = file["field"][0, -2:]
    planned = report(command("plan", "nlat: 32768", 1))["bytes_per_rank"]
    print(f"One map of 2^31 pixels: peak {peak / 2**20:.0f} MiB, planned {planned / 2**20:.0f} MiB")
    judge("peak memory in GiB", peak / 2**30, "<=", 1)
    # The last two rings circle the pole 1e-4 radians apart, so they are close but not equal.
    judge("last ring less the one before, in 1e-4 sigma", np.std(last - before) / 2e-5, ">=", 0.1)
    judge("the same, at its largest", np.abs(last - before).max() / 2e-5, "<=", 30)


def batch_memory(options: argparse.Namespace) -> None:
    """A run's memory is that of one batch, so each of these asks for a whole batch or more."""
    use_cores(len(CORES))
    single = setting("output.precision", "float32")
    band = setting("spectrum", "{power_law: {slope: 2}, lmax: 12287}")
    series = (
        *setting("spectrum.timescale_hours", 1000),
        "--set",
        "time={step_hours: 1, count: 16}",
    )
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:

        def peak(grid: str, count: int, *extra: str, ranks: int = 1) -> float:
            output = (f"-o{folder}/maps.h5", "--overwrite")
            return (
                peak_bytes(command("generate", grid, count, *extra, *output, ranks=ranks)) / 2**30
            )

        def planned(grid: str, *extra: str) -> float:
            plan = report(command("plan", grid, 1000, *extra))
            return float(plan["bytes_per_rank"]) / 2**30

        sky = "type: healpix, nside: 4096"
        alone = peak(sky, 2, *band, *single)
        judge("GiB for nside 4096 and lmax 12287", alone, "<=", 2)
        judge("the same on each of 2 ranks", peak(sky, 2, *band, *single, ranks=2), "<=", alone)
        judge("the same for 1000 maps, as planned", planned(sky, *band), "<=", 2)
        judge("GiB for a series on 8192 rings", peak("nlat: 8192", 1, *series, *single), "<=", 1)
        long = setting("time.count", 10000)
        judge(
            "the same for 10,000 steps, as planned", planned("nlat: 8192", *series, *long), "<=", 1
        )


def plans(options: argparse.Namespace) -> None:
    """What `plan` says of each example, against the time of the whole command."""
    use_cores(1)
    print("plan's time / generate's")
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        for config in sorted((ROOT / "config").glob("*.yaml")):
            words = [str(config), "--quiet", *setting("output.path", f"{folder}/maps.h5")]
            generate = partial(subprocess.check_call, [PROGRAM, "generate", *words, "--overwrite"])
            ratio = statistics.median(
                report([str(PROGRAM), "plan", *words])["estimated_seconds"] / seconds(generate)
                for _ in range(options.rounds)
            )
            judge(f"{config.name}, or its inverse", max(ratio, 1 / ratio), "<=", 1.5)
