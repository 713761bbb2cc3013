"""Draws the picture of docs/meshes.md into a folder, with the program's own `plot`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.image
import numpy as np
import numpy.typing as npt

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "ringwalk"


def picture(xyz: npt.NDArray[np.float64], range_km: float, *view: str) -> npt.NDArray[np.float64]:
    x, y, z = xyz.reshape(3, -1)
    table = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/mesh.txt", table, header="lat lon")
        Path(folder, "run.yaml").write_text(
            f"spectrum: {{matern: {{nu: 1, range_km: {range_km}}}, variance: 1}}\n"
            "grid: {type: points, path: mesh.txt}\nsamples: {seed: 3}\n"
        )
        for words in ("generate", "run.yaml"), ("plot", "maps.h5", "-o", "map.png", *view):
            subprocess.run([PROGRAM, *words], cwd=folder, check=True)
        return matplotlib.image.imread(f"{folder}/map.png")[..., :3]


def main() -> None:
    a, b = np.meshgrid(*2 * [np.tan((np.arange(20) + 0.5) / 40 * np.pi - np.pi / 4)])
    face = np.array([np.ones_like(a), a, b])
    cube = np.stack([sign * np.roll(face, axis, 0) for axis in range(3) for sign in (1, -1)], 1)
    globe = picture(cube, 5000, "--width=400", "--projection=orthographic", "--centre=30,40")
    a, b = np.meshgrid(np.linspace(-0.08, 0.08, 200), np.linspace(-0.05, 0.05, 125))
    a, b = a + 0.3 * b, b - 0.3 * a
    region = picture(np.array([1 - b, a * np.sqrt(2), 1 + b]), 250, "--width=500")
    height = max(len(globe), len(region))
    sides = [
        np.pad(x, [(height - len(x), 0), (0, 0), (0, 0)], constant_values=1)
        for x in (globe, region)
    ]
    matplotlib.image.imsave(Path(sys.argv[1], "meshes.png"), np.hstack(sides))


if __name__ == "__main__":
    main()
