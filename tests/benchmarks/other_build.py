"""Times jobs of every kind on one core, in this build and in another, such as a release's."""

import argparse
import statistics
import tempfile
from pathlib import Path

import numpy as np
from timing import PROGRAM, ROOT, command, report, use_cores

MATERN = "matern: {nu: 1, range_km: 500}"
CMB = f"table: {{path: {ROOT}/config/cmb_spectrum.txt, quantity: Dl}}, lmax: 1535"
SKY = f"polarised: {{path: {ROOT}/config/cmb_polarised_spectra.txt, quantity: Dl}}"
VERSION_2 = "samples.noise_version=2"

# The grid, the number of samples, the spectrum, and any more settings.
Job = tuple[str, int, str, list[str]]


def regional_mesh(folder: str) -> str:
    """1000 x 1000 points, 1 km apart."""
    steps = np.degrees((np.arange(1000) - 500) / 6371)
    lat, east = np.meshgrid(50 + steps, steps, indexing="ij")
    points = np.stack([lat.ravel(), (10 + east / np.cos(np.radians(lat))).ravel()], axis=1)
    np.savetxt(f"{folder}/mesh.txt", points, fmt="%.7f", header="lat lon")
    return f"type: points, path: {folder}/mesh.txt"


def jobs(mesh: str) -> dict[str, Job]:
    paper = "polynomial: [10, 0, 1]"
    series = "time={step_hours: 1, count: 16}"
    return {
        "walk": ("nlat: 2048", 8, paper, []),
        "walk-2": ("nlat: 2048", 8, paper, [VERSION_2]),
        "small": ("nlat: 32", 20000, paper, []),
        "healpix": ("type: healpix, nside: 512", 8, paper, []),
        "fractional": ("nlat: 1024", 16, "matern: {nu: 1.5, range_km: 1000}", [VERSION_2]),
        "series": ("nlat: 1024", 1, f"{MATERN}, timescale_hours: 6", [series]),
        "layers": (
            "nlat: 512",
            1,
            f"{MATERN}, layer_correlation: {{gaussian: 3}}",
            ["layers={count: 137}"],
        ),
        "gaussian": ("nlat: 721", 100, "gaussian: {length_km: 500}", []),
        "table": ("type: healpix, nside: 512", 4, CMB, []),
        "polarised": ("type: healpix, nside: 256", 4, SKY, []),
        "mesh-walk": (mesh, 8, MATERN, []),
        "mesh-500km": (mesh, 24, "gaussian: {length_km: 500}", []),
        "mesh-10km": (mesh, 1, "gaussian: {length_km: 10}", []),
        "mesh-5km": (mesh, 1, "gaussian: {length_km: 5}", []),
    }


def seconds_per_map(program: Path, job: Job) -> float:
    grid, count, spectrum, more = job
    settings = [word for each in (f"spectrum={{{spectrum}}}", *more) for word in ("--set", each)]
    words = command("bench", grid, count, *settings)
    return report([str(program) if word == str(PROGRAM) else word for word in words])[
        "seconds_per_map"
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the other build's folder")
    parser.add_argument("--only", nargs="+", choices=jobs(""), default=list(jobs("")))
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    use_cores(1)
    print("The other build's time for a map over this one's: the median, and the range")
    with tempfile.TemporaryDirectory() as folder:
        known = jobs(regional_mesh(folder))
        for name in options.only:
            other = options.build / "ringwalk"
            rounds = [
                (seconds_per_map(other, known[name]), seconds_per_map(PROGRAM, known[name]))
                for _ in range(options.rounds)
            ]
            ratios = [theirs / ours for theirs, ours in rounds]
            own = statistics.median(ours for _, ours in rounds)
            span = f"{min(ratios):.2f} to {max(ratios):.2f}"
            print(f"  {name:12} {statistics.median(ratios):6.2f}  {span}  ({own:.3g} s here)")


if __name__ == "__main__":
    main()
