"""The one way from a file's coordinates to ours.

Ours are right-handed, with y up and one unit on all axes. Anatomical ones are LPS, as in DICOM: x
runs to the subject's left, y to its back and z to its head.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hourglass.shapes.complex import Points


class Spacing(NamedTuple):
    """The sides of a pixel or a voxel, in the order of columns, rows and slices."""

    sides: tuple[float, ...]
    unit: str | None
    is_depth_assumed: bool = False
    corner: tuple[float, float] | None = None  # the top left one, if all are in degrees

    def __str__(self) -> str:
        return f"{' × '.join(f'{side:.4g}' for side in self.sides)} {self.unit or ''}".strip()

    @property
    def is_sound(self) -> bool:
        return all(1e-30 < side < 1e30 for side in self.sides)


@dataclass(frozen=True)
class Axes:
    steps: Points  # Row k is one step along the file's axis k, in our coordinates.
    origin: Points

    @classmethod
    def along(cls, sides: ArrayLike, origin: ArrayLike = 0.0) -> Self:
        """Return axes that are parallel to ours. One with a negative side runs the other way."""
        return cls(np.diag(np.asarray(sides, float)), np.asarray(origin, float))

    def __call__(self, points: Points) -> Points:
        # Unlike a matrix product, these sums round alike on every processor.
        return (points[..., None] * self.steps).sum(axis=-2) + self.origin


# The signs that lead to ours, by the sides of the body that a file's axes run towards.
ANATOMICAL = {"LPS": (1, 1, 1), "LAS": (1, -1, 1), "RAS": (-1, -1, 1)}
