"""Notes on a data set as a whole."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from hourglass.readers.formats import why_unread
from hourglass.readers.names import Origin
from hourglass.settings.types import Settings

MOST_ALIKE = 3
# What like notes differ in.
PARTICULARS = re.compile(r"'[^']*'|\"[^\"]*\"|[-+]?\d[\d.,e+-]*(, \d+)*")


def summed_up(notes: Iterable[str]) -> list[str]:
    """Let the first of many like notes stand for them all. Each begins with its place."""
    kinds: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        kinds.setdefault(PARTICULARS.sub("", note.partition(": ")[2] or note), []).append(note)
    found = []
    for first, *rest in kinds.values():
        if len(rest) < MOST_ALIKE:
            found += [first, *rest]
        else:
            place = rest[0].partition(": ")[0]
            found.append(f"{first} The like holds for {len(rest)} more, such as {place}.")
    return found


def on_unread(files: Iterable[Path]) -> list[str]:
    kinds: dict[str, list[Path]] = {}
    for file in files:
        kinds.setdefault(why_unread(file) or "not a known format.", []).append(file)
    return [
        f"{first}{f' and {len(rest)} more' * bool(rest)}: left out, {why}"
        for why, (first, *rest) in kinds.items()
    ]


def on_mixed_axes(origins: Sequence[Origin], settings: Settings) -> list[str]:
    """Warn that some shapes may be mirror images of what they should be."""
    upright = [origin for origin in origins if origin.y_axis in ("down", "flipped")]
    unknown = [origin for origin in origins if origin.y_axis == "unknown"]
    if not (upright and unknown) or settings.y_axis != "auto" or settings.align.reflections:
        return []
    return [
        f"{unknown[0].relative}: read with y pointing up, beside image formats such as "
        f"{upright[0].relative}. If it has image coordinates too, it is mirrored: set y_axis to "
        "down."
    ]
