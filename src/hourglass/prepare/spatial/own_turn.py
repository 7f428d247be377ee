"""A pose that a 3D shape takes from itself alone, so that all its turned copies take the same.

It is the principal axes about the origin, the longest along x. Vertices fix what those leave open,
as in a cube or a cylinder. A score then chooses among the few poses that remain, and poses that tie
on it are images under a symmetry of the shape.
"""

import itertools
import random
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.graphs import distinct_edges
from hourglass.shapes.spatial.mass import Matrix
from hourglass.shapes.spatial.turn import Turn
from hourglass.shapes.ties import TIE, ties_for_most

# Axes whose moments differ by less than this share of all are not told apart by them.
NO_GAP = 1e-4
# Vertices that tie on every trait are taken for symmetric, and no more than this many are tried.
MOST_TRIED = 16
# The direction and phase of the score's wave. They have no symmetry in common with a usual shape.
WAVE = np.array([1.93, 1.17, 0.71])
PHASE = 0.6
NEARLY_NO_TURN = np.eye(3) + 0.01 * np.outer(WAVE, np.sqrt([2, 3, 5]))


class Landmarks:
    """Vertices that can be told by traits which no turn, mirror or renumbering changes."""

    def __init__(self, shape: Complex, points: Points) -> None:
        self.points = points
        self.shape = shape

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        return distinct_edges(self.shape.edges)

    @cached_property
    def traits(self) -> list[NDArray[np.float64]]:
        points = self.points
        tails, heads = points[self.edges.T]
        lengths = np.linalg.norm(heads - tails, axis=1)
        squares = np.einsum("ij,ij->i", points, points)
        return [
            np.bincount(self.edges.ravel(), np.repeat(lengths, 2), len(points)).astype(float),
            points @ points.mean(axis=0),
            np.einsum("ij,ij->i", points @ (points.T @ points), points) / len(points),
            points @ (squares @ points) / len(points),
        ]

    def farthest(self, offsets: Points) -> Points:
        """Return the directions of the longest of these offsets, one for each vertex."""
        lengths = np.linalg.norm(offsets, axis=1)
        places = np.flatnonzero(ties_for_most(lengths, 1))
        if len(places) > MOST_TRIED:
            for trait in self.traits:
                places = places[ties_for_most(trait[places], 1)]
        if len(places) > MOST_TRIED:
            places = places[random.Random(0).sample(range(len(places)), MOST_TRIED)]
        return offsets[places] / lengths[places, None]

    def square_to(self, axis: Points) -> Points:
        """Return the directions in which the shape reaches farthest from an axis."""
        offsets = self.points - np.outer(self.points @ axis, axis)
        if np.abs(offsets).max() <= TIE:  # It lies along the axis, so any direction will do.
            offsets = np.cross(np.eye(3), axis)
            return offsets[[np.linalg.norm(offsets, axis=1).argmax()]]
        return self.farthest(offsets)

    def score(self, matrix: Matrix) -> float:
        """The edges count too, since they may lack a symmetry that the vertices have."""
        wave = np.sin(self.points @ (WAVE @ matrix) + PHASE)
        tails, heads = wave[self.edges.T]
        return float(wave.mean() + np.sum((1 + tails + heads) ** 3) / (len(tails) or 1))


def completed(first: Points, second: Points) -> Matrix:
    """Return a rotation whose first two rows are along these, which are nearly at right angles."""
    third = np.cross(first, second)
    third /= np.linalg.norm(third)
    return np.array([first, np.cross(third, first), third])


def rotations_on_axes(landmarks: Landmarks, moments: Matrix) -> list[Matrix]:
    """Return rotations that each lay the shape's axes along x, y and z."""
    (least, middle, most), vectors = np.linalg.eigh(moments)
    short, between, long = vectors.T
    has_long = most - middle > NO_GAP * moments.trace()
    has_short = middle - least > NO_GAP * moments.trace()
    if has_long and has_short:
        return [completed(*axes) for axes in itertools.product((long, -long), (between, -between))]
    if has_short:
        sides = landmarks.square_to(short)
        return [completed(z, x)[[1, 2, 0]] for z in (short, -short) for x in sides]
    firsts = np.array([long, -long]) if has_long else landmarks.farthest(landmarks.points)
    return [completed(x, y) for x in firsts for y in landmarks.square_to(x)]


def own_turn(shape: Complex, points: Points, moments: Matrix, reflections: bool) -> Turn:
    """`points` are its vertices, with the farthest at 1. `moments` are about the origin."""
    landmarks = Landmarks(shape, points)
    matrices = rotations_on_axes(landmarks, moments)
    if reflections:
        matrices += [matrix * [[1], [1], [-1]] for matrix in matrices]
    scores = np.array([landmarks.score(matrix) for matrix in matrices])
    tied = [Turn(matrices[place]) for place in np.flatnonzero(ties_for_most(scores, 0.1))]
    # A symmetric shape is not mirrored without need, and is turned about as little as can be.
    return min(tied, key=lambda turn: (turn.reflected, -np.vdot(turn.matrix, NEARLY_NO_TURN)))
