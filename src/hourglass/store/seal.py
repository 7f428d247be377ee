"""Checksums of a whole Parquet file, kept in its own metadata.

Parquet's checksums cover the contents of pages. They leave out the pages' headers and the footer,
which has the columns' names and all metadata. A *seal* has a CRC-32 of the body, and then one of
the footer. The latter is taken with zeros in its own place.
"""

import os
import re
import zlib
from pathlib import Path
from typing import BinaryIO, NamedTuple

from hourglass.store.files import unreadable

SEAL_KEY = b"hourglass.seal"
BLANK_SEAL = b"crc32:00000000:00000000"
SEAL = re.compile(rb"crc32:(?P<body>[0-9a-f]{8}):(?P<footer>[0-9a-f]{8})")
# A file ends with its footer's length, in four bytes, and then PAR1.
TRAILER = 8


class Footer(NamedTuple):
    start: int
    content: bytes  # to the end of the file
    seal: re.Match[bytes] | None


def footer_of(file: BinaryIO) -> Footer:
    size = file.seek(0, os.SEEK_END)
    file.seek(max(size - TRAILER, 0))
    start = max(size - TRAILER - int.from_bytes(file.read(4), "little"), 0)
    file.seek(start)
    content = file.read()
    # A shape's name may look like a seal, but the columns' statistics come before the metadata.
    key = content.rfind(SEAL_KEY)
    return Footer(start, content, SEAL.search(content, key) if key >= 0 else None)


def body_checksum(file: BinaryIO, length: int) -> bytes:
    file.seek(0)
    checksum = 0
    for start in range(0, length, 2**22):
        checksum = zlib.crc32(file.read(min(2**22, length - start)), checksum)
    return b"%08x" % checksum


def footer_checksum(content: bytes, seal: re.Match[bytes]) -> bytes:
    start, end = seal.span("footer")
    return b"%08x" % zlib.crc32(content[:start] + b"0" * (end - start) + content[end:])


def fill_in_seal(file: BinaryIO) -> None:
    """The file is finished, and has the BLANK_SEAL."""
    start, content, seal = footer_of(file)
    assert seal is not None
    sealed = bytearray(content)
    sealed[slice(*seal.span("body"))] = body_checksum(file, start)
    sealed[slice(*seal.span("footer"))] = footer_checksum(bytes(sealed), seal)
    file.seek(start)
    file.write(sealed)


def checked_footer(path: Path, file: BinaryIO) -> Footer:
    """Tables of releases before 0.4.0 have no seal, and pass."""
    footer = footer_of(file)
    if footer.seal and footer.seal["footer"] != footer_checksum(footer.content, footer.seal):
        raise unreadable(path, "its footer fails its checksum")
    return footer


def check_seal(path: Path) -> None:
    """Raise unless every byte is proved to be as it was written."""
    with path.open("rb") as file:
        footer = checked_footer(path, file)
        if footer.seal is None:
            raise unreadable(path, "it has no checksum")
        if footer.seal["body"] != body_checksum(file, footer.start):
            raise unreadable(path, "it fails its checksum")
