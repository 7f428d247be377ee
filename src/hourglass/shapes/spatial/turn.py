"""Turning and mirroring a 3D shape about the origin."""

from collections.abc import Sequence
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

    def applied_to(self, shape: Like) -> Like:
        """A mirror turns triangles inside out, so their corners then go the other way round."""
        copy = moved(shape, self)
        if self.reflected and len(shape.triangles):
            copy.triangles = np.ascontiguousarray(shape.triangles[:, [0, 2, 1]])
            copy.triangles.flags.writeable = False
        return copy

    def cells(self) -> dict[str, float]:
        """The matrix, row by row, includes any mirroring."""
        names = (f"pose_{row}{column}" for row in "xyz" for column in "xyz")
        entries = dict(zip(names, self.matrix.ravel().tolist(), strict=True))
        return entries | {"pose_reflected": self.reflected}

    @classmethod
    def from_cells(cls, cells: Sequence[float]) -> "Turn":
        return cls(np.reshape(cells[:9], (3, 3)))


NO_TURN = Turn(np.eye(3))
