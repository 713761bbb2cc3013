"""Turns sections, as Python's users write them, into the tree that the engine's reader takes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._angles import Angles
from ._arguments import scalar
from ._tables import Tables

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


def tree(value: Any, tables: Tables, path: tuple[str, ...] = ()) -> object:
    """Scalars become text, so that the reader judges them, and tables become arrays of float64."""
    key = path[-1].replace("polarized", "polarised") if path else ""
    if value is None:
        return None
    if key == "values" and "layer_correlation" not in path:
        return tables.lists(value, ".".join(path))
    if isinstance(value, Mapping):
        listed = value.get("values") is not None and value.get("path") is None
        if listed and key in ("table", "window", "polarised"):
            value = tables.section(value, key, ".".join((*path, "values")))
        return {scalar(k): tree(item, tables, (*path, str(k))) for k, item in value.items()}
    if isinstance(value, str | bytes | np.datetime64):
        return scalar(value)
    if key in _HOLDERS and _is_array(value):
        raise ValueError(f"{'.'.join(path)} is an array of numbers; pass it as {_HOLDERS[key]}")
    if key == "latitudes" and hasattr(value, "__array__") and _is_array(value):
        value = Angles(value, key).in_degrees(tables.notices)
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)
        if hasattr(array, "to_value"):  # astropy's
            raise ValueError(
                f"{'.'.join(path)} has a unit of its own; give a plain number in the key's unit, "
                "as .to_value() does"
            )
        if "layer_correlation" in path and array.ndim == 2 and array.dtype.kind in "fiu":
            return list(np.array(array, np.float64, order="C"))
        value = array[()] if array.dtype.kind in "mM" else array.tolist()
    if isinstance(value, complex):
        value = [value.real, value.imag]
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return [tree(item, tables, path) for item in value]
    return scalar(_counted(value) if key in _COUNTS else value)


def seed_of(seed: object) -> object:
    """A number, drawn from any of NumPy's sources of randomness."""
    if isinstance(seed, np.random.RandomState):
        return seed.randint(2**63, dtype=np.uint64)
    if isinstance(seed, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return np.random.default_rng(seed).integers(2**63)
    return seed


def in_pythons_terms(refusal: str) -> str:
    """The reader's refusal, without its advice on how to write YAML."""
    return refusal.replace("'key: value' entries, with a space after each colon", "a dict")


def _is_array(value: Any) -> bool:
    if isinstance(value, Sequence) and not isinstance(value, str):
        return len(value) > 0 and (isinstance(value[0], int | float) or _is_array(value[0]))
    return hasattr(value, "__array__") and np.asarray(value).dtype.kind in "fiu"


def _counted(value: object) -> object:
    """A count that was computed, as 360 / spacing is, carries the rounding of its terms."""
    if isinstance(value, float) and math.isfinite(value):
        return round(value) if abs(value - round(value)) <= min(1e-5 * value, 0.05) else value
    return value
