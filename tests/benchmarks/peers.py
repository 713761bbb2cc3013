"""The spherical harmonic transforms that ringwalk is compared with, each given its best case.

Coefficients, plans and the output array are made beforehand, so only the transform is timed.
"""

import importlib.util
import time
from collections.abc import Callable

import ducc0
import healpy
import numpy as np
import numpy.typing as npt

Transform = Callable[[], object]


def seconds(transform: Transform) -> float:
    start = time.perf_counter()
    transform()
    return time.perf_counter() - start


def coefficients(lmax: int) -> npt.NDArray[np.complex128]:
    count = (lmax + 1) * (lmax + 2) // 2
    return np.random.default_rng(0).standard_normal(2 * count).view(np.complex128)


def ducc0_on(geometry: str, nlat: int, threads: int) -> Transform:
    alm = coefficients(nlat - 1)[None]
    out = np.ones((1, nlat, 2 * nlat))
    return lambda: ducc0.sht.synthesis_2d(
        alm=alm, map=out, lmax=nlat - 1, spin=0, geometry=geometry, nthreads=threads
    )


def shtns_with(layout: str, nlat: int, threads: int) -> Transform:
    import shtns

    plan = shtns.sht(nlat - 1, nthreads=threads)
    plan.set_grid(nlat, 2 * nlat, shtns.sht_gauss | shtns.SHT_SCALAR_ONLY | getattr(shtns, layout))
    alm = coefficients(nlat - 1)
    out = plan.spat_array()
    out.fill(1)
    return lambda: plan.SH_to_spat(alm, out)


def rectangular_peers(nlat: int, threads: int) -> dict[str, Transform]:
    """Each library on whichever of its grids or layouts is faster here."""
    if threads > 1:  # its workers must start on all the cores, not on the caller's last choice
        ducc0.misc.resize_thread_pool(1)
        ducc0.misc.resize_thread_pool(threads)
    peers = {"ducc0": min((ducc0_on(g, nlat, threads) for g in ("GL", "F1")), key=seconds)}
    if importlib.util.find_spec("shtns"):
        layouts = ("SHT_PHI_CONTIGUOUS", "SHT_THETA_CONTIGUOUS")
        peers["SHTns"] = min((shtns_with(x, nlat, threads) for x in layouts), key=seconds)
    return peers


def healpix_peers(nside: int) -> dict[str, Transform]:
    lmax = 3 * nside - 1
    degrees = np.arange(lmax + 1.0)
    power = 1 / (10 + (degrees * (degrees + 1)) ** 2)
    rings = ducc0.healpix.Healpix_Base(nside, "RING").sht_info()
    alm = coefficients(lmax)[None]
    out = np.ones((1, 12 * nside**2))

    def synthesis(interpolate: bool) -> Transform:
        return lambda: ducc0.sht.synthesis(
            alm=alm, map=out, lmax=lmax, spin=0, nthreads=1, theta_interpol=interpolate, **rings
        )

    return {
        "ducc0": min((synthesis(False), synthesis(True)), key=seconds),
        "healpy": lambda: healpy.synfast(power, nside, lmax=lmax),
    }
