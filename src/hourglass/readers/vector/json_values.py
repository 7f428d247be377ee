"""What the JSON formats share: parsing, and checked values."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING
from hourglass.readers.parsing.text import read_text
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.complex import Points, checked_vertices


class Numeral(str):
    """A JSON number as it was written, so that an id such as 1e5 or 1.10 keeps its spelling."""

    __repr__ = str.__str__


def read_json(path: Path, settings: Settings) -> Any:
    text = read_text(path, settings)
    try:
        return json.loads(text, parse_float=Numeral, parse_int=Numeral, parse_constant=Numeral)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON: {error.msg}. Export the file again."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: {too_deep()}") from None


def too_deep() -> InputError:
    return InputError(f"nested deeper than the limit of {DEEPEST_NESTING}. Flatten it.")


def member(item: Any, name: str) -> Any:
    return item.get(name) if isinstance(item, dict) else None


def text_of(value: Any) -> str | None:
    if isinstance(value, bool):
        return json.dumps(value)
    # JSON can spell half of a surrogate pair, which no output could encode.
    return value.encode(errors="replace").decode() if isinstance(value, str) and value else None


def listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError("the geometry's lists are not nested as its type requires. Correct them.")
    return value


def points_of(positions: Any, fewest: int) -> Points:
    if len(listed(positions)) < fewest:
        raise InputError(f"a ring or line has fewer than {fewest} positions. Complete it.")
    check_size(len(positions))
    for position in positions:
        if not 2 <= len(listed(position)) <= 4 or not all(type(v) is Numeral for v in position[:2]):
            raise InputError(f"{position!r:.60} is not a position [x, y] of numbers. Correct it.")
    return checked_vertices(np.array([(float(p[0]), float(p[1])) for p in positions]))
