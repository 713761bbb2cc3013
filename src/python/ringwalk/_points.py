"""Where the values of a map lie, on a grid of points."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._angles import Angles, convert_pair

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
    def at(cls, latitudes: Any, longitudes: Any, notices: list[str]) -> Points:
        """A copy of a caller's coordinates."""
        north, east = Angles(latitudes, "latitudes"), Angles(longitudes, "longitudes")
        convert_pair(north, east, notices)
        lat, lon = north.values, east.values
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
        masked = north.masked | east.masked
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


def split_points(sections: Any, notices: list[str]) -> tuple[Any, Points | None]:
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
    points = Points.at(grid["latitudes"], grid["longitudes"], notices)
    if not points.sizes:
        points = Points({"point": 1}, points.lat.reshape(1), points.lon.reshape(1))
    if points.lat.size == 0:
        raise ValueError("grid.latitudes is empty; give at least one point")
    return sections | {"grid": rest | {"type": "points"}}, points


def _axis_names(dims: Any, rank: int) -> list[str]:
    if dims is not None:
        return [f"{dim}_index" if dim in _OWN_NAMES else str(dim) for dim in dims]
    return {1: ["point"], 2: ["y", "x"]}.get(rank) or [f"dim_{i}" for i in range(rank)]
