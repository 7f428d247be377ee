"""Text to coordinates, with one decimal mark for a whole file."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import LARGEST_COORDINATE

NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+−]?[0-9]+)?")
GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,'’ \xa0\u202f][0-9]{3})+([.,][0-9]+)?")
THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
WHOLE = re.compile(r"-?[0-9]{1,9}")
PLAIN = re.compile(r"[-+.0-9eE]*")
MARKS = {"point": ".", "comma": ","}
OTHER = {".": ",", ",": "."}


class DoubtfulMark(Exception):
    """The cell at this position could hold thousands or decimals."""

    def __init__(self, position: int) -> None:
        self.position = position


def is_number(text: str) -> bool:
    # In "1, 2" the comma separates; it is no decimal mark.
    return not text.endswith(",") and NUMBER.fullmatch(text) is not None


def is_numeric(text: str) -> bool:
    """Tell whether this is a number, perhaps with thousands separators other than spaces."""
    return is_number(text) or (" " not in text and GROUPED.fullmatch(text) is not None)


def to_numbers(texts: list[str], delimiter: str, decimal: str) -> NDArray[np.float64]:
    """Return the values, with NaN for each cell that is no usable number."""
    mark = decimal_mark(lambda: [texts], delimiter, decimal)
    return with_mark(texts, mark, grouping=decimal != "auto")


def with_mark(texts: list[str], mark: str, grouping: bool) -> NDArray[np.float64]:
    joined = "".join(texts)
    values = None
    if PLAIN.fullmatch(joined) and (mark == "." or "." not in joined):
        with suppress(ValueError):
            values = np.array(list(map(float, texts)))
    if values is None:
        values = np.array([to_number(text, mark, grouping) for text in texts])
    return usable(values)


def usable(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(np.abs(values) <= LARGEST_COORDINATE, values, np.nan)


def to_number(text: str, mark: str, grouping: bool) -> float:
    if grouping and GROUPED.fullmatch(text):
        whole, _, fraction = text.partition(mark)
        text = re.sub(r"[.,'’\s](?=[0-9]{3})", "", whole) + mark * bool(fraction) + fraction
    if OTHER[mark] in text or not is_number(text):
        return np.nan
    return float(text.replace(",", ".").replace("−", "-"))


def decimal_mark(batches: Callable[[], Iterable[list[str]]], delimiter: str, decimal: str) -> str:
    """Return the mark that is set, or the commoner, unless that could everywhere part thousands.

    `batches` goes through all the cells anew each time that it is called.
    """
    if decimal in MARKS:
        return MARKS[decimal]
    counts = {".": 0, ",": 0}
    for joined in map("".join, batches()):
        for mark in counts:
            counts[mark] += joined.count(mark)
    mark = max(counts, key=counts.__getitem__)

    def texts() -> Iterator[str]:
        return chain.from_iterable(batches())

    def marked() -> Iterator[str]:
        return (text for text in texts() if mark in text)

    if not counts[mark] or not all(map(THOUSANDS.fullmatch, marked())):
        return mark
    # Three decimals are common, so 1.024 is in doubt only beside far larger numbers like 998.
    largest = max((abs(int(text)) for text in texts() if WHOLE.fullmatch(text)), default=0)
    dwarfed = 10 * max(abs(to_number(text, mark, False)) for text in marked()) < largest < 1000
    foreign = mark == "," and delimiter != ";" and largest < 1000
    if foreign or counts[OTHER[mark]] or (dwarfed and (mark, delimiter) != (".", ",")):
        raise DoubtfulMark(next(at for at, text in enumerate(texts()) if mark in text))
    return mark


def complaint(text: str) -> str:
    """Say what is wrong with a cell that gave NaN, and what to do."""
    shown = f'"{" ".join(text[:40].split())}"' if text else "empty"
    if is_number(text) and abs(to_number(text.replace(",", "."), ".", False)) > LARGEST_COORDINATE:
        return f"{shown}, beyond ±{LARGEST_COORDINATE:g}. Correct the row"
    if GROUPED.fullmatch(text):
        return (
            f"{shown}, which seems to have a thousands separator. "
            "Remove it, or set table.decimal to the decimal mark: point or comma"
        )
    if is_number(text):
        return f"{shown}, with another decimal mark than the rest. Correct it or table.decimal"
    return f"{shown}, not a number. Correct or remove the row"


def radius_in(text: str | None) -> float | None:
    value = float(to_numbers([(text or "").replace(",", ".")], ",", "point")[0])
    return value if value > 0 else None
