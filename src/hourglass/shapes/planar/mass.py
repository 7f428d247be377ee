"""A shape's centre of mass and its size, by its area, or failing that its edges or vertices."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.shapes.bundle import Bundle
from hourglass.shapes.complex import Complex, Points, about, is_ring, replace
from hourglass.shapes.graphs import component_of_each_vertex, distinct_edges
from hourglass.shapes.planar import arrangement
from hourglass.shapes.planar.arrangement import linear_rings
from hourglass.shapes.ties import TIE

# Less area than this, at unit size, is rounding along a line.
NO_AREA = 2.0**-44
# A longer outline may be a scribble, which has to meet the limit on crossings before GEOS sees it.
LONGEST_PLAIN_RING = 700


class Mass(NamedTuple):
    centre: Points
    radius: float  # of the disc, or of the circle, with the same radius of gyration
    weighed_by: str


def enclosed_region(shape: Complex) -> Any:
    """Return what the triangles fill or the edges enclose, less its holes, or else None.

    A tree encloses nothing even where it crosses itself. Nor does a drawing that is mostly
    outside its loops, which would otherwise be sized by them alone.
    """
    if len(shape.triangles):
        return shapely.union_all(arrangement.triangle_parts(shape))
    components = component_of_each_vertex(shape).max() + 1
    if len(distinct_edges(shape.edges)) <= len(shape.vertices) - components:
        return None
    plane = arrangement.join_crossings(shape)
    ends = plane.vertices[distinct_edges(plane.edges)]
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    region = shapely.build_area(shapely.multilinestrings(shapely.linestrings(ends[lengths > 0])))
    shapely.prepare(region)
    within = shapely.intersects_xy(region, ends[..., 0], ends[..., 1]).all(axis=1)
    # Exactly half is common on a lattice, and counts as inside however it is rounded.
    is_mostly_outside = 2 * lengths[within].sum() < (1 - TIE) * lengths.sum()
    return None if region.is_empty or is_mostly_outside else region


class Lamina(NamedTuple):
    """What a simple outline holds: its area, its centroid, and about that the mean |z|² and z²."""

    area: float
    square: float
    centre: complex
    second: complex


def simple_laminas(bundle: Bundle) -> list[Lamina | None]:
    """Take the short way for the commonest shape, one outline in order that does not meet itself.

    Each is at about unit size. For any other shape, and for one without area, give None.
    """
    is_plain = [len(s.vertices) <= LONGEST_PLAIN_RING and is_ring(s) for s in bundle.shapes]
    laminas: list[Lamina | None] = [None] * len(is_plain)
    if not any(is_plain):
        return laminas
    from hourglass.geometry.moments import lamina_sums  # Loads the compiler.

    rings = bundle.only(is_plain)
    polygons = shapely.polygons(linear_rings(rings))
    sums = lamina_sums(rings.points, rings.starts)
    is_simple = shapely.is_valid(polygons) & (2 * sums["area"] > NO_AREA)
    places = np.flatnonzero(is_plain)[is_simple].tolist()
    for place, fields in zip(places, sums[is_simple].tolist(), strict=True):
        laminas[place] = Lamina(*fields)
    return laminas


def moments(corners: Any, weights: Any) -> tuple[Points, float]:
    """Return the centroid and the radius of gyration of weighted points, segments or triangles."""
    count = corners.shape[1]
    centre = np.average(corners.mean(axis=1), axis=0, weights=weights)
    corners = corners - centre
    squares = (corners**2).sum(axis=(1, 2)) + (corners.sum(axis=1) ** 2).sum(axis=1)
    return centre, math.sqrt(np.average(squares, weights=weights) / (count * (count + 1)))


def masses_of(bundle: Bundle) -> list[Mass]:
    """Each shape is at unit size, and has two points that differ."""
    masses = []
    for shape, points, lamina in zip(
        bundle.shapes, bundle.each(), simple_laminas(bundle), strict=True
    ):
        if lamina:
            centre = np.array([lamina.centre.real, lamina.centre.imag])
            masses.append(Mass(centre, math.sqrt(2 * lamina.square), "area"))
        else:
            try:
                masses.append(mass_of(replace(shape, vertices=points)))
            except InputError as error:  # It has too many crossings.
                raise about(shape, error) from None
    return masses


def mass_of(shape: Complex) -> Mass:
    """Take the long way, which suits any shape."""
    triangles = shape.vertices[shape.triangles]
    region = None if len(triangles) else enclosed_region(shape)
    if region is not None:
        rim = arrangement.segments_of(
            shapely.get_rings(arrangement.simple_parts(shapely.orient_polygons(region)))
        )
        # A fan from any point, whose signed areas cancel outside the region.
        triangles = np.concatenate([rim, np.broadcast_to(rim[0, 0], rim[:, :1].shape)], axis=1)
    u, w = ((triangles[:, k] - triangles[:, 0]) @ [1, 1j] for k in (1, 2))
    areas = np.abs((u.conj() * w).imag) if len(shape.triangles) else (u.conj() * w).imag
    if areas.sum() > NO_AREA:
        centre, gyration = moments(triangles, areas)
        return Mass(centre, math.sqrt(2) * gyration, "area")
    ends = shape.vertices[distinct_edges(shape.edges)]
    if (lengths := np.hypot(*(ends[:, 1] - ends[:, 0]).T)).any():
        return Mass(*moments(ends, lengths), "edges")
    return Mass(*moments(shape.vertices[:, None], None), "vertices")
