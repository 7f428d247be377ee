"""Lines of numbers, as the graph and mesh formats have them, with their places for messages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import located
from hourglass.readers.parsing.text import open_text
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.complex import LARGEST_COORDINATE, Points

NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)


class Record(NamedTuple):
    path: Path
    line: int
    text: str

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {message}")

    def number(self, field: str, what: str) -> float:
        """Read a field that is already split from its neighbours, so a comma is a decimal mark."""
        plain = field.replace(",", ".").replace("−", "-")
        if not NUMBER.fullmatch(plain) or abs(float(plain)) > LARGEST_COORDINATE:
            raise self.error(f"{what} is {field[:40]!r}, not a finite number. Correct the line.")
        return float(plain)

    def whole(self, field: str, what: str) -> int:
        value = self.number(field, what)
        if not value.is_integer() or abs(value) >= 2**53 or re.search(r",\d{3}$", field):
            raise self.error(f"{what} is {field[:40]!r}, not a whole number. Correct the line.")
        return int(value)


def count_lines(path: Path, settings: Settings, start: str) -> int:
    """Count the lines that begin with a pattern, many times faster than they can be parsed."""
    pattern = re.compile(rf"\n[ \t]*{start}()")
    return sum(len(pattern.findall(f"\n{piece}")) for piece in open_text(path, settings).pieces())


def read_records(path: Path, settings: Settings, vertex: str = "") -> Iterator[Record]:
    """Yield the lines that hold more than blanks, separators and a comment.

    Lines that begin with the pattern `vertex` are held to the limit before any is parsed.
    """
    vertices = count_lines(path, settings, vertex) if vertex else 0
    with located(path):
        check_size(vertices)
    for line, text in enumerate(open_text(path, settings).lines(), 1):
        text = text.partition("#")[0].strip()
        if text.strip(",; \t"):
            yield Record(path, line, text)


def plain_table(lines: Iterable[str]) -> Points | None:
    """Return lines of equally many finite numbers, at the speed that a large scan needs.

    Anything else gives None, and is for the caller to read line by line, or to refuse.
    """
    rows = list(lines)
    if not rows or not all(rows):
        return None
    try:
        table = np.loadtxt(rows, comments=None, ndmin=2)
    except ValueError:
        return None
    is_sound = len(table) == len(rows) and (np.abs(table) <= LARGEST_COORDINATE).all()
    return table if is_sound else None


def are_whole(numbers: Points) -> bool:
    return bool(((numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)).all())


def points_in(rows: Sequence[Record], width: int, axes: Sequence[int] = (0, 1, 2)) -> Points:
    """Return (n, 3) vertices from lines of `width` fields. Without a third axis, z is 0."""
    points = np.zeros((len(rows), 3))
    table = plain_table(row.text for row in rows)
    if table is not None and table.shape[1] == width:
        points[:, : len(axes)] = table[:, axes]
        return points
    marks = DecimalMarks()
    for point, row in zip(points, rows, strict=True):
        if len(fields := row.text.split()) != width:
            raise row.error(f"a vertex has {len(fields)} fields, not {width}. Correct the line.")
        point[: len(axes)] = marks.numbers(row, [fields[axis] for axis in axes])
    return points


class DecimalMarks:
    """Refuses commas beside points in one file, where 1,234 could be a thousand or one."""

    def __init__(self) -> None:
        self.seen: set[str] = set()

    def numbers(self, record: Record, fields: list[str]) -> list[float]:
        values = [record.number(field, axis) for field, axis in zip(fields, "xyz", strict=False)]
        self.seen.update(mark for mark in ".," if mark in "".join(fields))
        if len(self.seen) > 1:
            raise record.error("numbers have both commas and points. Use one decimal mark only.")
        return values
