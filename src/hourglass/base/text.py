"""Users' text, made safe for where it is going, and put into sentences."""

from collections.abc import Sequence

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MOST_LISTED = 6


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def inert(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run. No two names become one."""
    return "'" + name if name.lstrip("' ").startswith(FORMULA_STARTS) else name


def as_given(cell: str) -> str:
    """Undo `inert`."""
    return cell[1:] if inert(cell[1:]) == cell != cell[1:] else cell


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def listed(items: Sequence[str], most: int = MOST_LISTED) -> str:
    """Return "a, b and c". Past `most` items, the last ones are only counted."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
