"""Bytes to text, for every format that is text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.formats import LARGEST_FILE
from hourglass.setting_types import Settings

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read_text(path: Path, settings: Settings) -> str:
    """Return the text of a file, with every line end as a line feed."""
    text, _ = decode(path, settings)
    # Joined files keep their marks, and DOS programs end with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text


def read_lines(path: Path, settings: Settings) -> list[str]:
    return read_text(path, settings).split("\n")


def encoding_notes(path: Path, settings: Settings, names: Iterable[str | None]) -> list[str]:
    """Return a note if any of these names from a text file rests on a guessed code page."""
    name = next((name for name in names if name and not name.isascii()), None)
    if name is None or not decode(path, settings)[1]:
        return []
    return [on_guessed_encoding(path, name)]


def on_guessed_encoding(path: Path, example: str) -> str:
    return (
        f"{path}: not UTF-8, so it was read as Windows-1252, which gives {example!r}. "
        "If that is wrong, set encoding, for example to cp1250 or mac_roman."
    )


def decode(path: Path, settings: Settings) -> tuple[str, bool]:
    """Return the text, and whether its code page is a guess."""
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(
            f"{path}: larger than the limit of {LARGEST_FILE // 10**6} MB. Split the file."
        )
    data = path.read_bytes()
    chosen = checked_encoding(path, settings.encoding)
    # A mark is certain, and one setting has to serve every file of a folder.
    marked = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None)
    encoding = marked or chosen or wide_encoding(data)
    try:
        text, guessed = data.decode(encoding or "utf-8"), False
    except UnicodeError as error:
        if encoding:
            place = f", byte {error.start + 1}" if isinstance(error, UnicodeDecodeError) else ""
            remedy = "Save it as UTF-8" if marked else "Correct the setting encoding"
            raise InputError(f"{path}{place}: not valid {encoding} text. {remedy}.") from None
        # Code pages agree on digits and separators, so a wrong guess cannot change a number.
        # The five bytes that Windows-1252 leaves out stay distinct, so that no two names merge.
        text, guessed = data.decode("cp1252", errors="backslashreplace"), True
    if "\0" in text:
        raise InputError(f"{path}: not a text file, or a damaged one. Save it as UTF-8 text.")
    return text, guessed


def checked_encoding(path: Path, name: str | None) -> str | None:
    try:
        "x".encode(name or "utf-8")
    except (LookupError, ValueError):
        raise InputError(
            f"{path}: the setting encoding is {name!r}, which is no known text encoding. "
            "Use a name such as utf-8, cp1252 or shift_jis."
        ) from None
    return name


def wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 without a mark, by a zero in every other byte of ASCII text."""
    for offset, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if data[offset::2].count(0) > len(data) / 4:
            return encoding
    return None
