"""From one file to its shapes, upright and built as the settings say."""

import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from hourglass.base.sequences import batched
from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.archives import gunzipped, restored
from hourglass.readers.formats import Reading, is_in_3d
from hourglass.readers.frames import Axes
from hourglass.readers.in_3d import chosen_pieces
from hourglass.readers.lonlat import are_degrees, projected
from hourglass.readers.names import Origin
from hourglass.readers.objects import in_reading_order, pieces_of
from hourglass.readers.parsing.gc_pause import collector_paused
from hourglass.readers.specimens.footprints import LARGEST, footprints_of, marks_among
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import build, check_size
from hourglass.shapes.building.drawing import Drawing, Role, Spot, circle
from hourglass.shapes.bundle import VERTICES_IN_A_GROUP
from hourglass.shapes.complex import Complex, with_vertices
from hourglass.shapes.shape import Shape, named

MARKS = "mark(s) inside other objects"
Entry = tuple[Path, Path]  # a file, and its path within the input
Reader = Callable[[Settings], Reading]


@dataclass
class Collection:
    """``origins[i]`` is where ``shapes[i]`` was found, and ``rows[i]`` its row of a sample sheet.

    Problems and notes are single lines. So are `joins`, which say how each sample sheet was used,
    and `library_notes`, which are only for a caller who gets nothing of a sheet but the labels.
    `left_out` says what each object is that became no shape. `unused` files gave none.
    `footprints` last until the census, and `rows` are made after it.
    """

    shapes: list[Shape] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    joins: list[str] = field(default_factory=list)
    library_notes: list[str] = field(default_factory=list)
    footprints: list[Geometry | Complex] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    textured: list[Path] = field(default_factory=list)  # meshes whose pictures may lie beside them

    def keep(self, flags: list[bool]) -> None:
        for name in ("shapes", "origins", "footprints"):
            setattr(self, name, list(compress(getattr(self, name), flags)))

    def extend(self, other: "Collection") -> None:
        for name, items in vars(other).items():
            getattr(self, name).extend(items)

    def require_usable(self, settings: Settings) -> None:
        if not self.shapes or (self.problems and not settings.skip_invalid):
            raise InputError("\n".join(self.problems or self.notes))


Outcome = Collection | InputError


def attempt(settings: Settings, entry: Entry, read: Reader | None = None) -> Outcome:
    """`read` is for what is no single file, such as a folder of slices."""
    file, relative = entry
    try:
        # Python holds the undecodable bytes of a name as surrogates, which no table can store.
        if not is_unicode(str(relative)):
            raise InputError(f"{file}: the name is not valid Unicode. Rename it or its folder.")
        with collector_paused():
            reading = read(settings) if read else reading_of(file, settings)
            return collection_of(reading, file, relative, settings)
    except OSError as error:
        return InputError(f"{file}: cannot read the file: {error.strerror or error}.")
    except InputError as error:
        return error


def reading_of(file: Path, settings: Settings) -> Reading:
    if not file.is_file():
        raise InputError(f"{file}: a broken link, or not an ordinary file. Repair or remove it.")
    with gunzipped(file) as unpacked:
        reading = formats.read_file(unpacked, settings)
    reading.problems = [restored(line, unpacked, file) for line in reading.problems]
    reading.notes = [restored(line, unpacked, file) for line in reading.notes]
    return reading


class Found(NamedTuple):
    shape: Shape
    origin: Origin
    # What it covers: a planar drawing in the file's own coordinates, or the 3D shape itself.
    covered: Drawing | Complex


