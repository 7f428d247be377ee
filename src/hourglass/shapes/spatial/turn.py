"""Turning and mirroring a 3D shape about the origin."""

from typing import NamedTuple

import numpy as np

from hourglass.shapes.complex import Like, Points, moved
from hourglass.shapes.spatial.mass import Matrix


class Turn(NamedTuple):
    """An orthogonal matrix, which takes the column vector x to `matrix @ x`."""

    matrix: Matrix

    def __call__(self, points: Points) -> Points:
        return points @ self.matrix.T

    @property
    def reflected(self) -> bool:
        return bool(np.linalg.det(self.matrix) < 0)


NO_TURN = Turn(np.eye(3))


def turned(shape: Like, turn: Turn) -> Like:
    """A mirror turns triangles inside out, so their corners are then put the other way round."""
    copy = moved(shape, turn)
    if turn.reflected and len(shape.triangles):
        copy.triangles = np.ascontiguousarray(shape.triangles[:, [0, 2, 1]])
        copy.triangles.flags.writeable = False
    return copy
