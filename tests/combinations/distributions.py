"""The `field` section: how a Gaussian field becomes the maps, and which one gives a spectrum."""

from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from .correlations import between_maps
from .model import tabulated


class Distributions:
    """Its methods take maps as (…, layer, component, pixel)."""

    def __init__(self, field, layers):
        self.names = np.broadcast_to(field.get("distribution", "gaussian"), layers)
        self.means = np.broadcast_to(field.get("mean", 1.0 * (self.names != "gaussian")), layers)
        self.bounds = np.broadcast_to(field.get("clip", [-np.inf, np.inf]), (layers, 2))

    def apply(self, gaussian, variances):
        maps = gaussian.copy()
        for layer, (name, mean) in enumerate(zip(self.names, self.means, strict=True)):
            first = maps[..., layer, 0, :]
            if name == "lognormal":
                first[...] = mean * np.exp(first - variances[layer] / 2)
            elif name == "logistic":
                first[...] = mean * 2 / (1 + np.exp(-first))
            else:
                first += mean
        return maps

    def undo(self, maps, variances):
        """For Gaussian and lognormal layers."""
        gaussian = maps.copy()
        for layer, (name, mean) in enumerate(zip(self.names, self.means, strict=True)):
            first = gaussian[..., layer, 0, :]
            if name == "lognormal":
                first[...] = np.log(first / mean) + variances[layer] / 2
            else:
                first -= mean
        return gaussian

    def clip(self, maps):
        return np.clip(maps, *self.bounds.T[:, :, None, None])

    def gaussian_terms(self, terms, positions):
        """The band-limited field whose maps have the spectrum of `terms`, up to its band limit."""
        lmax = max(term.lmax for term in terms)
        wanted = np.zeros((len(positions), len(positions), lmax + 1))
        for term in terms:
            power = term.power(np.arange(term.lmax + 1.0))[:, 0, :, 0]
            wanted[..., : term.lmax + 1] += term.layer_matrix(positions)[..., None] * power
        lognormal = self.names == "lognormal"
        scales = np.where(lognormal, self.means, 1)
        wanted /= np.outer(scales, scales)[..., None]

        nodes, weights = leggauss(3 * lmax + 8)
        legendre = legvander(nodes, lmax)
        synthesis = (legendre * (2 * np.arange(lmax + 1) + 1) / (4 * np.pi)).T
        analysis = 2 * np.pi * weights[:, None] * legendre
        begun = np.cumsum(wanted != 0, axis=-1) > 0  # Zeros at the start get no power.
        both = np.outer(lognormal, lognormal)[..., None]
        power = wanted.copy()
        for _ in range(100):
            made = np.expm1(both * power @ synthesis) @ analysis
            power += 0.5 * both * begun * (wanted - made)
        matrix = np.zeros((len(positions), 3, len(positions), 3, lmax + 1))
        matrix[:, 0, :, 0] = power
        return [replace(*tabulated(matrix, across_layers=True), timescale=terms[0].timescale)]


def layer_variances(terms, positions):
    """Of each layer's first component."""
    at_a_point = sum(between_maps(term, np.zeros(1), positions, np.zeros(1)) for term in terms)
    return np.diagonal(at_a_point[0]).reshape(len(positions), -1)[:, 0]
