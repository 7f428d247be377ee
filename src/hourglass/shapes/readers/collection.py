"""Read every shape of a file, folder or glob, and give each its name and label."""

from __future__ import annotations

import warnings
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from hourglass.errors import InputError
from hourglass.shapes.readers.formats import Reading, read_file
from hourglass.shapes.readers.listing import survey
from hourglass.shapes.readers.rows import NoCoordinates
from hourglass.shapes.shape import Shape, replace

NOTES_IN_A_WARNING = 10


@dataclass
class Collection:
    """``files[i]`` holds ``shapes[i]``. Each problem is one line, for a file that gave no shape."""

    shapes: list[Shape] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_shapes(path: str | Path) -> list[Shape]:
    """Read the shapes of a file, a folder (with its subfolders) or a glob, in natural order.

    A shape's name is its file's stem and its label is its subfolder, if any. Raises
    ``ValueError`` with a line for each bad file. Whatever was left out, such as the smaller
    components of a mask, is reported in one warning.
    """
    collection = read_collection(path)
    if collection.problems:
        raise InputError("\n".join(collection.problems))
    if collection.notes:
        lines = collection.notes[:NOTES_IN_A_WARNING]
        if more := len(collection.notes) - len(lines):
            lines.append(f"... and {more} more.")
        warnings.warn("\n".join(lines), stacklevel=2)
    return collection.shapes


def read_collection(source: str | Path) -> Collection:
    """Read what can be read and list the rest. Raises ``InputError`` only if there is no file."""
    root, files, unread = survey(source)
    relative = [file.relative_to(root) for file in files]
    collection = Collection()
    for file, place, name in zip(files, relative, distinct_names(relative), strict=True):
        try:
            reading = read_checked(file, place)
        except InputError as error:
            if isinstance(error, NoCoordinates) and error.lists(set(files) - {file}):
                collection.notes.append(f"{file}: left out, as a sample sheet.")
            else:
                collection.problems.append(one_line(str(error)))
            continue
        label = place.parent.as_posix() if place.parent.parts else None
        for shape in reading.shapes:
            collection.shapes.append(replace(shape, name=name, label=label))
            collection.files.append(file)
        collection.notes.extend(map(one_line, reading.notes))
    if unread:
        others = f" and {len(unread) - 1} more" if len(unread) > 1 else ""
        collection.notes.append(one_line(f"{unread[0]}{others}: left out, not a known format."))
    return collection


def read_checked(file: Path, place: Path) -> Reading:
    # Python holds the undecodable bytes of a file name as surrogates, which no table can store.
    if any("\ud800" <= letter <= "\udfff" for letter in str(place)):
        raise InputError(f"{file}: the name is not valid Unicode. Rename the file or its folder.")
    if not file.is_file():
        raise InputError(f"{file}: a broken link, or not an ordinary file. Repair or remove it.")
    try:
        return read_file(file)
    except OSError as error:
        raise InputError(f"{file}: cannot read the file: {error.strerror or error}.") from None


def distinct_names(paths: list[Path]) -> list[str]:
    """Return the stems, with the folder and then the extension added where they would clash."""
    names = [path.stem for path in paths]
    # The last spelling is unique to its path, so this ends.
    spellings = [[path.as_posix(), path.with_suffix("").as_posix()] for path in paths]
    while len(uses := Counter(names)) < len(names):
        for index, name in enumerate(names):
            if uses[name] > 1 and spellings[index]:
                names[index] = spellings[index].pop()
    return names


def one_line(message: str) -> str:
    return " ".join(message.splitlines()).encode(errors="backslashreplace").decode()
