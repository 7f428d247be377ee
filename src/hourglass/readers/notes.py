"""Notes that many formats share, and those on a data set as a whole."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from hourglass.base.text import listed
from hourglass.readers.formats import why_unread
from hourglass.readers.names import Origin
from hourglass.settings.types import Settings

MOST_ALIKE = 3
# With a smaller share than this in the largest piece, the others are more than specks.
NEARLY_ALL = 0.95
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


def percent(share: float) -> str:
    """Word the share that is left after a loss, which is never all."""
    return f"{min(100 * share, 99.9):.1f}%"


def largest_piece_note(
    file: Path, count: int, share: float, size_name: str, which: str = "largest"
) -> str:
    """A large loss is worded apart, so that no summary hides it among the small ones."""
    kept = f"kept the {which} of {count} components, with {percent(share)} of the {size_name}"
    if share >= NEARLY_ALL:
        return f"{file}: {kept}. Set components to all to keep the rest."
    return (
        f"{file}: {kept}, so much is lost. "
        "Set components to each for a shape per piece, or to all for one shape."
    )


def on_broken_labels(file: Path, shares: dict[str, float]) -> list[str]:
    """Take the share that is left of each. Large losses get a note that no summary hides."""
    kept = f"{file}: kept only the largest component of label"
    remedy = "Set components to all to keep the rest, or to each for a shape per piece."
    notes = []
    if slight := {name: share for name, share in shares.items() if share >= NEARLY_ALL}:
        least = percent(min(slight.values()))
        notes.append(f"{kept} {listed(list(slight), 10)}, with {least} or more of it. {remedy}")
    if grave := sorted(shares.keys() - slight.keys(), key=lambda name: (shares[name], name)):
        each = listed([f"{name} ({percent(shares[name])} of it)" for name in grave], 10)
        notes.append(f"{kept} {each}, so much is lost. {remedy}")
    return notes


def on_unread(files: Iterable[Path]) -> list[str]:
    kinds: dict[str, list[Path]] = {}
    for file in files:
        kinds.setdefault(why_unread(file) or "not a known format.", []).append(file)
    return [
        f"{first}{f' and {len(rest)} more' * bool(rest)}: left out, {why}"
        for why, (first, *rest) in kinds.items()
    ]


def step_of(scale: tuple[float, str] | None) -> str:
    return f"{scale[0]:.4g} {scale[1]}" if scale else "no stated unit"


def on_mixed_frames(origins: Sequence[Origin], settings: Settings) -> list[str]:
    """Warn that some shapes may be mirror images of what they should be, or in another unit."""
    notes = []
    upright = [origin for origin in origins if origin.y_axis in ("down", "flipped")]
    unknown = [origin for origin in origins if origin.y_axis == "unknown"]
    if upright and unknown and settings.y_axis == "auto" and not settings.align.reflections:
        notes.append(
            f"{unknown[0].relative}: read with y pointing up, beside image formats such as "
            f"{upright[0].relative}. If it has image coordinates too, it is mirrored: set y_axis "
            "to down."
        )
    if settings.is_scaled:
        return notes
    units = {step_of(origin.scale): origin for origin in origins}
    if len(units) > 1:
        (unit, one), (other_unit, other), *_ = units.items()
        notes.append(
            f"{one.relative}: is in steps of {unit}, and {other.relative} of {other_unit}, "
            "which counts as a difference in size. Unless they are the same, set scale to true."
        )
    return notes
