"""Bytes to lines, for every format that is text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from hourglass.errors import InputError

LARGEST_FILE = 100_000_000
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read_lines(path: Path) -> list[str]:
    """Return the lines of a text file, whatever its encoding and line ends."""
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(
            f"{path}: larger than the limit of {LARGEST_FILE // 10**6} MB for a text file. "
            "Use fewer points."
        )
    text = decode(path.read_bytes())
    if text is None or "\0" in text:
        raise InputError(f"{path}: not a text file, or a damaged one. Save it as UTF-8 text.")
    # Joined files keep their marks, and DOS programs end with Ctrl-Z.
    return re.split(r"\r*\n|\r", text.replace("\ufeff", "").rstrip("\x1a"))


def decode(data: bytes) -> str | None:
    """Return the text, or None if the bytes break the encoding that they announce."""
    encoding = announced_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and separators, so a wrong guess cannot change a number.
        return None if encoding else data.decode("cp1252", errors="replace")


def announced_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of ASCII text.
    for offset, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if data[offset::2].count(0) > len(data) / 4:
            return encoding
    return None
