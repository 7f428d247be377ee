"""Read every shape of a file, folder or glob, and give each its name and label."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.labels import Labels, SampleSheet, from_pattern
from hourglass.readers.listing import survey
from hourglass.readers.names import Origin, distinct_names
from hourglass.settings import Settings, reading_settings
from hourglass.shapes.build import build, check_size
from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Drawing
from hourglass.shapes.shape import Shape, named

NOTES_IN_A_WARNING = 10


@dataclass
class Collection:
    """``origins[i]`` is where ``shapes[i]`` was found, and ``rows[i]`` its row of a sample sheet.

    Problems and notes are single lines.
    """

    shapes: list[Shape] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def extend(self, other: Collection) -> None:
        for name, items in vars(other).items():
            getattr(self, name).extend(items)

    def require_usable(self, settings: Settings) -> None:
        if not self.shapes or (self.problems and not settings["skip_invalid"]):
            raise InputError("\n".join(self.problems or self.notes))


def read_shapes(path: str | Path, **settings: Any) -> list[Shape]:
    """Read shapes from files, in the natural order of their paths.

    Bad files raise ``ValueError``, with a line for each. Whatever was left out, such as the smaller
    components of a mask, is reported in one warning.

    Parameters
    ----------
    path : str or Path
        A file, a folder with its subfolders, or a glob.
    **settings
        The reading settings of config.yaml, such as ``region="filled"`` or
        ``table={"closed": False}``.

    Returns
    -------
    list of Shape
        Each with its name and label, neither centred nor scaled.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("oak.csv").write_text("x,y\\n0,0\\n4,0\\n0,3\\n")
    >>> hg.read_shapes("oak.csv", table={"closed": False})
    [<Shape 'oak': 3 vertices, 2 edges>]
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected one file, folder or glob, not a {type(path).__name__}")
    return usable_shapes(path, reading_settings(**settings))


def usable_shapes(source: str | Path, settings: Settings) -> list[Shape]:
    collection = read_collection(source, settings)
    collection.require_usable(settings)
    if notes := [f"skipped {problem}" for problem in collection.problems] + collection.notes:
        more = [f"... and {len(notes) - NOTES_IN_A_WARNING} more."] * (
            len(notes) > NOTES_IN_A_WARNING
        )
        warnings.warn("\n".join(notes[:NOTES_IN_A_WARNING] + more), stacklevel=3)
    return collection.shapes


def read_collection(
    source: str | Path, settings: Settings, mapper: Callable[..., Any] = map
) -> Collection:
    """Read what can be read and list the rest. `mapper` may spread the files over processes."""
    root, files, unread = survey(source)
    chosen_sheet = Path(settings["labels"]["sheet"] or "").expanduser().resolve()
    found = Collection()
    tables: dict[Path, str] = {}
    files = [f for f in files if not (settings["labels"]["sheet"] and f.resolve() == chosen_sheet)]
    for file, result in zip(files, mapper(partial(attempt, root, settings), files), strict=True):
        if isinstance(result, Collection):
            found.extend(result)
        elif isinstance(result, formats.NoCoordinates):
            tables[file] = str(result)
        elif isinstance(result, formats.NotAShapeFile):
            found.notes.append(f"{result} Left out." if len(files) > 1 else str(result))
        else:
            found.problems.append(str(result))

    names = distinct_names(found.origins)
    labels = find_labels(found, names, tables, settings)
    found.shapes = [
        named(shape, name, labels.get(place, shape.label))
        for place, (shape, name) in enumerate(zip(found.shapes, names, strict=True))
    ]
    renamed = [n for n, o in zip(names, found.origins, strict=True) if n != o.spellings()[0]]
    if renamed:
        found.notes.append(
            f"{len(renamed)} shapes share names, and got longer ones such as {renamed[0]!r}."
        )
    if unread:
        others = f" and {len(unread) - 1} more" if len(unread) > 1 else ""
        found.notes.append(f"{unread[0]}{others}: left out, not a known format.")
    if not (found.shapes or found.problems or found.notes):
        found.problems.append(f"{source}: holds no shapes.")
    found.problems, found.notes = [*map(one_line, found.problems)], [*map(one_line, found.notes)]
    return found


def attempt(root: Path, settings: Settings, file: Path) -> Collection | InputError:
    try:
        return read_one(file, file.relative_to(root), settings)
    except InputError as error:
        return error


