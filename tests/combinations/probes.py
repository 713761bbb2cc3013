"""Holds an ensemble of Gaussian maps against the model.

A probe is a weighted sum of a few maps at the two pixels of a pair, so the model gives its
variance. Sums and differences between them tell every covariance. Each probe's mean square is
tested alone, which finds a fault at one place, and pooled over a group of pairs, which is sharp.
"""

import itertools

import numpy as np
from scipy.special import chdtri, gammaincinv

from .correlations import between_maps, ties
from .pairs import Pairs, choose_pairs

# 2,000 configs have under 1e6 pools and 1e8 probes, so chance fails one such run in a thousand.
POOL_CHANCE = 1e-9
PROBE_CHANCE = 1e-12

ALWAYS_ALLOWED = 1e-3  # of a probe's variance
MOST_ALLOWED = 0.3  # A probe whose documented error is above this would only blunt its pool.
FAINTEST = 1e-10  # of its terms' variances; below that, rounding and interpolation show
MOST_COUPLES = 8


def weights(deviations, names, alone, rng):
    """(name, weights at the first pixel, weights at the second) for each kind of probe."""
    live = np.flatnonzero(deviations)
    unit = np.diag(1 / np.where(deviations > 0, deviations, np.inf))
    couples = rng.permutation(list(itertools.combinations(live, 2)))[:MOST_COUPLES]
    blends = [(names[a], unit[a]) for a in live]
    for (a, b), (word, sign) in itertools.product(couples, (("plus", 1), ("minus", -1))):
        blend = f"{names[a]} {word} {names[b]}"
        blends.append((blend, unit[a] + sign * unit[b]))
        if not alone:
            yield f"{blend} at the other pixel", unit[a], sign * unit[b]
    for name, blend in blends:
        yield (name, blend, 0 * blend) if alone else (f"the difference in {name}", blend, -blend)
    if not alone:
        yield from ((f"the sum of {names[a]}", unit[a], unit[a]) for a in live)


def pool_limit(probes):
    """How far chance takes the mean square of (pair, sample) from 1.

    This is the bound of Laurent and Massart (2000) on a weighted sum of χ². The root mean square
    of the correlations between the probes bounds both norms of its weights, and the products of
    different samples measure it.
    """
    some = probes[:, :64]
    products = some.T @ some
    mean_square = np.mean(products[np.triu_indices(len(products), 1)] ** 2)
    norm = np.sqrt(np.clip(mean_square / np.mean(np.diagonal(products)) ** 2, 1 / len(probes), 1))
    x = np.log(1 / POOL_CHANCE) / probes.shape[1]
    return 2 * norm * (np.sqrt(x) + x)


class Oracle:
    def __init__(self, terms, positions, hours, allowances):
        self.terms, self.positions, self.hours = terms, positions, hours
        self.allowances = allowances

    def covariances(self, angles):
        return sum(between_maps(term, angles, self.positions, self.hours) for term in self.terms)

    def products(self, pairs, u, v):
        """The mean of u at one pixel times v at the other, and its allowance: (probe, pair)."""
        mean = np.einsum("pkb,kb->kp", u @ self.covariances(pairs.angles), v)
        allowed = np.zeros_like(mean)
        for term in (term for term in self.terms if term.walked):
            tied = ties(term, self.positions, self.hours).reshape(u.shape[1], -1)
            factor = ((u @ tied) * v).sum(axis=1)
            lacking, error = self.allowances.errors(term, pairs)
            mean -= np.outer(factor, lacking)
            allowed += np.outer(abs(factor), error)
        return np.array([mean, allowed])

    def misfits(self, maps, lat, lon):
        """Describes where (sample, step, layer, component, pixel) departs from the model."""
        rng = np.random.default_rng(0)
        spin = self.terms[0].spin
        if self.terms[0].u_sign < 0:
            maps = maps * np.array([[1], [1], [-1]])
        names = [f"map {index}" for index in np.ndindex(maps.shape[1:4])]
        deviations = np.sqrt(np.diagonal(self.covariances(np.zeros(1))[0]))
        for name, deviation, made in zip(
            names, deviations, maps.any(axis=(0, 4)).flat, strict=True
        ):
            if made and deviation == 0:
                yield f"{name} should be 0"

        for group, pairs in choose_pairs(lat, lon, rng).items():
            kinds, *sides = zip(*weights(deviations, names, group == "pixels", rng), strict=True)
            u, v = map(np.array, sides)
            moments = 2 * self.products(pairs, u, v)
            for pixels, side in zip(pairs.pixels, (u, v), strict=True):
                moments += self.products(Pairs(lat, lon, pixels, pixels), side, side)
            values = np.concatenate([pairs.values(end, maps, spin) for end in (0, 1)])
            sums = np.tensordot(np.hstack([u, v]), values, 1)
            for kind, probes, variance, allowed in zip(kinds, sums, *moments, strict=True):
                kept = (variance > FAINTEST) & (allowed < MOST_ALLOWED * variance)
                if not kept.any():
                    continue
                probes = probes[kept] / np.sqrt(variance[kept, None])
                allowed = ALWAYS_ALLOWED + allowed[kept] / variance[kept]
                if misfit := judge(probes, allowed, pairs.pixels.T[kept]):
                    yield f"{group}: {kind} has {misfit}"


def judge(probes, allowed, pixels):
    """`probes` is (pair, sample), and should have the variance 1 ± `allowed`."""
    samples = probes.shape[1]
    squares = np.einsum("ps,ps->p", probes, probes) / samples
    chance, documented = pool_limit(probes), allowed.mean()
    limit = chance + documented + chance * documented
    if not abs(squares.mean() - 1) <= limit:
        return f"{squares.mean():.4f} of the model's variance, where 1 ± {limit:.4f} is allowed"
    lowest = (1 - allowed) * 2 * gammaincinv(samples / 2, PROBE_CHANCE) / samples
    highest = (1 + allowed) * chdtri(samples, PROBE_CHANCE) / samples
    for pair in np.flatnonzero((squares < lowest) | (squares > highest)):
        return f"{squares[pair]:.3g} of the model's variance at the pixels {pixels[pair]}"
    return None
