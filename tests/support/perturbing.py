"""Shapes that are full of ties, and copies that differ only in what must not matter."""

import numpy as np
from samples import pixel_outline, regular_polygon

import hourglass as hg
from hourglass.shapes.pose import elongation


def as_points(numbers):
    return np.column_stack([np.real(numbers), np.imag(numbers)])


def rosette(arm, count):
    """An outline that repeats an arm, given as complex numbers, about the origin."""
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    return hg.Shape.from_outline(as_points(np.outer(turns, arm).ravel()))


def wheel(corners):
    """A circle around a star of three spokes, which alone tells the circle's vertices apart."""
    rim = regular_polygon(corners)
    star = as_points([0, *(np.exp(0.3j + 2j * np.pi * np.arange(3) / 3) / 2)])
    spokes = [(corners, corners + k) for k in (1, 2, 3)]
    return hg.Shape(np.concatenate([rim.vertices, star]), np.concatenate([rim.edges, spokes]))


def isotropic():
    """An outline with no symmetry, squeezed until it has no axis."""
    shape = hg.normalize(pixel_outline(1, 12, 8))
    while abs(stretch := elongation(shape)) > 1e-15:
        points = shape.vertices @ [1, 1j]
        shape = hg.Shape(as_points(points - 0.4 * stretch * points.conj()), shape.edges)
    return shape


SQUARE = rosette([1 + 1j], 4)
TIED = {
    "triangle": regular_polygon(3),
    "square": SQUARE,
    "star": rosette([1, 0.4 * np.exp(0.2j * np.pi)], 5),
    "gear": rosette(
        [1, 1, 0.7, 0.7] * np.exp(1j * np.array([0, 0.3, 0.4, 2 * np.pi / 7 - 0.1])), 7
    ),
    "pinwheel": rosette([1, 0.4 + 0.1j, np.exp(0.5j), 0.2 + 0.3j], 3),
    "wheel": wheel(20),
    "isotropic": isotropic(),
    "rectangle": rosette([1 - 0.5j, 1 + 0.5j], 2),
    "ring": hg.normalize(hg.Shape.from_mask([[1, 1, 1], [1, 0, 1], [1, 1, 1]], region="filled")),
    "points": hg.Shape(SQUARE.vertices, []),
    "dotted square": hg.Shape([*SQUARE.vertices, (0.3, 0.1)], SQUARE.edges),
    "cut square": hg.Shape.from_outline([*SQUARE.vertices, SQUARE.vertices[0]], closed=False),
}


def shaken(points, rng):
    """Move points by the last bits of the largest coordinate. Coincident ones stay together."""
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    noise = rng.integers(-2, 3, distinct.shape) * np.spacing(np.abs(points).max())
    return (distinct + noise)[which.ravel()]


def perturbed(shape, rng):
    """Shake the vertices, and shuffle them, the edges and the ends of each edge."""
    order = rng.permutation(len(shape.vertices))
    number = np.argsort(order)
    edges = rng.permuted(number[rng.permutation(shape.edges)], axis=1)
    return hg.Shape(shaken(shape.vertices, rng)[order], edges, triangles=number[shape.triangles])
