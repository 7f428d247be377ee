"""Which of many shapes in one frame lie on, or inside, each other."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from hourglass.shapes.building.drawing import Drawing, Role
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Points
from hourglass.shapes.planar.arrangement import (
    Geometries,
    linear_rings,
    polygon_parts,
    simple_parts,
)
from hourglass.shapes.planar.crossings import check_rings
from hourglass.shapes.ties import TIE, winner

Pairs = NDArray[np.intp]  # (n, 2) places in a list of footprints
Flags = NDArray[np.bool_]

# Shares of the union. An outline through the centres of a small cell's edge pixels reaches this.
SAME = 0.7
# Shares of the smaller shape.
INSIDE = 0.9
OVERLAPPING = 0.3
# Beyond this many a shape, the shapes are a heap. The limit keeps the work linear.
MOST_NEIGHBOURS = 40
BATCH = 64
# Repairing a scribble takes quadratic time.
MOST_REPAIRED = 1000  # vertices
LARGEST = 1e100  # GEOS multiplies coordinates.


class Overlaps(NamedTuple):
    """Each pair has the smaller shape first. Of two equal ones, that is the later."""

    same: Pairs
    inside: Pairs
    partial: int  # how many other pairs overlap much


def at_least(values: ArrayLike, limits: ArrayLike) -> Flags:
    return np.asarray(values) >= np.asarray(limits) * (1 - TIE)


def footprint(drawing: Drawing) -> shapely.Geometry:
    """Return the drawing's areas, or else a line through its vertices. It may be invalid."""
    # Whether an image's holes are traced depends on the settings, and the count must not.
    has_holes = drawing.role is not Role.TRACED
    polygons = [
        shapely.Polygon(outer, [hole for hole in holes if len(hole) > 3])
        if holes and has_holes
        else shapely.polygons(outer)
        for outer, *holes in drawing.areas
        if len(outer) > 2
    ]
    if polygons:
        return shapely.MultiPolygon(polygons) if polygons[1:] else polygons[0]
    points = drawing.points()
    return shapely.linestrings(np.concatenate([points, points[-1:]]))


def footprints_of(drawings: Sequence[Drawing]) -> list[shapely.Geometry]:
    """Return each one's `footprint`. GEOS makes those of plain outlines in one call."""
    rings = {
        k: drawing.areas[0][0]
        for k, drawing in enumerate(drawings)
        if len(drawing.areas) == 1 and len(drawing.areas[0]) == 1 and len(drawing.areas[0][0]) > 3
    }
    polygons = shapely.polygons(linear_rings(Bundle.of_points([*rings.values()]))) if rings else []
    plain = dict(zip(rings, polygons, strict=True))
    return [plain[k] if k in plain else footprint(drawing) for k, drawing in enumerate(drawings)]


def repaired(footprints: Sequence[shapely.Geometry]) -> Geometries:
    """Return valid geometries. What cannot be repaired cheaply is empty, and so meets nothing."""
    found = np.array(footprints, dtype=object)
    found[np.abs(shapely.bounds(found)).max(axis=1) > LARGEST] = shapely.Point()
    invalid = ~shapely.is_valid(found)
    found[invalid & (shapely.get_num_coordinates(found) > MOST_REPAIRED)] = shapely.Point()
    found[invalid] = shapely.make_valid(found[invalid], method="structure")
    return found


def is_heap(footprints: Sequence[shapely.Geometry]) -> bool:
    """Tell whether most shapes lie around one point, as centred outlines do."""
    boxes = shapely.bounds(footprints)
    low, high = boxes[:, :2], boxes[:, 2:]
    middle = np.median(low / 2 + high / 2, axis=0)
    slack = TIE * (high - low)
    around = ((low - slack <= middle) & (middle <= high + slack)).all(axis=1)
    return bool(4 * around.sum() >= 3 * len(boxes))


def neighbours(regions: Geometries, split: int | None) -> Pairs | None:
    """Return the pairs whose boxes meet, lower place first, or None if they are too many."""
    asking = regions[:split]
    tree = shapely.STRtree(regions[split:])
    found, room = [], MOST_NEIGHBOURS * len(regions)
    for start in range(0, len(asking), BATCH):
        pairs = tree.query(asking[start : start + BATCH]).T + np.array([start, split or 0])
        found.append(pairs[pairs[:, 0] < pairs[:, 1]])
        room -= len(found[-1])
        if room < 0:
            return None
    return np.concatenate(found)


def overlaps(footprints: Sequence[shapely.Geometry], split: int | None = None) -> Overlaps:
    """Compare all with all, or those before `split` with the rest. A large heap gives no pairs."""
    regions = repaired(footprints)
    pairs = neighbours(regions, split)
    if pairs is None:
        none = np.empty((0, 2), np.intp)
        return Overlaps(none, none, MOST_NEIGHBOURS * len(regions))
    areas = shapely.area(regions)
    is_reversed = at_least(areas[pairs[:, 0]], areas[pairs[:, 1]])
    pairs[is_reversed] = pairs[is_reversed, ::-1]

    # Neighbours in a tissue only touch, which their boxes are mostly enough to show.
    boxes = shapely.bounds(regions)[pairs]
    common = (boxes[:, :, 2:].min(axis=1) - boxes[:, :, :2].max(axis=1)).prod(axis=1)
    pairs = pairs[at_least(common, OVERLAPPING * areas[pairs[:, 0]]) & (areas[pairs[:, 1]] > 0)]
    small, large = regions[pairs].T
    small_area, large_area = areas[pairs].T

    # A long outline around many cells is cheap to ask once it is prepared, but dear to intersect.
    shapely.prepare(large)
    covered = shapely.covers(large, small)
    crossing = ~covered & shapely.intersects(large, small)
    shapely.destroy_prepared(large)
    shared = np.where(covered, small_area, 0.0)
    shared[crossing] = shapely.area(shapely.intersection(small[crossing], large[crossing]))

    is_solid = small_area > 0
    same = at_least(shared, SAME * (small_area + large_area - shared))
    inside = ~same & (covered | (is_solid & at_least(shared, INSIDE * small_area)))
    partial = ~same & ~inside & is_solid & at_least(shared, OVERLAPPING * small_area)
    return Overlaps(pairs[same], pairs[inside], int(partial.sum()))


