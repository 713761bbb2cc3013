from collections.abc import Sequence
from typing import Any, TypedDict

from numpy.typing import NDArray

version: str

class Facts(TypedDict):
    seed: int
    variance: float
    rectangular: bool
    rings: list[tuple[float, int]]
    step: tuple[float, str] | None
    start: str | None
    threads: int | None

class Engine:
    def __init__(
        self,
        path: bytes | None,
        yaml: bytes | None,
        sections: object,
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
    def fill(
        self, first: int, count: int, step: int, out: NDArray[Any], nested: bool, /
    ) -> None: ...
    def coordinates(
        self, rings: Sequence[int], nested: bool, lat: NDArray[Any], lon: NDArray[Any], /
    ) -> None: ...
    def power(self, degrees: NDArray[Any], /) -> None: ...
    def covariance(self, radians: NDArray[Any], /) -> None: ...
