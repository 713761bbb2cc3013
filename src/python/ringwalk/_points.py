"""Where the values of a map lie, on a grid of points."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._engine import most_points

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._engine import Engine

_OWN_NAMES = ("time", "sample", "layer", "component", "lat", "lon")


@dataclass(eq=False)
class Points:
    """Degrees in read-only arrays of float64, with NaN in both where a point is masked."""

    sizes: dict[str, int]
    lat: NDArray[np.float64]
    lon: NDArray[np.float64]
    named: bool = True
    """False while the config has no points, and the caller has selected none."""

    def __post_init__(self) -> None:
        self.lat.flags.writeable = self.lon.flags.writeable = False

    @classmethod
    def none(cls) -> Points:
        return cls({"point": 0}, np.empty(0), np.empty(0), named=False)

    @classmethod
    def of_config(cls, engine: Engine) -> Points:
        sizes, *coordinates = engine.take_mesh()
        if not sizes:
            return cls.none()
        lat, lon = (np.frombuffer(c).reshape(tuple(sizes.values())) for c in coordinates)
        return cls(sizes, lat, lon)

    @classmethod
    def at(cls, latitudes: Any, longitudes: Any) -> Points:
        """A copy of a caller's coordinates."""
        lat, lon = _degrees(latitudes, "latitudes"), _degrees(longitudes, "longitudes")
        if lat.shape != lon.shape:
            raise ValueError(
                f"the latitudes have the shape {lat.shape}, and the longitudes {lon.shape}; give "
                "both for each point, as np.meshgrid does for two axes"
            )
        dims = [c.dims for c in (latitudes, longitudes) if hasattr(c, "coords")]
        if len(set(dims)) > 1:
            raise ValueError(
                f"the latitudes have the dimensions {dims[0]}, and the longitudes {dims[1]}; give "
                "both for each point, as xarray.broadcast does for two axes"
            )
        masked = np.ma.getmask(latitudes) | np.ma.getmask(longitudes)
        bad = ~(masked | (np.isfinite(lat) & np.isfinite(lon)))
        if bad.any():
            index = np.unravel_index(bad.argmax(), bad.shape)
            raise ValueError(
                f"point {list(map(int, index))} is at latitude {lat[index]} and longitude "
                f"{lon[index]}; mend it, or leave it out with np.ma.masked_invalid"
            )
        lat[masked] = lon[masked] = np.nan
        names = _axis_names(dims[0] if dims else None, lat.ndim)
        return cls(dict(zip(names, lat.shape, strict=True)), lat, lon)

    def coordinates(self, nested: bool) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return self.lat, self.lon

    def state(self) -> dict[str, Any]:
        return {"points": (self.sizes, self.lat, self.lon, self.named)}


def split_points(sections: Any) -> tuple[Any, Points | None]:
    """The sections without a grid's coordinates, which are too many for text; and those."""
    grid = sections and sections["grid"]
    if not isinstance(grid, Mapping) or str(grid.get("type") or "points").lower() != "points":
        return sections, None
    if grid.get("longitudes") is None and (grid.get("latitudes") is None or not grid.get("type")):
        return sections, None
    for key in ("path", "lat_name", "lon_name", "units"):
        if grid.get(key) is not None:
            raise ValueError(f"grid.{key} is for a file; remove it, and give the arrays in degrees")
    for key in ("latitudes", "longitudes"):
        if grid.get(key) is None:
            raise ValueError(f"grid.{key} is missing; add it")
    rest = {key: value for key, value in grid.items() if key not in ("latitudes", "longitudes")}
    lat, lon = grid["latitudes"], grid["longitudes"]
    points = Points.at(lat, lon) if np.ndim(lat) or np.ndim(lon) else Points.at([lat], [lon])
    if points.lat.size == 0:
        raise ValueError("grid.latitudes is empty; give at least one point")
    return sections | {"grid": rest | {"type": "points"}}, points


def _degrees(angles: Any, name: str) -> NDArray[np.float64]:
    """Radians are known only by their label, as xarray, h5py, netCDF4 and astropy keep it."""
    array = np.asarray(angles)
    if array.dtype.kind not in "fiu":
        raise ValueError(f"the {name} hold {array.dtype}; give degrees, as numbers")
    if array.size > most_points:
        raise ValueError(f"there are {array.size} {name}; the limit is {most_points} points")
    degrees = np.array(array, np.float64, order="C")
    labels = [getattr(angles, "attrs", {}).get("units")]
    labels += [getattr(angles, key, None) for key in ("units", "unit")]
    in_radians = any(re.match("(b')?rad", str(label), re.IGNORECASE) for label in labels)
    return np.degrees(degrees, out=degrees) if in_radians else degrees


def _axis_names(dims: Any, rank: int) -> list[str]:
    if dims is not None:
        return [f"{dim}_index" if dim in _OWN_NAMES else str(dim) for dim in dims]
    return {1: ["point"], 2: ["y", "x"]}.get(rank) or [f"dim_{i}" for i in range(rank)]
