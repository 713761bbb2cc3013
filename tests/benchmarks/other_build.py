"""Times jobs of every kind on one core, in this build and in another, such as a release's."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from timing import PROGRAM, ROOT, command, report, use_cores

PAPER = "polynomial: [10, 0, 1]"
MATERN = "matern: {nu: 1, range_km: 500}"
CMB = f"table: {{path: {ROOT}/config/cmb_spectrum.txt, quantity: Dl}}"
SKY = f"polarised: {{path: {ROOT}/config/cmb_polarised_spectra.txt, quantity: Dl}}"
VERSION_2 = "samples.noise_version=2"

PYTHON_LOOP = """
import timeit, ringwalk
spectrum, samples = {"polynomial": [10, 0, 1]}, {"noise_version": 2}
noise = ringwalk.Generator(spectrum, {"nlat": 4096}, samples=samples, threads=1)
noise.sample(0)
print(timeit.timeit(lambda: noise.sample(1), number=6) / 6)
"""

# The seconds for one map, in the build that lies in a folder.
Job = Callable[[Path], float]


def command_of(build: Path, name: str, grid: str, count: int, *settings: str) -> list[str]:
    words = command(name, grid, count, *(word for each in settings for word in ("--set", each)))
    return [str(build / "ringwalk") if word == str(PROGRAM) else word for word in words]


def bench(grid: str, count: int, spectrum: str, *more: str, setup: bool = False) -> Job:
    def seconds(build: Path) -> float:
        times = report(command_of(build, "bench", grid, count, f"spectrum={{{spectrum}}}", *more))
        return times["seconds_per_map"] + (times["setup_seconds"] if setup else 0)

    return seconds


def generate(build: Path, maps: int = 16) -> float:
    """4 GiB, to a file system in memory."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        path = f"output.path={folder}/maps.h5"
        start = time.perf_counter()
        subprocess.check_call(command_of(build, "generate", "nlat: 4096", maps, VERSION_2, path))
        return (time.perf_counter() - start) / maps


def python_loop(build: Path) -> float:
    arguments = [sys.executable, "-B", "-c", PYTHON_LOOP]
    return float(subprocess.check_output(arguments, env={"PYTHONPATH": str(build / "python")}))


def regional_mesh(folder: str) -> str:
    """1000 x 1000 points, 1 km apart."""
    steps = np.degrees((np.arange(1000) - 500) / 6371)
    lat, east = np.meshgrid(50 + steps, steps, indexing="ij")
    points = np.stack([lat.ravel(), (10 + east / np.cos(np.radians(lat))).ravel()], axis=1)
    np.savetxt(f"{folder}/mesh.txt", points, fmt="%.7f", header="lat lon")
    return f"type: points, path: {folder}/mesh.txt"


def full_sky(folder: str) -> str:
    """T, Q and U up to l = 3071."""
    np.save(f"{folder}/sky.npy", np.outer([9, 2, 1, 2], (np.arange(3072) + 10.0) ** -2))
    return f"polarised: {{path: {folder}/sky.npy, columns: [TT, EE, BB, TE]}}"


def jobs(mesh: str, sky: str) -> dict[str, Job]:
    series = "time={step_hours: 1, count: 16}"
    layered = f"{MATERN}, layer_correlation: {{gaussian: 3}}"
    smooth = "matern: {nu: 2.5, range_km: 1000}"
    on_mesh = partial(bench, mesh)
    return {
        "walk": bench("nlat: 2048", 8, PAPER),
        "walk-4096": bench("nlat: 4096", 8, PAPER, VERSION_2),
        "walk-8192": bench("nlat: 8192", 4, PAPER, VERSION_2),
        "small": bench("nlat: 32", 20000, PAPER),
        "healpix": bench("type: healpix, nside: 512", 8, PAPER),
        "fractional": bench("nlat: 1024", 16, "matern: {nu: 1.5, range_km: 1000}", VERSION_2),
        "set-up": bench("nlat: 4096", 1, smooth, VERSION_2, setup=True),
        "series": bench("nlat: 1024", 1, f"{MATERN}, timescale_hours: 6", series),
        "layers": bench("nlat: 512", 1, layered, "layers={count: 137}"),
        "gaussian": bench("nlat: 721", 100, "gaussian: {length_km: 500}"),
        "table": bench("type: healpix, nside: 1024", 8, f"{CMB}, lmax: 3071"),
        "polarised": bench("type: healpix, nside: 1024", 1, sky),
        "small-sky": bench("type: healpix, nside: 256", 4, SKY),
        "mesh-walk": on_mesh(8, MATERN),
        "mesh-500km": on_mesh(24, "gaussian: {length_km: 500}"),
        "mesh-10km": on_mesh(1, "gaussian: {length_km: 10}"),
        "mesh-5km": on_mesh(1, "gaussian: {length_km: 5}"),
        "generate": generate,
        "python": python_loop,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the other build's folder")
    parser.add_argument("--only", nargs="+", choices=jobs("", ""), default=list(jobs("", "")))
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    use_cores(1)
    print("The other build's time for a map over this one's: the median, and the range")
    with tempfile.TemporaryDirectory() as folder:
        known = jobs(regional_mesh(folder), full_sky(folder))
        for name in options.only:
            job = known[name]
            rounds = [(job(options.build), job(PROGRAM.parent)) for _ in range(options.rounds)]
            ratios = [theirs / ours for theirs, ours in rounds]
            own = statistics.median(ours for _, ours in rounds)
            span = f"{min(ratios):.2f} to {max(ratios):.2f}"
            print(f"  {name:12} {statistics.median(ratios):6.2f}  {span}  ({own:.3g} s here)")


if __name__ == "__main__":
    main()
