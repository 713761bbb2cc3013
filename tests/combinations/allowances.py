"""The errors that docs/method.md admits in the covariance of a walked term at two pixels."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from .correlations import covariance
from .spectra import EARTH_KM

FIT = 0.01  # of a fractional ν, in C_l


@dataclass
class OnPoints:
    resolution_km: float
    too_close: bool  # whether a notice said so

    def errors(self, term, pairs):
        """What the covariance is known to lack, and how far it may be off beside that."""
        semivariance = term.variance() - covariance(term, pairs.angles).ravel()
        allowed = (0.03 if term.order >= 1.5 else 0.1) * abs(semivariance)
        if self.too_close:
            close = (pairs.angles > 0) & (pairs.angles * EARTH_KM < 2.5 * self.resolution_km)
            allowed[close] = term.variance()
        return 0, allowed


@dataclass
class OnRings:
    rings: int  # of a global grid with this spacing
    m_max: int
    tail: bool
    peak: bool  # whether a notice told of one above m_max

    def errors(self, term, pairs):
        """What the covariance is known to lack, and how far it may be off beside that."""
        degrees, shares = term.shares
        shares = shares[0, 0, 0, 0]
        latitudes, places = np.unique(pairs.latitudes, return_inverse=True)
        # The modes of degree l are spread over m as the cosine of a uniform angle is.
        reach = np.outer(np.cos(latitudes), (degrees + 0.5) / (self.m_max + 0.5))
        unwalked = np.arccos(1 / np.maximum(reach, 1)) @ shares
        above = np.sqrt(unwalked[places].reshape(2, -1).prod(axis=0)) * 2 / np.pi

        # Those above m_max are independent from ring to ring, or absent.
        gaps = abs(np.subtract(*pairs.latitudes))
        memory = 1 if self.peak else gammaincc(math.ceil(term.order), self.m_max * gaps)
        itself = pairs.angles == 0
        if self.tail:
            lacking = 0
            allowed = above * np.where(gaps > 0, memory, ~itself / self.m_max**2)
        else:
            lacking = above * itself
            allowed = np.where(
                itself, 0.2 * np.minimum(above, shares.sum() - above), above * memory
            )

        if term.order % 1:
            semivariance = shares.sum() - covariance(term, pairs.angles).ravel()
            unfitted = shares[degrees > 2 * self.rings].sum()
            envelope = 1 / np.sqrt(1 + np.pi * self.rings * pairs.angles)
            allowed += ~itself * (FIT * abs(semivariance) + unfitted * envelope)
        return lacking, allowed


def allowances(stored, log, latitudes):
    """`stored` is the resolved config, and `latitudes` are those of the pixels, in degrees."""
    if stored["grid"]["type"] == "points":
        return OnPoints(float(stored["grid"].get("resolution_km", 0)), "too close for" in log)
    rings = np.unique(latitudes)
    count = 180 / np.median(np.diff(rings)) if stored["grid"]["type"] == "rings" else len(rings)
    modes = stored.get("modes", {})
    tail = modes.get("tail") and "the tail is off" not in log  # as it is for order 1
    return OnRings(count, modes.get("m_max"), tail, "C_l peaks" in log)
