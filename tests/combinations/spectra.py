"""Draws the `spectrum` section."""

import math
from dataclasses import dataclass

import numpy as np

from .dice import Dice, rounded

EARTH_KM = 6371


@dataclass
class Spectra:
    dice: Dice
    spacing_km: float  # between neighbouring pixels, which the lengths are drawn around
    layers: int  # 0 without that axis
    timed: bool

    def __post_init__(self):
        # The parts of a sum must agree in these.
        self.convention = self.dice.pick("cosmo", "iau")
        self.has_variance = True  # That is the variance of T, which a sky may lack.
        self.radius = self.dice.pick({}, {}, {"radius_km": 3390})

    def draw(self, kind, needs_band=False):
        """`kind` is scalar, cross, polarised, cross_of_skies or winds."""
        dice = self.dice
        if dice.chance(0.7):
            spectrum = self.part(kind, needs_band)
        else:
            others = (kind, {"cross": "scalar", "cross_of_skies": "polarised"}.get(kind, kind))
            kinds = [kind, *dice.choices(others, k=dice.pick(1, 1, 2))]
            parts = [self.part(each, needs_band) for each in kinds]
            if dice.chance(0.1):
                parts[-1].pop("variance", None)
                parts[-1][dice.pick("scale", "variance")] = 0
            spectrum = self.modified({"sum": dice.sample(parts, len(parts))}, kind, rarity=0.5)
        if self.timed:
            spectrum.setdefault("timescale_hours", self.timescale())
        return spectrum

    def part(self, kind, needs_band):
        shape = self.scalar(needs_band) if kind == "scalar" else getattr(self, kind)()
        return self.modified(shape, kind)

    def modified(self, spectrum, kind, rarity=1):
        dice = self.dice

        def wanted(probability):
            return dice.chance(rarity * probability)

        if wanted(0.25):
            spectrum["lmin"] = dice.pick(1, 1, 2, 2, 3, 5)
        if wanted(0.08):
            spectrum["lmax"] = self.lmax()
        if wanted(0.08):
            spectrum["beam_fwhm_arcmin"] = dice.size(400, 2000)
        if wanted(0.08):
            count = self.lmax() + 1
            lists = [self.falling(count, dice.between(0, 0.5)) for _ in range(2)]
            spectrum["window"] = {
                "values": lists if kind in ("polarised", "cross_of_skies") else lists[0]
            }
        if wanted(0.15):
            spectrum["scale"] = dice.size(1e-3, 1e3)
        if wanted(0.8) and self.has_variance:
            spectrum["variance"] = dice.size(0.03, 30)
        if self.timed and wanted(0.5):
            spectrum["timescale_hours"] = self.timescale()
        if self.layers and not kind.startswith("cross") and wanted(0.7):
            spectrum["layer_correlation"] = self.layer_correlation()
        if self.layers and wanted(0.4):
            amplitudes = (1, 0.5, 2, -1.5, 0.01, 0)
            spectrum["layer_amplitudes"] = dice.choices(amplitudes, k=self.layers)
        return spectrum

    def lmax(self):
        return round(self.dice.size(6, 70))

    def timescale(self):
        return 0 if self.dice.chance(0.1) else self.dice.size(0.5, 100)

    def falling(self, count, slope):
        return [rounded(self.dice.uniform(0.5, 1) / (1 + n) ** slope) for n in range(count)]

    def layer_correlation(self):
        form = self.dice.pick("exponential", "gaussian", "matrix")
        if form != "matrix":
            return {form: self.dice.size(0.3, 10)}
        return self.correlations(self.layers).tolist()

    def correlations(self, size):
        """A valid matrix, which is now and then singular."""
        rank = size if self.dice.chance(0.15) else size + 2
        rows = np.array([[self.dice.gauss() for _ in range(max(rank - 1, 1))] for _ in range(size)])
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        matrix = rows @ rows.T
        np.fill_diagonal(matrix, 1)
        return matrix

    def scalar(self, needs_band):
        dice = self.dice
        shape = dice.weighted(matern=9, polynomial=2, factors=2, gaussian=2, power_law=1, table=1)
        spectrum = {shape: getattr(self, shape)()}
        if shape == "power_law" or (needs_band and shape not in ("gaussian", "table")):
            spectrum["lmax"] = self.lmax()
        return spectrum

    def range_km(self):
        return rounded(min(self.spacing_km * self.dice.size(0.5, 50), self.dice.size(3e3, 3e4)))

    def kappa_squared(self):
        return rounded((3 * EARTH_KM / self.range_km()) ** 2)

    def matern(self):
        dice = self.dice
        nu = dice.pick(1, 1, 1, 2, 2, 3, 5, 0.5, 0.5, 1.5, 2.5, dice.between(0.25, 3.5))
        lengths = dice.pick(
            {"range_km": self.range_km()},
            {"range_km": self.range_km(), "radius_km": 3390},
            {"range_deg": rounded(math.degrees(self.range_km() / EARTH_KM))},
            {"kappa": rounded(math.sqrt(self.kappa_squared()))},
        )
        return {"nu": nu, **lengths}

    def polynomial(self):
        a = self.kappa_squared()
        return self.dice.pick([a * a, 0, 1], [a * a, 3 * a, 1], [a**3, a * a, a, 2], [10, 0, 1])

    def factors(self):
        a, b = self.kappa_squared(), self.kappa_squared()
        peak = self.dice.between(-60, -5)
        return self.dice.pick(
            [a, b], [a, a, b], [a, [b, b], [b, -b]], [[peak, peak / 2], [peak, -peak / 2]]
        )

    def gaussian(self):
        km = self.dice.size(300, 4000)
        shape = self.dice.pick({"length_km": km}, {"length_deg": rounded(km / 111)})
        return shape | self.dice.pick({}, {}, {"slope": self.dice.between(-1, 2)})

    def power_law(self):
        offset = self.dice.pick({}, {"offset": self.dice.size(0.5, 20)})
        return {"slope": self.dice.between(0, 4), **offset}

    def table(self):
        quantity = self.dice.pick("Cl", "Cl", "Dl", "degree_variance", "lensing_potential")
        values = self.falling(self.lmax() + 1, self.dice.between(0, 3))
        if quantity in ("Dl", "lensing_potential"):
            values[0] = 0
        return {"values": values, "quantity": quantity}

    def matrices(self, size):
        """(field, field, l), with correlations that change along l."""
        count = self.dice.randint(7, 24)
        roots = np.sqrt([self.falling(count, self.dice.between(0, 2.5)) for _ in range(size)])
        share = np.linspace(0, self.dice.pick(0, 1), count)
        first, last = (self.correlations(size)[..., None] for _ in range(2))
        return roots[:, None] * roots * ((1 - share) * first + share * last)

    def cross(self):
        return {"cross": self.listing(self.matrices(self.layers))}

    def cross_of_skies(self):
        components = list(self.dice.pick("TEB", "TE", "TE", "EB", "TB", "E"))
        self.has_variance &= "T" in components
        matrix = self.matrices(self.layers * len(components))
        with_spin = np.array(components * self.layers) != "T"
        matrix[with_spin, :, :2] = matrix[:, with_spin, :2] = 0
        keys = {"components": components, "convention": self.convention}
        return {"cross": self.listing(matrix) | keys}

    def listing(self, matrix):
        order = self.dice.pick(None, "rows", "diagonals", "glass")
        if order is None:
            return {"values": matrix.tolist(), "repair": self.dice.chance(0.3)}
        values = [matrix[pair].tolist() for pair in listed_pairs(order, len(matrix))]
        return {"values": values, "order": order}

    def polarised(self):
        matrix = self.matrices(3)
        matrix[1:, :, :2] = matrix[:, 1:, :2] = 0
        names = self.dice.pick("TT EE BB TE EB TB", "TT EE BB TE", "TT EE TE", "TT BB").split()
        values = {name: matrix[tuple(map("TEB".index, name))].tolist() for name in names}
        return {"polarised": {"values": values, "convention": self.convention}}

    def winds(self):
        both = ("stream_function", "velocity_potential")
        names = self.dice.pick(both, both[:1], both[1:])
        return {"winds": {name: self.part("scalar", True) for name in names} | self.radius}


def listed_pairs(order, size):
    """The pairs of layers in a flat list of cross spectra."""
    if order == "rows":
        return [(i, j) for i in range(size) for j in range(i, size)]
    if order == "diagonals":
        return [(i, i + gap) for gap in range(size) for i in range(size - gap)]
    return [(i, j) for i in range(size) for j in range(i, -1, -1)]
