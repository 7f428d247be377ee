"""Matrices as .npy and CSV files, written and read a few rows at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.base.decimals import with_commas
from hourglass.base.text import inert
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


def write_matrix_sheet(path: Path, sides: SideNames, rows: Iterable[NDArray[np.float64]]) -> None:
    """Write what `files.spreadsheet` would, which takes far longer over so many numbers."""

    def cell(name: str) -> str:
        return '"' + inert(name).replace('"', '""') + '"'

    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as sheet:
        sheet.write(",".join(map(cell, ["name", *sides.columns])) + "\n")
        for name, values in zip(sides.rows, rows, strict=True):
            sheet.write(f"{cell(name)},{with_commas(values)}\n")
