"""Fields at points, against ducc0's transform to the same points. Our time includes the noise."""

import argparse
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import ducc0
import h5py
import numpy as np
import numpy.typing as npt
from contest import judge, judge_headline, judge_scaling, ours, quote, setting, show, timed
from peers import Transform, coefficients
from timing import ROOT, Contestants, Times, command, in_turn, medians, play, use_cores

Points = tuple[npt.NDArray[np.float64], npt.NDArray[np.float64]]

GAUSSIAN = "gaussian: {length_km: 500}"
TABLE = f"table: {{path: {ROOT}/config/cmb_spectrum.txt, quantity: Dl}}, lmax: 1535"
FLAT = "power_law: {slope: 0}, lmax: 1535"  # which needs the finest hidden grid
MATERN = "matern: {nu: 1, range_km: 500}"


def cubed_sphere(n: int) -> Points:
    """The centres of equiangular cells, with the six tiles in FV3's order."""
    x, y = np.meshgrid(*2 * [np.tan((np.arange(n) + 0.5) / n * np.pi / 2 - np.pi / 4)])
    one = np.ones_like(x)
    faces = [(one, x, y), (-x, one, y), (-x, -y, one), (-one, -y, -x), (y, -one, -x), (y, x, -one)]
    x, y, z = np.moveaxis(np.array(faces), 1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def regional(n: int, km: float) -> Points:
    steps = np.degrees((np.arange(n) - n / 2) * km / 6371)
    lat, east = np.meshgrid(50 + steps, steps, indexing="ij")
    return lat, 10 + east / np.cos(np.radians(lat))


def stations(count: int) -> Points:
    random = np.random.default_rng(0)
    return np.degrees(np.arcsin(random.uniform(-1, 1, count))), random.uniform(0, 360, count)


def saved(points: Points, path: Path) -> str:
    """The keys of a grid."""
    with h5py.File(path, "w") as file:
        file["lat"], file["lon"] = (x.ravel() for x in points)
        file["point"] = np.arange(points[0].size, dtype=np.int32)
        file["point"].make_scale()
        for name in ("lat", "lon"):
            file[name].dims[0].attach_scale(file["point"])
    return f"type: points, path: {path}"


def ducc0_at(points: Points, lmax: int) -> Transform:
    lat, lon = (np.radians(x.ravel()) for x in points)
    places = np.stack([np.pi / 2 - lat, lon % (2 * np.pi)], axis=1)
    alm = coefficients(lmax)[None]
    out = np.ones((1, len(places)))
    return lambda: ducc0.sht.synthesis_general(
        alm=alm, map=out, loc=places, lmax=lmax, spin=0, epsilon=1e-7, nthreads=1
    )


def field(grid: str, spectrum: str, count: int = 8, cores: int = 1) -> Times:
    return ours(grid, count, *setting("spectrum", f"{{{spectrum}}}"), cores=cores)


def seconds_per_map(grid: str, spectrum: str, cores: int) -> float:
    return field(grid, spectrum, 16, cores)["map"]


def points(options: argparse.Namespace) -> None:
    mesh = cubed_sphere(768)
    count = mesh[0].size
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        grid = saved(mesh, Path(folder, "global.nc"))
        patch = saved(regional(1000, 1), Path(folder, "regional.nc"))
        few = saved(stations(5000), Path(folder, "stations.nc"))
        use_cores(1)
        runs: Contestants = {
            "ducc0, lmax 95": partial(timed, ducc0_at(mesh, 95), 3),
            "Gaussian": partial(field, grid, GAUSSIAN, 24),
            "ducc0, lmax 1535": partial(timed, ducc0_at(mesh, 1535), 2),
            "table": partial(field, grid, TABLE, 4),
            "flat": partial(field, grid, FLAT, 4),
            "Matérn": partial(field, grid, MATERN),
            "regional": partial(field, patch, MATERN),
            "stations": partial(field, few, MATERN),
        }
        rounds = play(options.rounds, runs)
        results = medians(rounds)
        show("On C768; the last two as if they had as many points", results, count)
        maps = {name: times["map"] for name, times in results.items()}
        judge_headline(rounds, runs, ["ducc0, lmax 95"], {"Gaussian": 4})
        for name in ("table", "flat"):
            judge(f"ducc0 / {name}, to l = 1535", maps["ducc0, lmax 1535"] / maps[name], ">=", 1.5)
        judge_headline(rounds, runs, ["ducc0, lmax 1535"], {"Matérn": 4})
        judge(
            "regional / global, a point", maps["regional"] / maps["Matérn"] * count / 1e6, "<=", 3
        )
        judge("5,000 stations / the global mesh", maps["stations"] / maps["Matérn"], "<=", 1)
        sizes = {
            "Gaussian": count,
            "table": count,
            "Matérn": count,
            "regional": 1e6,
            "stations": 5e3,
        }
        for name, size in sizes.items():
            allowed = 20 * maps[name] + 1e-6 * size
            judge(
                f"set-up / (20 maps + 1 µs a point), {name}",
                results[name]["setup"] / allowed,
                "<=",
                1,
            )


def regions(options: argparse.Namespace) -> None:
    print("Seconds for a Gaussian shape on 1000 x 1000 points, 1 km apart")
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        patch = saved(regional(1000, 1), Path(folder, "regional.nc"))
        runs: Contestants = {
            f"{km} km": partial(field, patch, f"gaussian: {{length_km: {km}}}", 1) for km in (10, 5)
        }
        for name, times in in_turn(options.rounds, runs).items():
            quote(name, times["map"])


def point_ranks(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
        grid = saved(cubed_sphere(768), Path(folder, "global.nc"))
        print("Two ranks, each with half of C768")
        for name, spectrum in (("Gaussian", GAUSSIAN), ("Matérn", MATERN)):
            one, two = (partial(seconds_per_map, grid, spectrum, cores) for cores in (1, 2))
            judge_scaling(f"one rank / two, {name}", one, two, options.rounds, 1.7)


def point_memory(options: argparse.Namespace) -> None:
    both = setting("spectrum", f"{{sum: [{{{MATERN}}}, {{{GAUSSIAN}}}]}}")
    with tempfile.TemporaryDirectory(dir=options.scratch) as folder:

        def peak(grid: str) -> int:
            line = command("generate", grid, 3, *both, "-o", f"{folder}/maps.h5", "--overwrite")
            log = subprocess.run(["time", "-f%M", *line], check=True, capture_output=True).stderr
            return 1024 * int(log.split()[-1])

        mesh = cubed_sphere(1826)
        print(f"A walk and a band limit at {mesh[0].size} points")
        extra = peak(saved(mesh, Path(folder, "mesh.nc"))) - peak("nlat: 6000")
        judge("bytes a point, beyond a ring grid as fine", extra / mesh[0].size, "<=", 100)
