"""A sample as an xarray DataArray."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import xarray
    from numpy.typing import NDArray

    from ._engine import Facts
    from ._points import Points
    from ._rings import Rings


def labelled(
    values: NDArray[Any],
    facts: Facts,
    pixels: Rings | Points,
    sample: int,
    step: int,
    layer: int | None,
    nested: bool,
) -> xarray.DataArray:
    """With the names that a file of maps has."""
    import xarray

    lat, lon = pixels.coordinates(nested)
    dims = tuple(pixels.sizes)
    taken = {"lat", "lon", "sample", *facts["fields"], *(["time"] if facts["step"] else [])}
    if facts["points"] and taken.intersection(dims):
        tiles = (f"tile{i}" for i in range(len(dims) - 2))
        dims = ("point",) if len(dims) == 1 else (*tiles, "y", "x")
    lat_dims, lon_dims = ("lat", "lon") if facts["rectangular"] else (dims, dims)
    coords: dict[str, Any] = {
        "lat": (lat_dims, lat, {"standard_name": "latitude", "units": "degrees_north"}),
        "lon": (lon_dims, lon, {"standard_name": "longitude", "units": "degrees_east"}),
        "sample": sample,
    }
    if dims == ("pixel",) and pixels.state() == {"rings": None}:
        coords["pixel"] = np.arange(lat.size)
    if "layer" in facts["fields"]:
        labels = facts["layer_names"] or facts["layers_at"]
        coords["layer"] = labels if layer is None else labels[layer]
    if "component" in facts["fields"]:
        coords["component"] = facts["components"]
    if facts["step"] is not None:
        (length, unit), start = facts["step"], facts["start"]
        coords["time"] = ((), step * length, {"units": unit})
        if start is not None:
            units = {"units": f"{unit} since {start}", "calendar": "proleptic_gregorian"}
            time = xarray.Dataset({"time": ((), step * length, units)})
            coords["time"] = xarray.decode_cf(time)["time"].variable
    attrs = {"seed": facts["seed"]}
    fields = (axis for axis in facts["fields"] if layer is None or axis != "layer")
    return xarray.DataArray(values, coords, (*fields, *dims), name="field", attrs=attrs)
