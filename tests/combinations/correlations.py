"""The covariance of a term at two points, in the frame of the great circle through them."""

from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import erfc, eval_jacobi, j0

from .model import INTEGRATED, SUMMED

COMPONENTS = {0: [0], 1: [1, 2], 2: [0, 1, 2]}  # for each spin


@lru_cache(maxsize=4)
def legendre_of_all_degrees(angles):
    """P_l as (l, angle) at the degrees of a walked term.

    Where the sum is an integral, Hilb's formula gives P_l. Its waves are faded out where they are
    too fast for the steps, and would cancel against a smooth spectrum anyway.
    """
    x = np.outer(INTEGRATED + 0.5, angles)
    waves = np.zeros_like(x)
    slow = x < 220
    waves[slow] = j0(x[slow]) * erfc((x[slow] - 150) / 15) / 2
    waves /= np.sqrt(np.sinc(np.minimum(angles, 2) / np.pi))
    return np.concatenate([legvander(np.cos(angles), len(SUMMED) - 1).T, waves])


def wigner(degrees, m, n, angles):
    """d^l_mn as (l, angle), for m ≥ |n| and an even m − n."""
    rank = np.maximum(degrees.astype(int) - m, 0)[:, None]
    jacobi = eval_jacobi(rank, m - n, m + n, np.cos(angles))
    if n == 0:
        jacobi *= np.sqrt((rank + 3) * (rank + 4) / ((rank + 1) * (rank + 2)))
    halves = np.sin(angles / 2) ** (m - n) * np.cos(angles / 2) ** (m + n)
    return jacobi * halves * (degrees >= m)[:, None]


def covariance(term, angles):
    """(angle, layer, component, layer, component), with the layers of `term.power`.

    The components are T, Q and U in healpy's convention, or a wind's along and across the circle.
    """
    angles, places = np.unique(angles.round(13), return_inverse=True)
    degrees, shares = term.shares
    if term.walked:
        legendre = legendre_of_all_degrees(tuple(angles))
    else:
        legendre = legvander(np.cos(angles), len(degrees) - 1).T
    result = np.zeros((*shares.shape[:-1], len(angles)))
    result[:, 0, :, 0] = shares[:, 0, :, 0] @ legendre
    if spin := term.spin:
        same, opposite = (wigner(degrees, spin, n, angles) for n in (spin, -spin))
        opposite *= (-1) ** spin
        plus, minus = (same + opposite) / 2, (same - opposite) / 2
        ee, eb, be, bb = (shares[:, i, :, j] for i in (1, 2) for j in (1, 2))
        result[:, 1, :, 1] = ee @ plus + bb @ minus
        result[:, 2, :, 2] = bb @ plus + ee @ minus
        result[:, 1, :, 2] = eb @ plus - be @ minus
        result[:, 2, :, 1] = be @ plus - eb @ minus
    if spin == 2:
        mixed = wigner(degrees, 2, 0, angles)
        result[:, 0, :, 1:] = -shares[:, 0, :, 1:] @ mixed
        result[:, 1:, :, 0] = -shares[:, 1:, :, 0] @ mixed
    kept = COMPONENTS[spin]
    return np.moveaxis(result[:, kept][:, :, :, kept], -1, 0)[places]


def ties(term, positions, hours):
    """The factor between any two steps and layers: (step, layer, step, layer)."""
    gaps = abs(np.subtract.outer(hours, hours))
    in_time = np.exp(-gaps / term.timescale) if term.timescale else 1.0 * (gaps == 0)
    return np.einsum("st,ij->sitj", in_time, term.layer_matrix(positions))


def between_maps(term, angles, positions, hours):
    """(angle, map, map), where the maps run over steps, then layers, then components."""
    own = covariance(term, angles)[:, None, :, :, None]
    tied = own * ties(term, positions, hours)[:, :, None, :, :, None]
    maps = np.prod(tied.shape[1:4])
    return tied.reshape(len(angles), maps, maps)
