"""Gzipped files and zipped folders, unpacked to a temporary folder within the size limit."""

import gzip
import lzma
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.find_files import STRAY
from hourglass.readers.formats import LARGEST_FILE, OPENED, companions, is_readable, plain

MOST_ENTRIES = 200_000
FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, gzip.BadGzipFile)


def copy(source: IO[bytes] | gzip.GzipFile, target: Path, room: int, refusal: InputError) -> int:
    """Return the room that is left. A size that an archive states is not to be trusted."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("xb") as file:
        while data := source.read(2**20):
            if (room := room - len(data)) < 0:
                raise refusal
            file.write(data)
    return room


def too_large(archive: Path, limit: int) -> InputError:
    limits = f"{limit // 10**6} MB or {MOST_ENTRIES:,} files"
    return InputError(f"{archive}: unpacks to more than the limit of {limits}. Split it.")


def is_gzipped(path: Path) -> bool:
    return path.suffix.lower() in (".gz", ".svgz")


@contextmanager
def gunzipped(path: Path) -> Iterator[Path]:
    """Yield the file as its reader needs it, with its companions. Errors name the original."""
    parts = [path, *companions(path)]
    if not any(map(is_gzipped, parts)):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            limit = formats.size_limit(part)
            try:
                with gzip.open(part) if is_gzipped(part) else part.open("rb") as source:
                    copy(source, Path(folder, plain(part).name), limit, too_large(part, limit))
            except FileExistsError:
                continue
            except FAULTS:
                raise InputError(
                    f"{part}: not a gzip file, or a damaged one. Pack it again."
                ) from None
        try:
            yield Path(folder, plain(path).name)
        except InputError as error:
            error.args = (restored(str(error), Path(folder, plain(path).name), path),)
            raise


def restored(message: str, unpacked: Path, original: Path) -> str:
    if unpacked == original:
        return message
    message = message.replace(str(unpacked), str(original))
    return message.replace(str(unpacked.parent), str(original.parent))


def parts_of(entry: zipfile.ZipInfo) -> list[str]:
    """Return an entry's path. It cannot lead out of the folder, as no part is empty or dots."""
    name = entry.filename
    if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without the flag that says so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return [part for part in re.split(r"[/\\]", name) if part.strip(".")]


def unzip(path: Path, folder: Path) -> bool:
    """Unpack a zip of shape files, less a folder that holds them all. False for any other zip."""
    try:
        archive = zipfile.ZipFile(path)
    except (*FAULTS, OSError, ValueError, NotImplementedError):
        return False  # The reader of ImageJ's zips says what is wrong with it.
    with archive:
        entries = [
            (entry, parts)
            for entry in archive.infolist()
            if (parts := parts_of(entry)) and not entry.is_dir()
            if not any(part.startswith(".") or part == "__MACOSX" for part in parts)
            if not STRAY.fullmatch(parts[-1])
        ]
        names = [Path(parts[-1]) for _, parts in entries]
        if any(name.suffix.lower() == ".roi" for name in names):
            names = [name for name in names if name.suffix.lower() not in OPENED]
        if not any(is_readable(name) and name.suffix.lower() != ".roi" for name in names):
            return False
        refusal = too_large(path, LARGEST_FILE)
        if len(entries) > MOST_ENTRIES or sum(e.file_size for e, _ in entries) > LARGEST_FILE:
            raise refusal
        is_wrapped = (
            len({(parts[0], len(parts) > 1) for _, parts in entries}) == 1 < len(entries[0][1])
        )
        room = LARGEST_FILE
        for entry, parts in entries:
            try:
                with archive.open(entry) as source:
                    room = copy(source, folder.joinpath(*parts[is_wrapped:]), room, refusal)
            except (*FAULTS, RuntimeError, OSError) as error:
                fault = getattr(error, "strerror", None) or error
                cause = "it needs a password" if entry.flag_bits & 1 else fault
                raise InputError(
                    f"{path}, entry {entry.filename!r}: cannot be unpacked ({cause}). "
                    "Unpack the zip yourself."
                ) from None
    return True