def collection_of(reading: Reading, file: Path, relative: Path, settings: Settings) -> Collection:
    draw_circles(file, reading)
    notes = reading.notes
    collection = Collection(problems=reading.problems, notes=notes, left_out=reading.left_out)
    if reading.is_textured:
        collection.textured.append(file)
    coming = found_in(reading, file, relative, settings)
    for some in batched(coming, lambda found: len(found.shape.vertices), VERTICES_IN_A_GROUP):
        shapes, origins, covered = zip(*some, strict=True)
        planar = iter(footprints_of([own for own in covered if isinstance(own, Drawing)]))
        collection.shapes += shapes
        collection.origins += origins
        collection.footprints += [next(planar) if isinstance(c, Drawing) else c for c in covered]
    alone = len(collection.shapes) == 1 and not collection.problems
    spotted = zip(collection.origins, spots_of(collection.footprints), strict=False)
    collection.origins = [o._replace(alone=alone, spot=o.spot or spot) for o, spot in spotted]
    if marks := collection.left_out.count(MARKS):
        notes.append(f"{file}: left out {marks} {MARKS}. Set objects to all to keep them.")
    return collection


def found_in(reading: Reading, file: Path, relative: Path, settings: Settings) -> Iterator[Found]:
    """Build the drawings. Those that cannot be built are added to the reading's problems."""
    is_to_project = is_map_to_project(file, reading, settings.lonlat)
    scale = reading.scale or ((1.0, "m") if is_to_project else None)
    parent = relative.parent
    folder = parent.as_posix() if parent.parts else None
    # Each drawing is let go once it is built, so that a large file is not held twice.
    waiting = reading.drawings
    waiting.reverse()
    count = len(waiting)
    for number in range(1, count + 1):
        drawing = waiting.pop()
        shapes: list[tuple[Complex, Drawing | Complex]]
        try:
            if drawing.graph and is_in_3d(drawing):
                # A volume's pieces were chosen among its voxels.
                choice = "all" if drawing.role is Role.TRACED else settings.components
                pieces = chosen_pieces(file, drawing.graph, choice, reading.notes)
                shapes = [(own, own) for own in pieces]
            else:
                shapes = [*shapes_of(drawing, reading, settings, is_to_project)]
        except InputError as error:
            reading.problems.append(f"{file}{drawing.place and ', '}{drawing.place}: {error}.")
            continue
        image, image_path = image_of(drawing.image, parent)
        stem = drawing.id or (str(number) if count > 1 else "")
        for part, (shape, covered) in enumerate(shapes, 1):
            origin = Origin(
                file,
                relative,
                id=f"{stem}{stem and '-'}{part}" if len(shapes) > 1 else drawing.id,
                number=number,
                alone=False,
                image=image,
                y_axis=reading.y_axis,
                image_path=image_path,
                image_id=reading.image_ids.get(drawing.place),
                role=Role.POINTS if drawing.is_points and settings.table.closed else drawing.role,
                scale=scale,
                spot=drawing.spot,
            )
            yield Found(named(shape, "", drawing.label or folder), origin, covered)


def image_of(written: str | None, folder: Path) -> tuple[str | None, str | None]:
    """Return the name and the path of a photograph.

    An annotation file names it from its own folder, or by a full path.
    """
    if not written or not (image := PureWindowsPath(written)).name:
        return None, None
    start = "" if image.anchor else folder.as_posix()
    return image.name, posixpath.normpath(posixpath.join(start, image.as_posix()))


def shapes_of(
    drawing: Drawing, reading: Reading, settings: Settings, is_to_project: bool
) -> list[tuple[Complex, Drawing]]:
    """Return one shape, or with `components: each` one for each object. Each has its drawing."""
    lines = [*drawing.paths, *(ring for area in drawing.areas for ring in area)]
    check_size(sum(map(len, lines)) + (len(drawing.graph.vertices) if drawing.graph else 0))
    if not is_unicode(f"{drawing.id}{drawing.label}{drawing.image}"):
        raise InputError("its id or label is not valid Unicode")
    is_each = settings.components == "each"
    components = "all" if is_each else settings.components
    built = partial(
        build, region=settings.region, crossings=settings.crossings, components=components
    )
    shapes = {}
    for piece, shape in pieces_of(drawing, built) if is_each else [(drawing, built(drawing))]:
        # Footprints are in the file's own coordinates, in which a mask and its ROIs coincide.
        if reading.y_axis == "flipped":
            piece = piece.mapped(Axes.along([1, -1], [0, reading.top]))
        shapes[upright(shape, reading, settings)] = piece
    order = list(shapes)
    if order[1:]:
        if settings.objects != "all":
            order = list(compress(order, ~marks_among(footprints_of([*shapes.values()]))))
        reading.left_out += [MARKS] * (len(shapes) - len(order))
        order = in_reading_order(order)
    drawings = [shapes[shape] for shape in order]
    if is_to_project:
        order = [built(projected(each, reading.pixel)) for each in drawings]
    return list(zip(order, drawings, strict=True))


