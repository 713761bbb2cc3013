"""Angles in degrees, by the labels that astropy, xarray, pandas, h5py and netCDF4 give them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._engine import angle_labels, most_points, unpack

if TYPE_CHECKING:
    from numpy.typing import NDArray

_RADIAN = np.degrees(1)
_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset", "_Unsigned")
# xarray keeps these when it decodes, though they may be in the packed unit.
_RANGE = ("valid_range", "valid_min", "valid_max")


class Angles:
    """A copy of a caller's array, and what the engine's reader of meshes makes of its labels."""

    def __init__(self, held: Any, role: str) -> None:
        array = np.asanyarray(held)
        if array.dtype.kind not in "fiu":
            raise ValueError(f"the {role} hold {array.dtype}; give degrees, as numbers")
        if array.size > most_points:
            raise ValueError(f"there are {array.size} {role}; the limit is {most_points} points")
        self.role = role
        self.values = np.array(array, np.float64, order="C")
        self.masked = np.ma.getmask(array)

        # h5py and an xarray that was told not to decode leave a file's own numbers as they are.
        attributes = getattr(held, "attrs", {})
        if any(key in attributes for key in _PACKING):
            keys = [key for key in (*_PACKING, *_RANGE) if key in attributes]
            missing = np.empty(array.shape, bool)
            unpack(
                {key: _plain(attributes[key]) for key in keys}, array.dtype, self.values, missing
            )
            self.masked = self.masked | missing
        self.values[self.masked] = np.nan

        own = getattr(held, "data", None) if hasattr(held, "coords") else None
        found = [getattr(x, key, None) for x in (held, own) for key in ("unit", "units")]
        unit: Any = next((u for u in (*found, attributes.get("units")) if u is not None), "")
        self.name, self.units = _text(getattr(held, "name", None) or ""), _text(unit)
        self.labels = angle_labels(self.name, self.units)
        self.degrees_per_unit = self.labels["by_units"]
        if hasattr(unit, "is_equivalent") and unit.is_equivalent("deg"):  # astropy's
            self.degrees_per_unit = unit.to("deg")

    def within(self, most: float) -> bool:
        return not (np.any(self.values > most) or np.any(self.values < -most))

    def in_degrees(self, notices: list[str], fallback: float = 1) -> NDArray[np.float64]:
        """Converts the values, once. `fallback` is the degrees per unit if they state none."""
        if not self.degrees_per_unit and self.units.lower() not in ("", "1", "none", "unknown"):
            notices.append(
                f"the {self.role} have the units '{self.units}', which are not known as an angle; "
                "if they are not in degrees, convert them"
            )
        sign = -1 if self.labels["reversed"] and self.degrees_per_unit else 1
        self.values *= sign * (self.degrees_per_unit or fallback)
        return self.values


def convert_pair(lat: Angles, lon: Angles, notices: list[str]) -> None:
    """Turns both into degrees.

    A name outlasts arithmetic, as in `mesh.latCell * 180 / np.pi`. So the unit that a name or the
    other coordinate suggests counts only if the numbers fit it.
    """
    may_be_radians = all(
        angles.degrees_per_unit or angles.within(most)
        for angles, most in ((lat, 1.571), (lon, 6.284))
    )
    units = [angles.degrees_per_unit or angles.labels["by_name"] for angles in (lat, lon)]
    in_radians = may_be_radians and any(unit and np.isclose(unit, _RADIAN) for unit in units)
    if lat.name and lon.name and not any(units) and lon.values.size:
        if may_be_radians:
            notices.append(
                f"'{lat.name}' and '{lon.name}' state no units, and are read in degrees; if they "
                "are in radians, convert them with np.degrees"
            )
        elif lon.labels["right_ascension"] and lon.within(24):
            notices.append(f"'{lon.name}' is read in degrees; if it is in hours, multiply it by 15")
    for angles in (lat, lon):
        named = angles.labels["by_name"]
        if angles.name and in_radians and named in (None, _RADIAN):
            angles.in_degrees(notices, _RADIAN)
        else:
            angles.in_degrees(notices, 15 if named == 15 and angles.within(24) else 1)


def _plain(attribute: Any) -> str | list[float]:
    numbers = np.ravel(attribute)
    return numbers.tolist() if numbers.dtype.kind in "fiu" else _text(attribute)


def _text(label: Any) -> str:
    """h5py gives a text as bytes, or as an array of one."""
    if isinstance(label, np.ndarray | list) and np.size(label) == 1:
        label = np.ravel(label)[0]
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)
