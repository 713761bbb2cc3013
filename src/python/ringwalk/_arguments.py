"""Checks what callers pass, and turns it into what the engine takes."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

T = TypeVar("T")

_PRECISIONS = (np.dtype(np.float64), np.dtype(np.float32))


def scalar(value: object) -> bytes:
    text = os.fsencode(value if isinstance(value, bytes | os.PathLike) else str(value))
    if b"\0" in text:
        raise ValueError(f"{value!r:.60} holds a null character; remove it")
    return text


def whole(number: SupportsIndex) -> int:
    """As far as 64 bits go, which is beyond what the engine accepts."""
    return max(-(2**63), min(operator.index(number), 2**63 - 1))


def ring_index(ring: SupportsIndex) -> int:
    if isinstance(ring, bool | np.bool_):
        raise TypeError("rings are named by their indices; for a mask, pass np.flatnonzero(mask)")
    return whole(ring)


def destination(
    shape: tuple[int, ...], dtype: DTypeLike | None, out: NDArray[Any] | None
) -> NDArray[Any]:
    """A new array, or `out` if it is fit to be filled in place."""
    if out is None:
        precision = np.dtype(dtype)
        if precision not in _PRECISIONS:
            raise ValueError(f"dtype is {precision}; it must be float32 or float64")
        return np.empty(shape, precision)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out is a {type(out).__name__}; it must be a NumPy array")
    if out.dtype not in _PRECISIONS:
        raise ValueError(f"out holds {out.dtype}; it must hold float32 or float64")
    if dtype is not None and out.dtype != np.dtype(dtype):
        raise ValueError(f"out holds {out.dtype}, but dtype is {np.dtype(dtype)}; leave dtype out")
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}; it must have {shape}")
    if not (out.flags.c_contiguous and out.flags.aligned and out.flags.writeable):
        raise ValueError(
            "out must be writable, aligned and contiguous in C order, as np.empty's is"
        )
    return out


def check_communicator(comm: object) -> None:
    mpi = sys.modules.get("mpi4py.MPI")  # importing it would start MPI
    if mpi is None or not isinstance(comm, mpi.Intracomm):
        raise TypeError(f"comm is a {type(comm).__name__}; it must be an mpi4py intracommunicator")
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise RuntimeError("MPI is not running: it is not initialised, or is finalised already")
    if comm == mpi.COMM_NULL:
        raise ValueError("the communicator is MPI.COMM_NULL")


def together(comm: Any, work: Callable[[], T]) -> T:
    """Calls `work`. An error on any rank is raised on all, so that none is left waiting."""
    if comm is None:
        return work()
    check_communicator(comm)
    try:
        result = work()
    except Exception as error:
        comm.allgather(error)
        raise
    for failure in comm.allgather(None):
        if failure is not None:
            raise failure
    return result
