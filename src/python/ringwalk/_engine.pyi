from collections.abc import Sequence
from typing import Any, TypedDict

from numpy.typing import NDArray

version: str
most_points: int
Pair = tuple[int, int]

class Facts(TypedDict):
    seed: int
    fields: dict[str, int]
    layers_at: list[float]
    layer_names: list[str]
    components: list[str]
    points: bool
    rectangular: bool
    rings: list[tuple[float, int]]
    lmax: int | None
    step: tuple[float, str] | None
    start: str | None
    threads: int | None

class AngleLabels(TypedDict):
    by_units: float | None
    by_name: float | None
    reversed: bool
    right_ascension: bool

def angle_labels(name: str, units: str, /) -> AngleLabels: ...
def at_whole_degrees(
    name: str, degrees: NDArray[Any], values: NDArray[Any], /
) -> tuple[list[float], list[str]]: ...
def memory_file() -> int: ...
def names_degrees(name: str, /) -> bool: ...
def unpack(
    attributes: dict[str, Any], dtype: object, values: NDArray[Any], masked: NDArray[Any], /
) -> None: ...

class Engine:
    def __init__(
        self,
        path: bytes | None,
        yaml: bytes | None,
        sections: object,
        points: object,
        seed: bytes | None,
        threads: bytes | None,
        comm: object,
        /,
    ) -> None: ...
    @property
    def busy(self) -> bool: ...
    @property
    def threads(self) -> int: ...
    def facts(self) -> Facts: ...
    def notices(self) -> list[str]: ...
    def yaml(self) -> bytes: ...
    def check(self, first: int, count: int, step: int, /) -> None: ...
    def select_rings(self, rings: Sequence[int], /) -> None: ...
    def select_points(self, lat: NDArray[Any], lon: NDArray[Any], masked: bool, /) -> None: ...
    def take_mesh(self) -> tuple[dict[str, int], bytes, bytes]: ...
    def alm_lmax(self) -> int: ...
    def alm(
        self, sample: int, step: int, layer: int | None, lmax: int, out: NDArray[Any], /
    ) -> None: ...
    def fill(
        self,
        first: int,
        count: int,
        step: int,
        layer: int | None,
        out: NDArray[Any],
        nested: bool,
        /,
    ) -> None: ...
    def coordinates(
        self, rings: Sequence[int], nested: bool, lat: NDArray[Any], lon: NDArray[Any], /
    ) -> None: ...
    def variance(self, layer: int, component: int, /) -> float: ...
    def power(self, degrees: NDArray[Any], layers: Pair, components: Pair, /) -> None: ...
    def covariance(self, radians: NDArray[Any], layers: Pair, components: Pair, /) -> None: ...
