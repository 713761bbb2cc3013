"""Tables as files in memory, so that the engine reads them by the very rules of files on disk."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from ._engine import memory_file

if TYPE_CHECKING:
    from numpy.typing import NDArray


class MemoryFiles(ExitStack):
    """Each lasts to the end of the `with` block, and stands for the config key that is its name."""

    def __init__(self) -> None:
        super().__init__()
        self._names: dict[str, str] = {}

    def of_array(self, name: str, array: NDArray[Any]) -> str:
        """The path of a .npy file."""
        file, path = self._open(name)
        np.save(file, array)
        file.flush()
        return path

    def of_columns(self, name: str, columns: Mapping[object, NDArray[Any]], headed: bool) -> str:
        """The path of a text whose numbers are exact. Its first line is the titles, or blank."""
        file, path = self._open(name)
        titles = (re.sub(r'[\s,;|"]+', " ", str(title)).strip() or "?" for title in columns)
        file.write("\t".join(titles if headed else ()).encode(errors="replace") + b"\n")
        np.savetxt(file, np.column_stack(list(columns.values())), "%.17e", "\t")
        file.flush()
        return path

    def renamed(self, message: str) -> str:
        """With the config's keys in place of the paths, and rows in place of lines."""

        def key(place: re.Match[str]) -> str:
            if place[1] not in self._names:
                return place[0]
            return self._names[place[1]] + (f", index {int(place[2]) - 2}" if place[2] else "")

        return re.sub(r"(/proc/self/fd/\d+)(?::(\d+))?", key, message)

    def _open(self, name: str) -> tuple[BinaryIO, str]:
        file = self.enter_context(os.fdopen(memory_file(), "wb"))
        path = f"/proc/self/fd/{file.fileno()}"
        self._names[path] = name
        return file, path