def tidy_overlaps(footprints: Sequence[shapely.Geometry], is_picture: bool) -> Overlaps | None:
    """Return None for unrelated shapes in one frame, which overlap by chance and so mostly in part.

    `is_picture` says that the shapes are known to lie where they lay in one picture.
    """
    if len(footprints) < 2 or (not is_picture and is_heap(footprints)):
        return None
    found = overlaps(footprints)
    # Among a few unrelated shapes, one often lies inside another by chance.
    if not is_picture and len(footprints) < 10 and len(found.inside) == 1:
        found = found._replace(inside=found.inside[:0])
    most_partial = (len(footprints) + 2 * len(found.same) + 2 * len(found.inside)) / 20
    return found if is_picture or at_least(most_partial, found.partial) else None


def further_planes(footprints: Sequence[shapely.Geometry], ids: Sequence[str | None]) -> list[int]:
    """Return the places of all but the largest, or else the first, section of each id."""
    sections = defaultdict(list)
    for place, name in enumerate(ids):
        sections[name or place].append(place)
    areas = shapely.area(footprints)
    further, largest = [], []
    for places in sections.values():
        if places[1:]:
            best = places.pop(winner([areas[places]]))
            further += places
            largest += [best] * len(places)
    boxes = shapely.envelope(footprints)
    # Ids that start again in each plane belong to objects in different places.
    meeting = shapely.intersects(boxes[further], boxes[largest])
    return further if 2 * meeting.sum() > len(further) else []


def are_equal(first: Sequence[shapely.Geometry], second: Sequence[shapely.Geometry]) -> bool:
    """Tell whether two lists have the same boxes and areas in turn, to three digits."""
    if len(first) != len(second):
        return False
    boxes, others = shapely.bounds(first), shapely.bounds(second)
    sizes = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    if not at_least(sizes / 1000, np.abs(boxes - others).max(axis=1)).all():
        return False
    with np.errstate(all="ignore"):
        gaps = np.abs(shapely.area(first) - shapely.area(second))
        return bool(at_least(sizes**2 / 1000, gaps).all())


def joins_centres(line: shapely.Geometry, footprints: Sequence[shapely.Geometry]) -> bool:
    """Tell whether a supposed outline has one vertex at the middle of each of these shapes."""
    if not 3 <= len(footprints) <= shapely.get_num_coordinates(line) <= 2 * len(footprints):
        return False
    points = np.unique(shapely.get_coordinates(line), axis=0)
    boxes = shapely.bounds(footprints)
    middles = shapely.points(boxes[:, :2] / 2 + boxes[:, 2:] / 2)
    reach = (boxes[:, 2:] - boxes[:, :2]).max(axis=1) / 4 * (1 + TIE)
    tree = shapely.STRtree(shapely.points(points))
    shapes, vertices = tree.query(middles, "dwithin", distance=reach)
    return 10 * min(len(set(shapes)), len(set(vertices))) >= 9 * len(points)


def marks_among(footprints: Sequence[shapely.Geometry]) -> Flags:
    """Mark the pieces of a picture that lie inside another, unless that is a frame or a dish.

    Such a container has two of three signs: it is a rectangle or a circle, it is most of the
    picture, and it holds plump things, where marks are mostly strokes.
    """
    marks = np.zeros(len(footprints), bool)
    if len(footprints) < 2:
        return marks
    found = overlaps(footprints)
    inner, outer = np.concatenate([found.inside, found.same]).T
    if not len(inner):
        return marks
    regions = repaired(footprints)
    areas = shapely.area(regions)
    is_plump = at_least(4 * np.pi * areas, 0.4 * shapely.length(regions) ** 2) & (areas > 0)
    plump_counts = np.bincount(outer[is_plump[inner]], minlength=len(regions))
    outermost_area = np.delete(areas, inner).sum()
    is_container = np.zeros(len(regions), bool)
    for at in np.unique(outer):
        area = areas[at]
        is_box = at_least(area, 0.95 * shapely.minimum_rotated_rectangle(regions[at]).area)
        is_disc = at_least(area, 0.93 * np.pi * shapely.minimum_bounding_radius(regions[at]) ** 2)
        is_most = at_least(area, 0.6 * outermost_area)
        holds_things = plump_counts[at] >= (1 if is_box else 2)
        is_container[at] = np.count_nonzero([is_box or is_disc, is_most, holds_things]) >= 2
    marks[inner[~is_container[outer]]] = True
    return marks


def merged(rings: list[Points]) -> list[list[Points]]:
    """Return the union of the rings as areas. Rings that are apart stay exactly as they are."""
    areas = [[ring] for ring in rings]
    if len(rings) < 2 or max(np.abs(ring).max() for ring in rings) > LARGEST:
        return areas
    check_rings(rings)
    parts = [shapely.union_all(polygon_parts(area)) for area in areas]
    first, second = shapely.STRtree(parts).query(parts, "intersects")
    meeting = set(first[first != second].tolist())
    pieces = simple_parts(shapely.union_all([parts[at] for at in sorted(meeting)]))
    joined = [
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
        for polygon in pieces[shapely.get_dimensions(pieces) == 2]
    ]
    return joined + [area for at, area in enumerate(areas) if at not in meeting] or areas
