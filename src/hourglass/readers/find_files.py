"""Find the shape files of a file, folder or glob. Standard library only, for the Snakefile."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hourglass.base.result_folder import is_result_file
from hourglass.errors import InputError
from hourglass.readers.formats import READERS, companions, is_readable, why_unread
from hourglass.settings.types import Settings

# Only documents match, so that license_plate.csv and readme.png are still shapes.
STRAY = re.compile(
    r"(read_?me([-_. ].*)?|licen[cs]e|copying|notice|citation|changelog|authors|notes)\.txt"
    r"|read_?me|licen[cs]e|copying|notice|.*\.(md|rst|cff)|thumbs\.db|desktop\.ini|~\$.*",
    re.IGNORECASE,
)
EXTENSIONS = " ".join(READERS)


class Listing(NamedTuple):
    root: Path  # labels, and names that would clash, are relative to this folder
    files: list[Path]
    unread: list[Path]  # neither strays nor in a format that has a reader


def list_files(source: str | Path) -> list[Path]:
    """Return the shape files of a file, a folder (with its subfolders) or a glob.

    The order is natural: ``leaf2`` comes before ``leaf10``. Hidden files, strays and a run's
    results are left out. Raises ``InputError`` if that leaves nothing.
    """
    return survey(source).files


def input_files(settings: Settings) -> list[Path]:
    """Return every file whose content can affect what a data set's settings read."""
    listed = (file for source in settings.sources for file in list_files(source))
    files = [part for file in listed for part in (file, *companions(file))]
    if sheet := settings.labels.sheet:
        files.append(Path(sheet).expanduser())
    return [file for file in files if file.is_file()]


def survey(source: str | Path) -> Listing:
    """Return what ``list_files`` finds, with where it looked and what it cannot read."""
    if not str(source):
        raise InputError("the input path is empty. Give a file, a folder or a glob.")
    path = Path(source)
    if not os.path.lexists(path):
        path = Path(os.path.expanduser(path))
    if os.path.isdir(path):
        root, found = path, set(walk(path))
    elif os.path.exists(path):
        root, found = path.parent, {path}
    elif re.search(r"[*?[]", str(path)):
        root = next(filter(os.path.isdir, path.parents), Path())
        found = set(expand(root, str(path.relative_to(root))))
        if not found:
            raise InputError(f"{source}: no such path, and no shape files match it as a pattern.")
    else:
        raise InputError(f"{source}: no such file or folder. Check the path.")

    found -= {part for file in found for part in companions(file)}
    ordered = sorted(found, key=natural_key)
    files = [file for file in ordered if is_readable(file)]
    if not files:
        if found == {path}:
            cause = "not a kind of file that can be read"
        elif found:
            cause = f"no shape files here, only others such as {ordered[0].name}"
        else:
            cause = "the folder is empty of shape files"
        if known := next(filter(why_unread, ordered), None):
            raise InputError(f"{known}: {why_unread(known)}")
        raise InputError(f"{source}: {cause}. Shape files end in one of: {EXTENSIONS}")
    return Listing(root, files, [file for file in ordered if not is_readable(file)])


def walk(folder: Path, ancestors: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Yield the files under a folder, following links except those that lead in a circle."""
    real = folder.resolve()
    if real in ancestors:
        return
    try:
        entries = list(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot list the folder: {error.strerror}.") from None
    for entry in entries:
        yield from visit(entry, ancestors | {real})


def visit(entry: Path, ancestors: frozenset[Path] = frozenset()) -> Iterator[Path]:
    if os.path.isdir(entry):
        if not is_left_out(entry):
            yield from walk(entry, ancestors)
    elif not entry.name.startswith(".") and not (
        STRAY.fullmatch(entry.name) or is_result_file(entry)
    ):
        yield entry


def expand(root: Path, pattern: str) -> Iterator[Path]:
    for match in map(Path, glob.glob(pattern, root_dir=root, recursive=True)):
        if not any(is_left_out(root / folder) for folder in match.parents[:-1]):
            yield from visit(root / match)


def is_left_out(folder: Path) -> bool:
    hidden = folder.name.startswith(".") and folder.name != ".."
    return hidden or folder.name == "__MACOSX"


def natural_key(path: Path) -> tuple[list[list[str | int]], str]:
    """Order by text without case and by the value of numbers; the exact spelling breaks ties."""
    pieces = [re.split(r"([0-9]+)", part.casefold()) for part in path.parts]
    return [[int(p) if i % 2 else p for i, p in enumerate(part)] for part in pieces], str(path)
