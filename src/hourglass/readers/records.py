"""Lines of numbers, as the graph and mesh formats have them, with their places for messages."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.formats import located
from hourglass.readers.text import read_text
from hourglass.setting_types import Settings
from hourglass.shapes.build import check_size
from hourglass.shapes.complex import LARGEST_COORDINATE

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


def read_records(path: Path, settings: Settings, vertex: str = "") -> Iterator[Record]:
    """Yield the lines that hold more than blanks, separators and a comment.

    Lines that begin with the pattern `vertex` are held to the limit before any is parsed.
    """
    content = read_text(path, settings)
    with located(path):
        check_size(len(re.findall(rf"(?m)^[ \t]*{vertex}()", content)) if vertex else 0)
    for line, text in enumerate(content.split("\n"), 1):
        text = text.partition("#")[0].strip()
        if text.strip(",; \t"):
            yield Record(path, line, text)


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
