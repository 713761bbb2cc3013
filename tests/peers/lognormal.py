"""The Gaussian spectra behind 32 lognormal shells, from ringwalk and from GLASS."""

import time
from typing import Any

import glass
import numpy as np

import ringwalk

SHELLS, TIED, LMAX = 32, 3, 1023
SHIFTS = np.linspace(0.8, 1.2, SHELLS)
PAIRS = [(i, j) for i in range(SHELLS) for j in range(i, -1, -1)]  # in GLASS's order


def wanted(i: int, j: int) -> Any:
    """Variances fall from 1.6 in the nearest shell. Every other shell has a C_0 of 0."""
    if i - j > TIED:
        return np.empty(0)
    ell = np.arange(LMAX + 1)
    cl = 3e-2 * (ell + 20.0) ** -1.2 / np.sqrt((1 + i) * (1 + j))
    cl *= (0.3 / (1 + ell / 100)) ** (i - j)
    cl[0] *= i % 2 * (j % 2)
    return cl


def main() -> None:
    spectra = [wanted(i, j) for i, j in PAIRS]
    start = time.process_time()
    ours = ringwalk.Generator(
        {"cross": {"values": spectra, "order": "glass"}},
        {"type": "healpix", "nside": 512},
        field={"distribution": "lognormal", "mean": SHIFTS, "spectrum_of": "field"},
    )
    middle = time.process_time()
    theirs = glass.solve_gaussian_spectra([glass.grf.Lognormal(s) for s in SHIFTS], spectra)
    print(f"ringwalk's whole set-up takes {middle - start:.2f} s of CPU time,", end=" ")
    print(f"and GLASS's solve {time.process_time() - middle:.2f} s.")

    worst = 0.0
    for pair, expected in zip(PAIRS, theirs, strict=True):
        found = ours.power(range(LMAX + 1), layer=pair)
        if expected.size == 0:
            assert not found.any(), pair
            continue
        np.testing.assert_allclose(found, expected, rtol=1e-4, err_msg=str(pair))
        worst = max(worst, abs(found[1:] / expected[1:] - 1).max())
    print(f"Their Gaussian C_l differ by at most {worst:.1e}; GLASS stops at a misfit of 1e-5.")


if __name__ == "__main__":
    main()
