"""What a config means, by docs/config.md and docs/rules.md: a list of independent terms."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import erfc

from .spectra import EARTH_KM, listed_pairs

# Σ_l f(l) over all degrees, for an f that is smooth at high l. The sum fades into an integral,
# which takes equal steps in ln l.
SUMMED = np.arange(560.0)
LOG_STEP = 0.01
INTEGRATED = np.exp(np.arange(math.log(60), 42, LOG_STEP))
ALL_DEGREES = np.concatenate([SUMMED, INTEGRATED])
ALL_WEIGHTS = np.concatenate(
    [erfc((SUMMED - 300) / 50) / 2, LOG_STEP * INTEGRATED * erfc((300 - INTEGRATED) / 50) / 2]
)


@dataclass(frozen=True)
class Term:
    """`power(l)` is (layer, field, layer, field, l), with one layer unless it is a cross spectrum.

    The fields are T, E and B. A wind has χ and ψ, times √k/R, as its E and B.
    """

    power: Callable
    lmax: float = math.inf
    spin: int = 0
    order: float = 0  # C_l of a walked term falls as k to minus this
    u_sign: int = 1
    across_layers: bool = False
    timescale: float | None = None
    correlation: object = None
    amplitudes: object = 1.0

    @property
    def walked(self):
        return self.lmax == math.inf

    @cached_property
    def shares(self):
        """The degrees, and what each adds to the variance: (2l+1) C_l/4π."""
        degrees = ALL_DEGREES if self.walked else np.arange(self.lmax + 1.0)
        weights = ALL_WEIGHTS if self.walked else 1
        return degrees, self.power(degrees) * weights * (2 * degrees + 1) / (4 * np.pi)

    def variance(self):
        """Of T or u in layer 0, before any amplitude."""
        own = np.diagonal(self.shares[1][0, :, 0].sum(axis=-1))
        return (own[1] + own[2]) / 2 if self.spin == 1 else own[0]

    def times(self, amplitude, lmax=math.inf):
        """Each field multiplied by `amplitude(l)`, which broadcasts to (field, l)."""

        def power(degrees):
            factor = np.broadcast_to(amplitude(degrees), (3, len(degrees)))
            return self.power(degrees) * factor[:, None, None] * factor

        return replace(self, power=power, lmax=min(self.lmax, lmax))

    def layer_matrix(self, positions):
        """The factor on each pair of layers."""
        gaps = abs(np.subtract.outer(positions, positions))
        match self.correlation:
            case _ if self.across_layers:
                matrix = np.ones_like(gaps)
            case {"exponential": length}:
                matrix = np.exp(-gaps / length)
            case {"gaussian": length}:
                matrix = np.exp(-((gaps / length) ** 2) / 2)
            case None:
                matrix = np.eye(len(gaps))
            case rows:
                matrix = np.array(rows)
        return matrix * np.outer(self.amplitudes, self.amplitudes)


def layer_positions(config, terms):
    layers = config.get("layers", {})
    count = layers.get("count") or len(layers.get("names", ()))
    count = count or max(len(term.power(np.ones(1))) for term in terms)
    return np.array(layers.get("at", range(count)), float)


def read_terms(spectrum, radius_km=EARTH_KM, ceiling=math.inf):
    """`ceiling` is the lmax of the sums around this spectrum."""
    lmin, lmax = spectrum.get("lmin", 0), spectrum.get("lmax", math.inf)
    terms = read_shape(spectrum, radius_km, min(ceiling, lmax))
    terms = [term.times(lambda degrees: degrees >= lmin, lmax) for term in terms]
    if "window" in spectrum:
        lists = np.atleast_2d(spectrum["window"]["values"])[[0, -1, -1]]
        terms = [term.times(listed(lists), lists.shape[1] - 1) for term in terms]
    if "beam_fwhm_arcmin" in spectrum:
        terms = [with_beam(term, spectrum["beam_fwhm_arcmin"]) for term in terms]
    scale = spectrum.get("scale", 1)
    if scale and "variance" in spectrum:
        scale = spectrum["variance"] and spectrum["variance"] / sum(t.variance() for t in terms)
    return [
        replace(
            term.times(lambda _: math.sqrt(scale)),
            timescale=spectrum.get("timescale_hours") if term.timescale is None else term.timescale,
            correlation=term.correlation or spectrum.get("layer_correlation"),
            amplitudes=term.amplitudes * np.array(spectrum.get("layer_amplitudes", 1.0)),
        )
        for term in terms
    ]


def with_beam(term, fwhm_arcmin):
    width = math.radians(fwhm_arcmin / 60) / math.sqrt(8 * math.log(2))
    shift = np.array([[0], [4], [4]]) * (term.spin == 2)
    return term.times(lambda n: np.exp(-(n * (n + 1) - shift) * width**2 / 2), int(7 / width) + 9)


def listed(values):
    return lambda degrees: values[..., degrees.astype(int)]


def scalar(power, **traits):
    def matrix(degrees):
        result = np.zeros((1, 3, 1, 3, len(degrees)))
        result[0, 0, 0, 0] = power(degrees, degrees * (degrees + 1))
        return result

    return [Term(matrix, **traits)]


def tabulated(matrix, **traits):
    return [Term(listed(matrix), lmax=matrix.shape[-1] - 1, **traits)]


def radians(shape, name, radius_km):
    if f"{name}_deg" in shape:
        return math.radians(shape[f"{name}_deg"])
    return shape[f"{name}_km"] / shape.get("radius_km", radius_km)


def read_shape(spectrum, radius_km, ceiling):
    match spectrum:
        case {"sum": parts}:
            return [term for part in parts for term in read_terms(part, radius_km, ceiling)]
        case {"polynomial": values}:
            return scalar(lambda _, k: 1 / np.polyval(values[::-1], k), order=len(values) - 1)
        case {"factors": values}:
            roots = np.array([complex(*np.atleast_1d(value)) for value in values])[:, None]
            return scalar(lambda _, k: 1 / np.prod(roots + k, axis=0).real, order=len(values))
        case {"matern": {"nu": nu} as shape}:
            kappa = shape.get("kappa") or math.sqrt(8 * nu) / radians(shape, "range", radius_km)
            return scalar(lambda _, k: (kappa**2 + k) ** -(nu + 1.0), order=nu + 1)
        case {"gaussian": shape}:
            length, slope = radians(shape, "length", radius_km), shape.get("slope", 0)
            return scalar(
                lambda n, k: (n + 0.5) ** -slope * np.exp(-k * length**2 / 2),
                lmax=int(9 / length) + 9,
            )
        case {"power_law": {"slope": slope} as shape}:
            offset = shape.get("offset", 0)
            return scalar(
                lambda n, _: (n + offset > 0) / np.maximum(n + offset, 1e-9) ** slope, lmax=ceiling
            )
        case {"table": shape}:
            return read_table(shape)
        case {"cross": shape}:
            return read_cross(shape)
        case {"polarised": shape}:
            return read_polarised(shape)
    return read_winds(spectrum["winds"], ceiling)


def read_table(shape):
    values = np.array(shape["values"], float)
    degrees = np.arange(len(values))
    k = np.maximum(degrees * (degrees + 1), 1)
    values /= {
        "Cl": 1,
        "Dl": k / (2 * np.pi),
        "degree_variance": (2 * degrees + 1) / (4 * np.pi),
        "lensing_potential": k * k / (2 * np.pi),
    }[shape["quantity"]]
    return scalar(lambda n, _: listed(values)(n), lmax=len(values) - 1)


def read_cross(shape):
    values = np.array(shape["values"])
    if "order" in shape:
        flat, size = values, math.isqrt(2 * len(values))
        values = np.zeros((size, size, flat.shape[1]))
        for (i, j), spectrum in zip(listed_pairs(shape["order"], size), flat, strict=True):
            values[i, j] = values[j, i] = spectrum
    fields = ["TEB".index(name) for name in shape.get("components", "T")]
    layers = range(len(values) // len(fields))
    matrix = np.zeros((len(layers), 3, len(layers), 3, values.shape[-1]))
    listed_part = np.ix_(layers, fields, layers, fields)
    matrix[listed_part] = values.reshape(matrix[listed_part].shape)
    traits = of_a_sky(shape) if "components" in shape else {}
    return tabulated(matrix, across_layers=True, **traits)


def of_a_sky(shape):
    return {"spin": 2, "u_sign": -1 if shape["convention"] == "iau" else 1}


def read_polarised(shape):
    matrix = np.zeros((1, 3, 1, 3, len(shape["values"]["TT"])))
    for name, values in shape["values"].items():
        i, j = map("TEB".index, name)
        matrix[0, i, 0, j] = matrix[0, j, 0, i] = values
    return tabulated(matrix, **of_a_sky(shape))


def read_winds(shape, ceiling):
    radius_km = shape.get("radius_km", EARTH_KM)

    def wind(term, field):
        def power(degrees):
            moved = np.roll(term.power(degrees), field, axis=(1, 3))
            return moved * degrees * (degrees + 1) / (1000 * radius_km) ** 2

        return replace(term, power=power, spin=1)

    return [
        wind(term, field)
        for field, name in enumerate(("velocity_potential", "stream_function"), start=1)
        if name in shape
        for term in read_terms(shape[name], radius_km, ceiling)
    ]
