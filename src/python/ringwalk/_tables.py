"""The `values` of spectra, unpacked from whatever holds them. The engine decides what they mean.

Lists from l = 0 go to its config reader, and tables to its reader of files.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import scalar
from ._engine import at_whole_degrees, names_degrees
from ._memory_files import MemoryFiles

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Columns = dict[Any, Any]


@dataclass
class Tables:
    """Those of one config."""

    files: MemoryFiles
    notices: list[str] = field(default_factory=list)

    def section(self, given: Mapping[str, Any], owner: str, name: str) -> Mapping[str, Any]:
        """A table, window or polarised section, with a `path` in place of a table of `values`."""
        values = given["values"]
        rest = {key: item for key, item in given.items() if key != "values" and item is not None}
        columns, index = _columns_of(values, owner)
        if columns is None:
            array = _array_of(values)
            if array is None:
                return given
            return rest | self._of_array(array, rest, owner, name)

        if index is not None and not any(map(_is_degree, columns)):
            # Beside several named columns, of which one may be l, an index may only count the rows.
            named = len(columns) > 1 and any(isinstance(title, str) for title in columns)
            if _is_degree(index.name):
                columns = {index.name: index} | columns
            elif (named and owner != "polarised") or "l_column" in rest:
                columns = {index.name or "index": index} | columns
            else:
                self._doubt_index(index, name)
                columns = {"l": index} | columns
        return rest | self._of_columns(columns, rest, owner, name)

    def lists(self, value: Any, name: str) -> object:
        """An array from l = 0 for each spectrum, in dicts and lists if there are several."""
        if hasattr(value, "axes") and value.ndim == 2:
            value = _upright(value)
            degrees = list(filter(_is_degree, value.columns))
            value = value.set_index(degrees[0]) if degrees else value
            labelled = _index_of(value) is not None
            value = [column for _, column in value.items()] if labelled else np.asarray(value)
        if isinstance(value, Mapping):
            return {scalar(key): self.lists(item, name) for key, item in value.items()}
        if _holds_rows(value):
            return [self.lists(row, name) for row in _with_degrees_last(value)]
        if value is None:
            return None

        # Anything but numbers goes to the reader as text, to be judged.
        array = np.asanyarray(value)
        if array.ndim == 0:
            return scalar(value)
        if array.size == 0 or array.dtype.kind not in "fiu":
            return [scalar(item) for item in array.tolist()]
        index = _index_of(value)
        if index is None:
            return _numbers(array)
        self._doubt_index(index, name)
        return self._at_whole_degrees(index, array, name)

    def _of_columns(
        self, columns: Columns, keys: Mapping[str, Any], owner: str, name: str
    ) -> dict[str, Any]:
        if len({len(item) for item in columns.values()}) > 1:
            raise ValueError(f"the columns of {name} differ in length; give one row for each l")
        numbers = {title: _numbers(item) for title, item in columns.items()}
        if len(numbers) == 1 and owner != "polarised" and any(map(_is_degree, numbers)):
            return {"values": numbers.popitem()[1]}  # named after the l that it was computed from

        degrees = next(filter(_is_degree, numbers), None)
        spectra = {title: item for title, item in numbers.items() if title != degrees}
        if owner == "polarised" and _are_pairs(spectra) and "l_column" not in keys:
            if degrees is None:
                return {"values": spectra}
            # A file needs an EE or a BB, and has no room for 0/0 where E and B do not exist.
            if not {"EE", "BB"}.intersection(title.upper() for title in spectra):
                numbers["EE"] = np.zeros_like(numbers[degrees])
            for title in spectra:
                if title.upper() != "TT":
                    numbers[title][numbers[degrees] < 2] = 0

        if degrees is not None:
            keys = {"l_column": [*numbers].index(degrees) + 1, **keys}
        if len(spectra) == 1 and "column" not in keys and (owner == "window" or "quantity" in keys):
            # The caller has said what the one column holds, whatever it is called.
            numbers = {title if title == degrees else "values": c for title, c in numbers.items()}
        if owner != "window":
            keys = {"quantity": "Cl", **keys}
        headed = len(spectra) == 1 or any(isinstance(title, str) for title in spectra)
        return {**keys, "path": self.files.of_columns(name, numbers, headed)}

    def _of_array(
        self, array: NDArray[np.float64], keys: Mapping[str, Any], owner: str, name: str
    ) -> dict[str, Any]:
        chooses = "column" in keys or "l_column" in keys
        if owner == "polarised":
            if array.ndim == 3:
                return {"values": _pairs_of_matrix(array, name)}
            titles = keys.get("columns", ())
            if not chooses and _are_pairs(titles) and len(titles) in array.shape:
                return {"values": array}
        elif array.size == max(array.shape):
            return {"values": array.ravel()}
        elif owner == "window" and array.shape[:-1] == (2,) and not chooses:
            return {"values": array}
        elif owner == "table" and min(array.shape) > 2 and not chooses:
            raise ValueError(
                f"{name} has the shape {array.shape}; pass one value for each l, such as the row "
                "values[0] of a stack of spectra or the column values[:, 0] of CAMB's, or set "
                "`column`"
            )
        return {"path": self.files.of_array(name, array)}

    def _doubt_index(self, index: Any, name: str) -> None:
        if not _is_degree(index.name):
            self.notices.append(
                f"the index of {name} is read as l, from {np.min(_numbers(index)):g} to "
                f"{np.max(_numbers(index)):g}; name it 'ell' if that is right, or pass its "
                ".to_numpy() if the values run from l = 0"
            )

    def _at_whole_degrees(self, degrees: Any, values: Any, name: str) -> NDArray[np.float64]:
        spectrum, notices = at_whole_degrees(name, _numbers(degrees), _numbers(values))
        self.notices += notices
        return np.array(spectrum)


def _columns_of(value: Any, owner: str) -> tuple[Columns | None, Any]:
    """The columns of a labelled table by their titles, or None; and its index, or None."""
    if hasattr(value, "data_vars"):
        value = value.to_dataframe() if len(value.dims) == 1 else value
    if isinstance(value, Mapping):
        columns = {title: item for title, item in value.items() if np.ndim(item) == 1}
        return (columns if any(map(_is_degree, columns)) else None), None
    if titles := getattr(getattr(value, "dtype", None), "names", None):  # astropy's Table too
        return {title: value[title] for title in titles}, None
    if hasattr(value, "columns"):
        frame = _upright(value) if hasattr(value, "axes") else value
        index = _index_of(frame)
        labelled = index is not None or any(isinstance(title, str) for title in frame.columns)
        return ({title: frame[title] for title in frame.columns} if labelled else None), index
    value = _with_degrees_last(value)
    index = _index_of(value)
    if index is None or owner == "polarised":
        return None, None
    rows = np.reshape(_numbers(value), (-1, len(index)))
    # The name of a Series says nothing, since it outlasts arithmetic such as that from D_l to C_l.
    return (dict(enumerate(rows)) if len(rows) > 1 else {"values": rows[0]}), index


def _array_of(value: Any) -> NDArray[np.float64] | None:
    """Rows of numbers as one array, unless that would lose their labels or they are ragged."""
    if not _holds_rows(value) or _index_of(_with_degrees_last(value)) is not None:
        return None
    if isinstance(value, Sequence):
        if len({np.shape(row) for row in value}) > 1 or any(
            _index_of(row) is not None for row in value
        ):
            return None
        value = np.ma.stack([np.asanyarray(row) for row in value])
    return _numbers(value) if np.asarray(value).dtype.kind in "fiu" and np.size(value) else None


def _pairs_of_matrix(matrix: NDArray[np.float64], name: str) -> dict[str, NDArray[np.float64]]:
    if matrix.shape[:2] != (3, 3):
        matrix = matrix.T
    if matrix.shape[:2] != (3, 3) or not np.allclose(matrix, matrix.swapaxes(0, 1), 1e-6, 0, True):
        raise ValueError(
            f"{name} has three dimensions, but is no symmetric matrix of T, E and B at each l; "
            "give it the shape (3, 3, l), and fill both triangles alike"
        )
    return {"TEB"[i] + "TEB"[j]: matrix[i, j] for i in range(3) for j in range(i, 3)}


def _numbers(value: Any) -> NDArray[np.float64]:
    """A copy, with NaN for what is masked or is no number."""
    array = np.asanyarray(value)
    try:
        numbers = np.array(array, np.float64, order="C")
    except (TypeError, ValueError):
        return np.full(array.shape, np.nan)
    numbers[getattr(array, "mask", False)] = np.nan
    return numbers


def _is_degree(title: object) -> bool:
    """By its first word, so that "ell_centre" counts."""
    return names_degrees(str(title)) or names_degrees(re.split("[_ ]", str(title))[0])


def _are_pairs(titles: Any) -> bool:
    return all(re.fullmatch("[TEB]{2}", str(title).upper()) for title in titles)


def _holds_rows(value: Any) -> bool:
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return not all(np.isscalar(item) or getattr(item, "ndim", 1) == 0 for item in value)
    return getattr(value, "ndim", 0) > 1


def _upright(frame: Any) -> Any:
    """A DataFrame with a row for each l, if its labels or its one row tell which way it lies."""
    if any(map(_is_degree, frame.columns)):
        return frame
    named_rows = all(isinstance(label, str) for label in frame.index)
    return frame.T if _is_degree(frame.columns.name) or named_rows or len(frame) == 1 else frame


def _with_degrees_last(value: Any) -> Any:
    if not hasattr(value, "coords"):
        return value
    degrees = list(filter(_is_degree, (*value.coords, *value.dims)))
    return value.transpose(..., *value[degrees[0]].dims) if degrees else value


def _index_of(value: Any) -> Any:
    """That of pandas' rows or of a DataArray's last axis, unless it only counts from 0."""
    if hasattr(value, "coords"):
        along = [c for c in value.coords.values() if c.dims and c.dims == value.dims[-1:]]
        found = [c for c in along if _is_degree(c.name)] + [c for c in along if c.name in c.dims]
    else:
        found = list(getattr(value, "axes", ()))
    if not found or np.asarray(found[0]).dtype.kind not in "fiu":
        return None
    return None if np.array_equal(found[0], np.arange(len(found[0]))) else found[0]
