"""Matrices as .npy files, written and read a few rows at a time."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.store.files import atomic, unreadable


@dataclass(frozen=True)
class SideNames:
    """The content of names.json: the shapes along each side of the matrices."""

    rows: list[str]
    columns: list[str]


@contextmanager
def matrix_writer(
    path: Path, shape: tuple[int, int]
) -> Iterator[Callable[[NDArray[np.float64]], int]]:
    """Yield a function that appends rows."""
    with atomic(path) as partial, partial.open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": shape}
        )
        yield lambda rows: file.write(rows.astype("<f8").tobytes())


def matrix_rows(path: Path) -> Iterator[NDArray[np.float64]]:
    with path.open("rb") as file:
        try:
            np.lib.format.read_magic(file)
            (rows, columns), _, _ = np.lib.format.read_array_header_1_0(file)
        except (ValueError, EOFError) as error:
            raise unreadable(path, error) from None
        if os.fstat(file.fileno()).st_size - file.tell() != 8 * rows * columns:
            raise unreadable(path, f"it does not hold {rows} × {columns} numbers")
        for _ in range(rows):
            yield np.frombuffer(file.read(8 * columns), "<f8")
