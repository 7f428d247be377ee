"""Extremal vertices: those outside the convex hull of their neighbours, which alone give birth."""

import numpy as np

from hourglass.geometry.grid import angles, end_angles
from hourglass.geometry.predicates import Vector, cross, dot, same
from hourglass.jit.compiled import Records, entry_point, record
from hourglass.shapes.bundle import Bundle
from hourglass.vines.pairing.contraction import VERTEX, find, position, rise
from hourglass.vines.vines import on_their_grids

# The edges at a vertex span the directions from `right` anticlockwise to `left`.
CONE = record("right_x right_y left_x left_y", "state")
ISOLATED = 0
POINTED = 1
INTERIOR = 2


@entry_point
def edge_cones(points: Records, ends: Records) -> Records:
    """Return the cone of each vertex's edges, as (n,) of CONE.

    `points` is (n, 2), in whole grid units, and `ends` (m, 2). A POINTED cone is narrower than a
    half plane. Coincident neighbours count as one: the lowest index has the cone, and the rest
    are INTERIOR.
    """
    vertices = np.empty(len(points), VERTEX)
    cones = np.zeros(len(points), CONE)
    for v in range(len(points)):
        vertices[v].x, vertices[v].y = points[v, 0], points[v, 1]
        vertices[v].parent = v
    for e in range(len(ends)):
        u, v = find(vertices, ends[e, 0]), find(vertices, ends[e, 1])
        if u != v and same(position(vertices, u), position(vertices, v)):
            vertices[max(u, v)].parent = min(u, v)
            cones[max(u, v)].state = INTERIOR
    for half in range(2 * len(ends)):
        v = find(vertices, ends[half >> 1, half & 1])
        u = find(vertices, ends[half >> 1, 1 - (half & 1)])
        cone = cones[v]
        if u == v or cone.state == INTERIOR:
            continue
        edge = rise(vertices, v, u)
        right = Vector(cone.right_x, cone.right_y)
        left = Vector(cone.left_x, cone.left_y)
        past_right = cross(right, edge)
        short_of_left = cross(edge, left)
        if cone.state == ISOLATED:
            right = edge
            left = edge
            cone.state = POINTED
        elif past_right > 0 and short_of_left < 0:
            left = edge
        elif past_right < 0 and short_of_left > 0:
            right = edge
        elif min(past_right, short_of_left) < 0 or (past_right == 0 and dot(right, edge) < 0):
            cone.state = INTERIOR
        cone.right_x, cone.right_y = right
        cone.left_x, cone.left_y = left
    return cones


def extremal_vertices(bundle: Bundle) -> tuple[Records, dict[str, Records]]:
    """Return the place in the bundle of each one's shape, and its vertex, x, y, start and end.

    A vertex gives birth on the open arc from `start` anticlockwise to `end`, which passes through
    angle 0 if `end` is the smaller. For an isolated vertex the arc is 0 to 2π.
    """
    on_grids, _ = on_their_grids(bundle)
    cones = edge_cones(on_grids.points, bundle.edges())
    rows = np.flatnonzero(cones["state"] != INTERIOR)
    owners = bundle.owners()[rows]
    cones = cones[rows]
    isolated = cones["state"] == ISOLATED
    return owners, {
        "vertex": rows - bundle.starts[owners],
        "x": bundle.points[rows, 0],
        "y": bundle.points[rows, 1],
        "start": np.where(isolated, 0.0, angles(cones["left_y"], -cones["left_x"])),
        "end": np.where(isolated, 2 * np.pi, end_angles(-cones["right_y"], cones["right_x"])),
    }