def spots_of(covered: list[Any]) -> Iterator[Spot]:
    """Take the footprints of one file. A centroid is that of the area, or else of the vertices."""
    regions = [None if isinstance(own, Complex) else own for own in covered]
    low, high = np.hsplit(shapely.bounds(regions), 2)
    reaches = (high - low).max(axis=1) / 2
    areas = [own if reach < LARGEST else None for own, reach in zip(regions, reaches, strict=True)]
    centres, sizes = shapely.bounds(shapely.centroid(areas))[:, :2], shapely.area(areas)
    for own, centre, reach, size in zip(covered, centres, reaches, sizes, strict=True):
        if not size > 0:
            points = own.vertices if isinstance(own, Complex) else shapely.get_coordinates(own)[:-1]
            centre, reach = (points / len(points)).sum(axis=0), np.ptp(points, axis=0).max() / 2
        yield Spot(tuple(map(float, centre)), float(reach))


def upright(shape: Complex, reading: Reading, settings: Settings) -> Complex:
    """Return the shape with y pointing up, and in the same unit as x."""
    chosen = reading.y_axis if settings.y_axis == "auto" else settings.y_axis
    factor = -1.0 if chosen == "down" and reading.y_axis != "flipped" else 1.0
    if reading.pixel:
        width, height = reading.pixel.sides
        factor *= height / width
    if factor == 1:
        return shape
    return with_vertices(shape, shape.vertices * [1, factor] + 0.0)  # No zero is negative.


def is_map_to_project(file: Path, reading: Reading, choice: str) -> bool:
    """Also add the warning, where the setting leaves it open."""
    is_degrees = reading.coordinates == "degrees"
    # Some programs put pixels into a format whose default is degrees.
    if is_degrees and not reading.pixel:
        is_degrees = all(are_degrees(drawing.points()) for drawing in reading.drawings)
    if choice == "auto" and is_degrees:
        reading.notes.append(
            f"{file}: the coordinates seem to be longitude and latitude, which stretch shapes far "
            "from the equator. Set lonlat to project for true shapes, or to planar to keep them."
        )
    is_planar = reading.coordinates == "planar" or reading.y_axis in ("down", "flipped")
    if choice == "project" and is_planar and not is_degrees:
        reading.notes.append(f"{file}: lonlat=project does not apply, as it is planar already.")
        return False
    return choice == "project"


def draw_circles(file: Path, reading: Reading) -> None:
    """On a map, a radius is in metres or in pixels of the screen, so those points stay points."""
    points = [d for d in reading.drawings if d.radius and d.is_points]
    if points and reading.coordinates == "degrees":
        reading.notes.append(f"{file}: ignored the radius of {len(points)} point(s) on a map.")
    elif points:
        for drawing in points:
            drawing.areas = [[circle(path[0], drawing.radius or 0)] for path in drawing.paths]
            drawing.paths = []
        reading.notes.append(
            f"{file}: read {len(points)} point(s) with a radius as circles, which differ only in "
            "size. Export the outlines to compare their shapes."
        )


def is_unicode(text: str) -> bool:
    return text.isascii() or not any("\ud800" <= letter <= "\udfff" for letter in text)
