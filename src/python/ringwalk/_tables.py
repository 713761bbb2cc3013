"""The `values` of spectra, which the engine takes as float64 from l = 0."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import scalar

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DEGREE_NAME = re.compile(r"(l|ℓ|ell|degree|multipole)s?([_ ].*)?", re.IGNORECASE)
_LARGEST_DEGREE = 10**6  # far beyond any lmax, and still quick to list


def listed_values(value: Any, path: tuple[str, ...], notices: list[str]) -> object:
    """An array for each spectrum, in dicts and lists if there are several."""
    name, owner = ".".join(path), path[-2] if len(path) > 1 else ""
    if hasattr(value, "columns"):
        value = _indexed_by_degree(value)
    if owner in ("table", "window") and _holds_rows(value):
        shape = getattr(value, "shape", None) or (len(value), *np.shape(value[0]))
        if np.prod(shape) == max(shape):
            return _spectrum(np.ravel(value), value, name, notices)
        if owner == "table" or shape[0] != 2:  # a polarised sky takes two windows
            raise ValueError(
                f"{name} has the shape {tuple(shape)}; pass one value for each l, such as the row "
                "values[0] of a stack of spectra, or the column values[:, 0] of CAMB's"
            )
    return _spectra(value, name, notices)


def _holds_rows(value: Any) -> bool:
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return not all(np.isscalar(item) or getattr(item, "ndim", 1) == 0 for item in value)
    return getattr(value, "ndim", 0) > 1


def _indexed_by_degree(frame: Any) -> Any:
    """A DataFrame with a column for each spectrum, if its labels tell which way it lies."""
    if _DEGREE_NAME.fullmatch(str(frame.columns.name)) or _are_words(frame.index):
        return frame.T
    degrees = [column for column in frame.columns if _DEGREE_NAME.fullmatch(str(column))]
    return frame.set_index(degrees[0]) if degrees else frame


def _are_words(labels: Any) -> bool:
    return all(isinstance(label, str) for label in labels)


def _spectra(value: Any, name: str, notices: list[str]) -> object:
    if hasattr(value, "columns"):
        if _are_words(value.columns):
            value = dict(value.items())
        elif np.array_equal(value.index, range(len(value))):
            value = np.asarray(value)
        else:
            value = [column for _, column in value.items()]
    if isinstance(value, Mapping):
        return {scalar(key): _spectra(item, name, notices) for key, item in value.items()}
    if hasattr(value, "coords"):
        degrees = [key for key in (*value.coords, *value.dims) if _DEGREE_NAME.fullmatch(str(key))]
        value = value.transpose(..., *value[degrees[0]].dims) if degrees else value
    if _holds_rows(value):
        return [_spectra(row, name, notices) for row in value]
    return None if value is None else _spectrum(value, value, name, notices)


def _spectrum(value: Any, labelled: Any, name: str, notices: list[str]) -> object:
    """Masked values become NaN. Anything but numbers goes to the reader as text, to be judged."""
    array = np.asanyarray(value)
    if array.ndim == 0:
        return scalar(value)
    if array.size == 0 or array.dtype.kind not in "fiu":
        return [scalar(item) for item in array.tolist()]
    numbers = np.array(array, np.float64)
    if hasattr(array, "mask"):
        numbers[array.mask] = np.nan
    labels = _labels(labelled, len(numbers))
    return numbers if labels is None else _by_degree(numbers, labels, name, notices)


def _labels(value: Any, count: int) -> Any:
    """The index of a Series, a DataFrame or a DataArray, unless it only counts the values."""
    if hasattr(value, "coords"):
        along = [c for c in value.coords.values() if c.shape == (count,)]
        found = [c for c in along if _DEGREE_NAME.fullmatch(str(c.name))]
        found += [c for c in along if c.name in c.dims]
    else:
        found = [axis for axis in getattr(value, "axes", ()) if len(axis) == count]
    if not found or np.asarray(found[0]).dtype.kind not in "fiu":
        return None
    return None if np.array_equal(found[0], np.arange(count)) else found[0]


def _by_degree(
    numbers: NDArray[np.float64], labels: Any, name: str, notices: list[str]
) -> NDArray[np.float64]:
    """As a file's rows are read: 0 below the first l, and a power law across each gap."""
    order = np.argsort(np.asarray(labels))
    given, numbers = np.asarray(labels, np.float64)[order], numbers[order]
    in_range = given[0] >= 0 and np.ceil(given[0]) <= given[-1] <= _LARGEST_DEGREE
    if not (in_range and np.all(np.diff(given) > 0)):
        raise ValueError(
            f"the index of {name} is no list of distinct degrees l from 0 to {_LARGEST_DEGREE}; "
            "index it by l, or pass its .to_numpy() if the values run from l = 0"
        )
    if not _DEGREE_NAME.fullmatch(str(labels.name)):
        notices.append(
            f"the index of {name} is read as l, from {given[0]:g} to {given[-1]:g}; name it "
            "'ell' if that is right, or pass its .to_numpy() if the values run from l = 0"
        )
    degrees = np.arange(np.ceil(given[0]), np.floor(given[-1]) + 1)
    above = np.searchsorted(given, degrees)
    values, gaps = numbers[above], given[above] != degrees
    if gaps.any():
        notices.append(f"{name} has gaps in l: {gaps.sum()} of its values are interpolated")
        at, (l0, l1) = degrees[gaps], (given[above[gaps] - 1], given[above[gaps]])
        y0, y1 = numbers[above[gaps] - 1], numbers[above[gaps]]
        with np.errstate(all="ignore"):
            power_law = y0 * (y1 / y0) ** (np.log(at / l0) / np.log(l1 / l0))
            line = y0 + (y1 - y0) * (at - l0) / (l1 - l0)
        values[gaps] = np.where((l0 > 0) & (y0 > 0) & (y1 > 0), power_law, line)
    return np.concatenate([np.zeros(int(np.ceil(given[0]))), values])
