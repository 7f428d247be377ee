"""From one file to its shapes, upright and built as the settings say."""

from __future__ import annotations

import math
import posixpath
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import numpy as np

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.archives import gunzipped, restored
from hourglass.readers.names import Origin
from hourglass.setting_types import Settings
from hourglass.shapes.build import build, check_size
from hourglass.shapes.complex import Complex, replace
from hourglass.shapes.drawing import Drawing
from hourglass.shapes.graphs import component_of_each_vertex, restricted
from hourglass.shapes.shape import Shape, named
from hourglass.shapes.ties import TIE

MOST_OBJECTS = 10_000  # in one drawing


@dataclass
class Collection:
    """``origins[i]`` is where ``shapes[i]`` was found, and ``rows[i]`` its row of a sample sheet.

    Problems and notes are single lines. So are `joins`, which say how each sample sheet was used,
    and `library_notes`, which are only for a caller who gets nothing of a sheet but the labels.
    """

    shapes: list[Shape] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    joins: list[str] = field(default_factory=list)
    library_notes: list[str] = field(default_factory=list)

    def extend(self, other: Collection) -> None:
        for name, items in vars(other).items():
            getattr(self, name).extend(items)

    def require_usable(self, settings: Settings) -> None:
        if not self.shapes or (self.problems and not settings.skip_invalid):
            raise InputError("\n".join(self.problems or self.notes))


def attempt(settings: Settings, entry: tuple[Path, Path]) -> Collection | InputError:
    try:
        return read_one(*entry, settings)
    except InputError as error:
        return error


def read_one(file: Path, relative: Path, settings: Settings) -> Collection:
    # Python holds the undecodable bytes of a file name as surrogates, which no table can store.
    if not is_unicode(str(relative)):
        raise InputError(f"{file}: the name is not valid Unicode. Rename the file or its folder.")
    if not file.is_file():
        raise InputError(f"{file}: a broken link, or not an ordinary file. Repair or remove it.")
    try:
        with gunzipped(file) as unpacked:
            reading = formats.read_file(unpacked, settings)
    except OSError as error:
        raise InputError(f"{file}: cannot read the file: {error.strerror or error}.") from None
    problems, notes = (
        [restored(line, unpacked, file) for line in lines]
        for lines in (reading.problems, reading.notes)
    )
    found, made = Collection(problems=problems, notes=notes), []
    chosen = reading.y_axis if settings.y_axis == "auto" else settings.y_axis
    is_down = chosen == "down" and reading.y_axis != "flipped"
    for number, drawing in enumerate(reading.drawings, 1):
        try:
            shapes = shapes_of(drawing, settings, is_down)
        except InputError as error:
            found.problems.append(f"{file}{drawing.place and ', '}{drawing.place}: {error}.")
            continue
        stem = drawing.id or (str(number) if reading.drawings[1:] else "")
        for part, shape in enumerate(shapes, 1):
            own = f"{stem}{stem and '-'}{part}" if shapes[1:] else drawing.id
            made.append((shape, drawing, own, number))
    alone = len(made) + len(found.problems) == 1
    folder = relative.parent.as_posix() if relative.parent.parts else None
    for shape, drawing, own, number in made:
        image = PureWindowsPath(drawing.image or "")
        origin = Origin(
            file,
            relative,
            own,
            number,
            alone,
            image.name or None,
            reading.y_axis,
            image_path=path_from(relative.parent, image) if image.name else None,
            image_id=reading.image_ids.get(drawing.place),
        )
        found.shapes.append(named(shape, "", drawing.label or folder))
        found.rows.append({})
        found.origins.append(origin)
    return found


def path_from(folder: Path, image: PureWindowsPath) -> str:
    """An annotation file names its photograph from its own folder, or by a full path."""
    start = "" if image.anchor else folder.as_posix()
    return posixpath.normpath(posixpath.join(start, image.as_posix()))


def shapes_of(drawing: Drawing, settings: Settings, is_down: bool) -> list[Complex]:
    """Return one shape, or with `components: each` one for each object."""
    lines = [*drawing.paths, *(ring for area in drawing.areas for ring in area)]
    check_size(sum(map(len, lines)) + (len(drawing.graph.vertices) if drawing.graph else 0))
    if not is_unicode(f"{drawing.id}{drawing.label}{drawing.image}"):
        raise InputError("its id or label is not valid Unicode")
    choices = {
        "region": settings.region,
        "crossings": settings.crossings,
        "components": settings.components,
    }
    if choices["components"] != "each":
        shapes = [build(drawing, **choices)]
    else:
        choices["components"] = "all"
        shapes = [build(Drawing([area]), **choices) for area in drawing.areas]
        if drawing.paths or drawing.graph or not shapes:
            rest = build(Drawing(paths=drawing.paths, graph=drawing.graph), **choices)
            part_of = component_of_each_vertex(rest)
            if part_of.max() >= MOST_OBJECTS:
                raise InputError(f"more than the limit of {MOST_OBJECTS:,} objects. Split it")
            shapes += [restricted(rest, part_of == part) for part in range(part_of.max() + 1)]
    if is_down:
        shapes = [replace(shape, vertices=shape.vertices * [1, -1] + 0.0) for shape in shapes]
    return in_reading_order(shapes) if shapes[1:] else shapes


def in_reading_order(shapes: list[Complex]) -> list[Complex]:
    """A row is the highest shape that is left, and those whose middles are level with it.

    Places that differ only by rounding are equal. Of shapes with one middle, the larger is first.
    """
    corners = np.array([(s.vertices.min(axis=0), s.vertices.max(axis=0)) for s in shapes])
    corners -= corners.min(axis=(0, 1))
    # Whole steps of a power of two keep the middles of pixel outlines exact.
    step = math.ldexp(1, math.frexp(TIE * corners.max())[1])
    low = np.rint(corners[:, 0] / step)
    middle = np.rint(corners.mean(axis=1) / step)
    rows = np.zeros(len(shapes))
    row = 0
    floor = np.inf
    for i in np.lexsort((low[:, 1], -middle[:, 1])):
        if middle[i, 1] < floor:
            row += 1
            floor = low[i, 1]
        rows[i] = row
    return [shapes[i] for i in np.lexsort((low.sum(axis=1), -middle[:, 1], middle[:, 0], rows))]


def is_unicode(text: str) -> bool:
    return not any("\ud800" <= letter <= "\udfff" for letter in text)
