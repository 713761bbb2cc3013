"""Turns sections, as Python's users write them, into the tree that the engine's reader takes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._arguments import scalar
from ._tables import listed_values

# Keys that take a dict, and how an array goes into it.
_HOLDERS = {
    "spectrum": '{"table": {"values": cl}}',
    "sum": '[{"table": {"values": cl}}, ...]',
    "table": '{"values": cl}',
    "cross": '{"values": cl}, with an "order" unless its shape is (layer, layer, l)',
    "polarised": '{"values": cls, "columns": ["TT", "EE", "BB", "TE"]}, in the order of yours',
    "window": '{"values": amplitudes}',
}
_COUNTS = {"nlat", "nlon", "lon_count", "nside", "n", "lmin", "lmax", "m_max", "count", "first"}


def tree(value: Any, notices: list[str], path: tuple[str, ...] = ()) -> object:
    """Scalars become text, so that the reader judges them, and tables become arrays of float64."""
    key = path[-1] if path else ""
    if value is None:
        return None
    if key == "values" and "layer_correlation" not in path:
        return listed_values(value, path, notices)
    if isinstance(value, Mapping):
        return {scalar(k): tree(item, notices, (*path, str(k))) for k, item in value.items()}
    if isinstance(value, str | bytes | np.datetime64):
        return scalar(value)
    key = key.replace("polarized", "polarised")
    if key in _HOLDERS and _is_array(value):
        raise ValueError(f"{'.'.join(path)} is an array of numbers; pass it as {_HOLDERS[key]}")
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)
        if "layer_correlation" in path and array.ndim == 2 and array.dtype.kind in "fiu":
            return list(np.array(array, np.float64, order="C"))
        value = array[()] if array.dtype.kind in "mM" else array.tolist()
    if isinstance(value, complex):
        value = [value.real, value.imag]
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return [tree(item, notices, path) for item in value]
    return scalar(_counted(value) if key in _COUNTS else value)


def seed_of(seed: object) -> object:
    """A number, drawn from any of NumPy's sources of randomness."""
    if isinstance(seed, np.random.RandomState):
        return seed.randint(2**63, dtype=np.uint64)
    if isinstance(seed, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return np.random.default_rng(seed).integers(2**63)
    return seed


def in_pythons_terms(error: ValueError) -> ValueError:
    """The reader's refusal, without its advice on how to write YAML."""
    entries = "'key: value' entries, with a space after each colon"
    return ValueError(str(error).replace(entries, "a dict")) if entries in str(error) else error


def _is_array(value: Any) -> bool:
    if isinstance(value, Sequence) and not isinstance(value, str):
        return len(value) > 0 and (isinstance(value[0], int | float) or _is_array(value[0]))
    return hasattr(value, "__array__") and np.asarray(value).dtype.kind in "fiu"


def _counted(value: object) -> object:
    """A count that was computed, as 360 / spacing is, carries the rounding of its terms."""
    if isinstance(value, float) and math.isfinite(value):
        return round(value) if abs(value - round(value)) <= min(1e-5 * value, 0.05) else value
    return value
