"""What is known about each shape beside its outline, and which of that is to be tested."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from hourglass.errors import InputError
from hourglass.settings import Settings

if TYPE_CHECKING:
    from hourglass.readers.one_file import Collection

Columns = dict[str, list[Any]]  # a value for each shape, or None
MISSING = re.compile(r"|NA|#?[Nn]/[Aa]|NaN|nan|NULL")
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
LABEL, FILE, IMAGE, SIZE = "label", "file", "image", "size"


def columns_of(collection: "Collection", sizes: list[float]) -> tuple[Columns, Columns]:
    """Return our own columns, and the sample sheet's."""
    own: Columns = {
        LABEL: [shape.label for shape in collection.shapes],
        FILE: [origin.relative.as_posix() for origin in collection.origins],
        SIZE: sizes,
    }
    if any(images := [origin.image for origin in collection.origins]):
        own[IMAGE] = images
    names = dict.fromkeys(name for row in collection.rows for name in row)
    return own, {name: [row.get(name) or None for row in collection.rows] for name in names}


def column_named(name: str, own: Columns, sheet: Columns, setting: str) -> tuple[str, list[Any]]:
    """The sheet's column comes before ours of the same name, save for the label."""
    known = own | sheet | {LABEL: own[LABEL]}
    found = name if name in known else {key.casefold(): key for key in known}.get(name.casefold())
    if found is None:
        close = difflib.get_close_matches(name, known, 1)
        hint = f"Did you mean {close[0]!r}?" if close else f"There are: {', '.join(known)}."
        raise InputError(f"setting {setting!r}: the sample sheet has no column {name!r}. {hint}")
    return found, [None if MISSING.fullmatch(str(cell)) else cell for cell in known[found]]


def chosen(own: Columns, sheet: Columns, settings: Settings) -> tuple[Columns, Columns]:
    """Return the factors, and the unit if there is one."""
    asked, unit = settings["groups"]["factors"], settings["groups"]["unit"]
    asked = [asked] if isinstance(asked, str) else asked or [LABEL] * any(own[LABEL])
    names = [
        part.strip() for name in asked for part in ([name] if name in sheet else name.split(","))
    ]
    factors = dict(column_named(name, own, sheet, "groups.factors") for name in names)
    return factors, dict([column_named(unit, own, sheet, "groups.unit")] if unit else [])


def lookalikes(columns: Columns) -> list[str]:
    """Point out levels that differ only in case or spaces, which count as different groups."""
    notes = []
    for name, values in columns.items():
        spellings = defaultdict[object, list[str]](list)
        for level, count in Counter(v for v in values if isinstance(v, str)).items():
            plain = "".join(unicodedata.normalize("NFKC", level).casefold().split())
            spellings[float(plain) if NUMBER.fullmatch(plain) else plain].append(
                f"{level!r} ({count})"
            )
        if alike := [" and ".join(levels) for levels in spellings.values() if len(levels) > 1]:
            notes.append(
                f"In {name}, {'; '.join(alike[:5])} differ only in case or spaces or zeros, but "
                "count as different groups."
            )
    return notes
