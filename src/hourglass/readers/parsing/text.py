"""Bytes to text, for every format that is text."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.formats import LARGEST_FILE, check_file_size, size_limit
from hourglass.settings.types import Settings

PIECE = 2**18  # bytes or characters that are read at once
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


class Encoding(NamedTuple):
    name: str
    is_guess: bool = False


@dataclass(frozen=True)
class Text:
    """A text file whose encoding is settled. It is read in pieces, as often as is needed."""

    path: Path
    encoding: Encoding

    def pieces(self) -> Iterator[str]:
        """Yield the text, with every line end as a line feed. Pieces end where lines do."""
        # The five bytes that Windows-1252 leaves out stay distinct, so that no two names merge.
        errors = "backslashreplace" if self.encoding.is_guess else "strict"
        with self.path.open(encoding=self.encoding.name, errors=errors, newline="\n") as file:
            while piece := file.read(PIECE) + file.readline():
                # Joined files keep their marks, and DOS programs end with Ctrl-Z.
                piece = piece.replace("\ufeff", "").rstrip("\x1a")
                yield re.sub(r"\r{1,2}\n|\r", "\n", piece) if "\r" in piece else piece

    def lines(self) -> Iterator[str]:
        last = ""
        for piece in self.pieces():
            *whole, last = piece.split("\n")
            yield from whole
        yield last


def open_text(path: Path, settings: Settings) -> Text:
    check_file_size(path, size_limit(path))
    return Text(path, encoding_of(path, settings))


def read_text(path: Path, settings: Settings) -> str:
    """Return the text of a file, with every line end as a line feed."""
    check_file_size(path, LARGEST_FILE)  # It is held whole, even if it is a table.
    return "".join(open_text(path, settings).pieces())


def read_lines(path: Path, settings: Settings) -> list[str]:
    return read_text(path, settings).split("\n")


def encoding_notes(path: Path, settings: Settings, names: Iterable[str | None]) -> list[str]:
    """Return a note if any of these names from a text file rests on a guessed code page."""
    name = next((name for name in names if name and not name.isascii()), None)
    if name is None or not encoding_of(path, settings).is_guess:
        return []
    return [on_guessed_encoding(path, name)]


def on_guessed_encoding(path: Path, example: str) -> str:
    return (
        f"{path}: not UTF-8, so it was read as Windows-1252, which gives {example!r}. "
        "If that is wrong, set encoding, for example to cp1250 or mac_roman."
    )


def encoding_of(path: Path, settings: Settings) -> Encoding:
    """Return an encoding in which the whole file is sound text."""
    chosen = checked_encoding(path, settings.encoding)
    start = next(bytes_of(path), b"")
    # A mark is certain, and one setting has to serve every file of a folder.
    marked = next((encoding for mark, encoding in MARKS if start.startswith(mark)), None)
    name = marked or chosen or wide_encoding(start)
    codec = codecs.lookup(name or "utf-8").name
    # A stream cannot be decoded without a byte order, and Windows writes the low byte first.
    encoding = Encoding(f"{codec}-le" if codec in ("utf-16", "utf-32") and not marked else codec)
    decoder = codecs.getincrementaldecoder(encoding.name)()
    has_zero = False
    read = 0
    try:
        for data in chain(bytes_of(path), [b""]):
            read += len(data)
            has_zero |= "\0" in decoder.decode(data, final=not data)
    except UnicodeError as error:
        if name:
            place = ""
            if isinstance(error, UnicodeDecodeError):
                place = f", byte {read - len(error.object) + error.start + 1}"
            remedy = "Save it as UTF-8" if marked else "Correct the setting encoding"
            raise InputError(f"{path}{place}: not valid {name} text. {remedy}.") from None
        # Code pages agree on digits and separators, so a wrong guess cannot change a number.
        encoding = Encoding("cp1252", is_guess=True)
        has_zero = any(b"\0" in data for data in bytes_of(path))
    if has_zero:
        raise InputError(f"{path}: not a text file, or a damaged one. Save it as UTF-8 text.")
    return encoding


def bytes_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while data := file.read(PIECE):
            yield data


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
