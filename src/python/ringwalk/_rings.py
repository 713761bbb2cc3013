"""Where the values of a map lie, on a grid of rings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._engine import Engine, Facts


class Rings:
    """The selected rings, or all for None, as an array."""

    def __init__(self, engine: Engine, facts: Facts, selection: list[int] | None) -> None:
        self._selection = selection
        self._engine = engine
        self._facts = facts
        self._rings = range(len(facts["rings"])) if selection is None else selection
        self._coordinates: dict[bool, tuple[NDArray[np.float64], NDArray[np.float64]]] = {}
        if facts["rectangular"]:
            self.sizes = {"lat": len(self._rings), "lon": facts["rings"][0][1]}
        else:
            self.sizes = {"pixel": sum(facts["rings"][ring][1] for ring in self._rings)}

    def coordinates(self, nested: bool) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Latitudes and longitudes. They are made once, and so are read-only."""
        if nested not in self._coordinates:
            *_, length = self.sizes.values()
            lat, lon = np.empty(length), np.empty(length)
            if self._facts["rectangular"]:
                self._engine.coordinates([0], False, lat, lon)
                lat = np.array([self._facts["rings"][ring][0] for ring in self._rings])
            else:
                self._engine.coordinates(self._rings, nested, lat, lon)
            lat.flags.writeable = lon.flags.writeable = False
            self._coordinates[nested] = lat, lon
        return self._coordinates[nested]

    def state(self) -> dict[str, Any]:
        return {"rings": self._selection}
