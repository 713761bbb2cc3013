"""Times GLASS on the spectra in a file, for several_fields.py. It needs a NumPy of its own."""

import json
import sys
import time

import glass
import numpy as np

TIED, NSIDE = 3, 512


def main() -> None:
    matrix = np.load(sys.argv[1])
    shells = range(len(matrix))
    spectra = [matrix[i, i - d] if d <= TIED else np.empty(0) for i in shells for d in range(i + 1)]
    fields = [glass.grf.Lognormal() for _ in shells]
    start = time.perf_counter()
    glass.solve_gaussian_spectra(fields, spectra)
    middle = time.perf_counter()
    count = sum(1 for _ in glass.generate(fields, spectra, NSIDE, ncorr=TIED))
    print(json.dumps({"solve": middle - start, "map": (time.perf_counter() - middle) / count}))


if __name__ == "__main__":
    main()
