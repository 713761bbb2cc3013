"""The layers and components of a sample."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

if TYPE_CHECKING:
    from ._engine import Facts, Pair

    Layer = SupportsIndex | str | None
    Choice = SupportsIndex | str | tuple[SupportsIndex | str, SupportsIndex | str]

_HARMONIC_NAMES = {"Q": "E", "U": "B", "u": "psi", "v": "chi"}


class Fields:
    def __init__(self, facts: Facts) -> None:
        self.sizes = facts["fields"]
        self._names = {"layer": facts["layer_names"], "component": facts["components"]}

    def each(self, function: Callable[[int, int], float]) -> Any:
        """An array of function(layer, component), or a float if there are no such axes."""
        maps = np.ndindex(self.sizes.get("layer", 1), self.sizes.get("component", 1))
        values = [function(*each) for each in maps]
        return np.reshape(values, tuple(self.sizes.values())) if self.sizes else values[0]

    def layer_number(self, layer: Layer) -> int | None:
        """Of one layer that is given by its number or its name. None stands for all."""
        return None if layer is None else self._number("layer", layer, self._names["layer"])

    def sizes_of(self, layer: int | None) -> dict[str, int]:
        """The axes of one layer, or of all."""
        return {axis: n for axis, n in self.sizes.items() if layer is None or axis != "layer"}

    def pairs(self, layer: Choice, component: Choice, harmonic: bool) -> tuple[Pair, Pair]:
        """The numbers of two layers and of two components. One stands for a pair with itself."""
        names = [_HARMONIC_NAMES.get(n, n) if harmonic else n for n in self._names["component"]]
        layers = self._pair("layer", layer, self._names["layer"])
        return layers, self._pair("component", component, names)

    def _pair(self, axis: str, choice: Any, names: Sequence[str]) -> Pair:
        pair = choice if isinstance(choice, tuple | list) else (choice, choice)
        if len(pair) != 2:
            raise ValueError(f"{axis} has {len(pair)} items; name one {axis}, or a pair")
        return self._number(axis, pair[0], names), self._number(axis, pair[1], names)

    def _number(self, axis: str, one: Any, names: Sequence[str]) -> int:
        count = self.sizes.get(axis, 1)
        if isinstance(one, str) and one in names:
            return names.index(one)
        if not isinstance(one, str) and 0 <= operator.index(one) < count:
            return operator.index(one)
        named = f", or {', '.join(names)}" if names else ""
        raise ValueError(f"there is no {axis} {one!r}; they are 0 to {count - 1}{named}")