def read_one(file: Path, relative: Path, settings: Settings) -> Collection:
    # Python holds the undecodable bytes of a file name as surrogates, which no table can store.
    if not is_unicode(str(relative)):
        raise InputError(f"{file}: the name is not valid Unicode. Rename the file or its folder.")
    if not file.is_file():
        raise InputError(f"{file}: a broken link, or not an ordinary file. Repair or remove it.")
    try:
        reading = formats.read_file(file, settings)
    except OSError as error:
        raise InputError(f"{file}: cannot read the file: {error.strerror or error}.") from None
    found = Collection(problems=list(reading.problems), notes=reading.notes)
    alone = len(reading.drawings) + len(reading.problems) == 1
    folder = relative.parent.as_posix() if relative.parent.parts else None
    for number, drawing in enumerate(reading.drawings, 1):
        try:
            shape = shape_of(drawing, settings)
        except InputError as error:
            found.problems.append(f"{file}{drawing.place and ', '}{drawing.place}: {error}.")
            continue
        found.shapes.append(named(shape, "", drawing.label or folder))
        found.rows.append({})
        found.origins.append(Origin(file, relative, drawing.id, number, alone))
    return found


def shape_of(drawing: Drawing, settings: Settings) -> Complex:
    lines = [*drawing.paths, *(ring for area in drawing.areas for ring in area)]
    check_size(sum(map(len, lines)) + (len(drawing.graph.vertices) if drawing.graph else 0))
    if not is_unicode(f"{drawing.id}{drawing.label}"):
        raise InputError("its id or label is not valid Unicode")
    components = "all" if settings["components"] == "each" else settings["components"]
    return build(
        drawing, region=settings["region"], crossings=settings["crossings"], components=components
    )


def find_labels(
    found: Collection, names: list[str], tables: dict[Path, str], settings: Settings
) -> Labels:
    """Return the labels that take precedence over a file's own and its subfolder.

    Each of the tables without coordinates is either a sample sheet or a problem.
    """
    sheets, asked = [], settings["labels"]
    for file, problem in tables.items():
        try:
            sheet = SampleSheet(file, settings, names, found.origins)
        except InputError:
            sheet = None
        if sheet and sheet.describes_the_shapes():
            sheets.append(sheet)
        else:
            found.problems.append(problem)
    if not names or (found.problems and not settings["skip_invalid"]):
        return {}

    labels = from_pattern(asked["pattern"], names) if asked["pattern"] else {}
    source = "labels.pattern" if asked["pattern"] else None
    if asked["sheet"]:
        path = Path(asked["sheet"]).expanduser()
        if not path.is_file():
            raise InputError(f"{path}: no such sample sheet. Check labels.sheet.")
        try:
            labels |= taken(SampleSheet(path, settings, names, found.origins), found)
        except InputError as error:
            if not settings["reference"]:  # Of two sets, the sheet may well describe only one.
                raise
            found.notes.append(str(error))
        source = str(path)
    # Labels in order are never taken unasked: nothing would show that they are misaligned.
    elif len(sheets) == 1 and sheets[0].width > 1 and not source:
        try:
            labels, source = taken(sheets[0], found), str(sheets[0].path)
            found.notes.append(f"{sheets.pop().path}: took the labels from this sample sheet.")
        except InputError as error:
            if asked["column"] or asked["id"]:
                raise
            found.notes.append(str(error))
    elif asked["column"] or asked["id"]:
        found.notes.append("labels.column and labels.id did nothing: set labels.sheet too.")
    found.notes += [f"{s.path}: left out, as a sample sheet. labels.sheet uses it." for s in sheets]
    if (
        source
        and (labels or not any(found.rows))
        and (missing := [n for place, n in enumerate(names) if place not in labels])
    ):
        found.notes.append(
            f"{source}: no label for {len(missing)} shape(s), such as {missing[0]!r}."
        )
    return labels


def taken(sheet: SampleSheet, found: Collection) -> Labels:
    labels = sheet.labels(not found.problems, found.notes)
    for place, row in enumerate(found.rows):
        row |= {name: column.get(place, "") for name, column in sheet.values.items()}
    return labels


def is_unicode(text: str) -> bool:
    return not any("\ud800" <= letter <= "\udfff" for letter in text)


def one_line(message: str) -> str:
    return " ".join(message.splitlines()).encode(errors="backslashreplace").decode()
