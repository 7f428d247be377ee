"""Users' text, made safe for where it is going."""

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def inert(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run. No two names become one."""
    return "'" + name if name.lstrip("' ").startswith(FORMULA_STARTS) else name


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
