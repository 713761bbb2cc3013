"""Draws the paper's three figures from ringwalk's output. Start it through run.sh."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import matplotlib.pyplot as plt
import numpy as np
import numpy.typing as npt

ROOT = Path(__file__).resolve().parents[2]
SIZES = (4, 8, 16, 32)
SAMPLES = 320_000

Array = npt.NDArray[np.float64]


def ringwalk(command: str, *options: str, ranks: str = "1") -> str:
    program = [str(ROOT / "build/ringwalk"), command, str(ROOT / "config/paper.yaml"), "--quiet"]
    return subprocess.check_output(["mpirun", "-n", ranks, *program, *options], text=True)


def table(*options: str) -> Array:
    return np.loadtxt(ringwalk("covariance", *options).splitlines()[1:], delimiter=",").T


def one_map() -> tuple[Array, Array, Array]:
    with tempfile.TemporaryDirectory() as folder:
        ringwalk("generate", "-o", f"{folder}/maps.h5")
        with h5py.File(f"{folder}/maps.h5") as file:
            return file["lat"][:], file["lon"][:], file["field"][0]


def draw_walks(latitudes: Array, field: Array, path: Path) -> None:
    modes = np.fft.rfft(field, norm="forward").real
    figure, panels = plt.subplots(2, sharex=True, figsize=(7, 4.5), layout="constrained")
    for axes, m, name, share in zip(panels, (0, 5), ("$g_0$", "Re $g_5$"), (1, 0.5), strict=True):
        colatitudes, variance = table("--mode", str(m))
        sigma = np.sqrt(share * variance)
        axes.fill_between(colatitudes, -sigma, sigma, color="0.85", label=r"$\pm\sigma$")
        axes.plot(90 - latitudes, modes[:, m], "k", linewidth=1, label="walk")
        axes.set(ylabel=name, xlim=(0, 180))
    panels[0].legend(ncol=2, loc="lower center")
    panels[1].set_xlabel("colatitude (degrees)")
    figure.savefig(path, dpi=110)


def draw_growth(latitudes: Array, longitudes: Array, field: Array, path: Path) -> None:
    tilt = np.radians(25)
    x, y = np.meshgrid(np.linspace(-1, 1, 500), np.linspace(1, -1, 500))
    depth = np.sqrt(np.clip(1 - x**2 - y**2, 0, None))
    lat = np.degrees(np.arcsin(np.clip(depth * np.sin(tilt) + y * np.cos(tilt), -1, 1)))
    lon = np.degrees(np.arctan2(x, depth * np.cos(tilt) - y * np.sin(tilt))) % 360
    rows = np.searchsorted(-latitudes, -lat).clip(max=latitudes.size - 1)
    view = field[rows, np.searchsorted(longitudes, lon, side="right") - 1]
    figure, panels = plt.subplots(1, 5, figsize=(9, 2.1), layout="constrained")
    for axes, reach in zip(panels, (3, 20, 45, 70, 90), strict=True):
        axes.imshow(np.where(depth > 0, 0.1, np.nan), cmap="Greys", vmin=0, vmax=1)
        made = (depth > 0) & (np.abs(lat) <= reach)
        axes.imshow(np.where(made, view, np.nan), vmin=field.min(), vmax=field.max())
        axes.set_title(f"to ±{reach}°")
        axes.axis("off")
    figure.savefig(path, dpi=100)


def verified_pairs(n: int, ranks: str, paper: bool) -> Any:
    """On rings π/n apart, one of them on the equator, with 2n longitudes."""
    options = ["--json", "--set", f"grid={{nlat: {n + 1}, nlon: {2 * n}, poles: true}}"]
    if paper:
        options += ["--set", f"modes={{m_max: {n}, tail: false}}", "--samples", str(SAMPLES)]
    return json.loads(ringwalk("verify", *options, ranks=ranks))["pairs"]


def draw_covariances(ranks: str, path: Path) -> None:
    truncated = {n: verified_pairs(n, ranks, paper=True) for n in SIZES}
    default = {n: verified_pairs(n, ranks, paper=False) for n in SIZES}
    model = table()
    figure, panels = plt.subplots(2, 2, figsize=(9, 7), layout="constrained")
    for (above, below), region in zip(panels.T, ("equator", "meridian"), strict=True):
        above.plot(*model, "k", linewidth=1, label="closed form")
        for n, marker in zip(SIZES, "osx.", strict=True):
            start = n // 2 if region == "equator" else 0
            line = [p for p in truncated[n] if p["region"] == region and p["rings"][0] == start]
            angles, values = [p["angle_deg"] for p in line], [p["sampled"] for p in line]
            above.plot(angles, values, marker, fillstyle="none", label=f"n = {n}")
        title = "along the equator" if region == "equator" else "along a meridian, from the pole"
        above.set(title=title, xlabel="angle (degrees)", ylabel="covariance")
        above.legend()

        for label, runs, key, style in (
            ("truncated, sampled", truncated, "sampled", "o-"),
            ("truncated, exact", truncated, "generator", "s--"),
            ("default, exact", default, "generator", "^-"),
        ):
            errors = [
                max(abs(p[key] - p["model"]) for p in runs[n] if p["region"] == region)
                for n in SIZES
            ]
            slope = np.polyfit(np.log(SIZES), np.log(errors), 1)[0]
            below.loglog(SIZES, errors, style, label=f"{label}: slope {slope:.2f}")
            print(f"{region:9}{label:19}", *(f"{e:.2e}" for e in errors), f" slope {slope:.2f}")
        below.loglog(SIZES, 0.04 * np.array(SIZES) ** -1.5, "k:", label="the paper's slope, -3/2")
        below.set(xlabel="n", ylabel="largest error", ylim=(5e-9, 1e-2))
        below.set_xticks(SIZES, [str(n) for n in SIZES])
        below.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
        below.legend(fontsize=8, loc="lower left")
    figure.savefig(path, dpi=100)


def main() -> None:
    folder, ranks = Path(sys.argv[1]), sys.argv[2]
    folder.mkdir(parents=True, exist_ok=True)
    latitudes, longitudes, field = one_map()
    draw_walks(latitudes, field, folder / "walks.png")
    draw_growth(latitudes, longitudes, field, folder / "growth.png")
    draw_covariances(ranks, folder / "covariances.png")


if __name__ == "__main__":
    main()
