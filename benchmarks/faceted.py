"""Solids with flat faces, lying along the axes as a drawing program would leave them."""

import math
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import hourglass as hg
from hourglass.vines.circles import GOLDEN, cyclic

SIGNS = (1, -1)


def convex(points, name):
    return hg.Shape(points, [], name, triangles=ConvexHull(points).simplices)


def ring(corners, height, radii=1.0):
    around = radii * np.exp(1j * math.tau * np.arange(corners) / corners)
    return np.column_stack([around.real, around.imag, np.full(corners, height)])


def box(*sides):
    return convex(np.array(list(product(SIGNS, repeat=3))) * sides / 2, f"box {sides}")


def prism(corners, height):
    ends = [ring(corners, sign * height / 2) for sign in SIGNS]
    return convex(np.vstack(ends), f"prism {corners, height}")


def cone(corners, height):
    return convex(np.vstack([ring(corners, 0), (0, 0, height)]), f"cone {corners, height}")


def regular_solids():
    cube = box(2, 2, 2).vertices
    icosahedron = cyclic(*((0, y, z * GOLDEN) for y, z in product(SIGNS, repeat=2)))
    more = cyclic(*((0, y * GOLDEN, z / GOLDEN) for y, z in product(SIGNS, repeat=2)))
    return {
        "tetrahedron": convex(cube[cube.prod(axis=1) > 0], "tetrahedron"),
        "cube": convex(cube, "cube"),
        "octahedron": convex(cyclic((1, 0, 0), (-1, 0, 0)), "octahedron"),
        "dodecahedron": convex(np.vstack([cube, more]), "dodecahedron"),
        "icosahedron": convex(icosahedron, "icosahedron"),
    }


def convex_solids():
    boxes = [box(1, 1, 2), box(1, 2, 3), box(3, 3, 1), box(5, 1, 1), box(1, 1.2, 1)]
    round_ones = [
        make(corners, height)
        for make, corners, height in product((prism, cone), (3, 4, 5, 6, 10, 48), (1, 2, 4))
    ]
    return [*regular_solids().values(), *boxes, *round_ones]


def star_prism(points, waist, height):
    corners = 2 * points
    ends = [ring(corners, sign * height / 2, np.tile([1, waist], points)) for sign in SIGNS]
    vertices = np.vstack([*ends, (0, 0, height / 2), (0, 0, -height / 2)])
    triangles = []
    for i in range(corners):
        j = (i + 1) % corners
        triangles += [(i, j, corners + j), (i, corners + j, corners + i)]
        triangles += [(i, j, 2 * corners), (corners + i, corners + j, 2 * corners + 1)]
    return hg.Shape(vertices, [], f"star {points, waist, height}", triangles=triangles)


def spiked(solid, length):
    """Raise a pyramid on each triangle."""
    tips = length * solid.vertices[solid.triangles].mean(axis=1)
    triangles = [
        (corners[k - 1], corners[k], len(solid.vertices) + face)
        for face, corners in enumerate(solid.triangles)
        for k in range(3)
    ]
    vertices = np.vstack([solid.vertices, tips])
    return hg.Shape(vertices, [], f"spiked {solid.name, length}", triangles=triangles)


def concave_solids():
    stars = [star_prism(*sizes) for sizes in product((3, 4, 5, 6), (0.2, 0.4), (0.5, 2))]
    return stars + [spiked(*each) for each in product(regular_solids().values(), (0.5, 2, 4))]


def turned(shapes, seed=0):
    """Turn each by a rotation of its own."""
    turns = Rotation.random(len(shapes), random_state=seed)
    return [
        hg.Shape(turn.apply(shape.vertices.copy()), [], shape.name, triangles=shape.triangles)
        for shape, turn in zip(shapes, turns, strict=True)
    ]
