"""Memory for large results, which is used again once nothing refers to them.

The system clears each new page, and that adds a quarter to the time of a large map. So in a loop
over samples, a result takes the memory of one that the caller has let go.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The C library recycles smaller arrays itself, and a larger one is too much to hold back.
_LEAST_BYTES = 2**25
_MOST_BYTES = 2**30


class _Loan:
    """The base of a result and of all its views, so it ends when the last of them does."""

    def __init__(self, memory: NDArray[Any], spare: list[NDArray[Any]]) -> None:
        self._memory = memory
        self._spare = spare
        self.__array_interface__ = memory.__array_interface__

    def __del__(self) -> None:
        self._spare[:] = [self._memory]


class Recycler:
    """Holds at most one spare array. One thread at a time may call it."""

    def __init__(self) -> None:
        self._spare: list[NDArray[Any]] = []

    def empty(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
        """As `np.empty`."""
        memory = self._spare.pop() if self._spare else None
        if memory is None or (memory.shape, memory.dtype) != (shape, dtype):
            del memory  # before more is taken
            memory = np.empty(shape, dtype)
        if not _LEAST_BYTES <= memory.nbytes <= _MOST_BYTES:
            return memory
        return np.asarray(_Loan(memory, self._spare))
