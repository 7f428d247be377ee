"""Shapes end to end, so that one compiled call serves all the small ones of a slide.

No result for a shape may depend on which others are in its bundle.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, compress, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.base.sequences import batched
from hourglass.shapes.complex import Complex, Indices, Like, Points

# Enough to spread the cost of a call thin. A row group of a table has as many, and is read whole.
VERTICES_IN_A_GROUP = 20_000


class Bundle(NamedTuple):
    """Shape k has the `points` from `starts[k]` up to `starts[k + 1]` in place of its vertices."""

    shapes: Sequence[Complex]
    points: Points
    starts: Indices

    @classmethod
    def of(cls, shapes: Sequence[Complex]) -> "Bundle":
        """There is at least one shape, and all have the same dimensions."""
        return cls(shapes, *end_to_end([shape.vertices for shape in shapes]))

    @classmethod
    def of_points(cls, runs: Sequence[Points]) -> "Bundle":
        """Take points that are no shapes yet. It then has no `edges`."""
        return cls((), *end_to_end(runs))

    def at(self, points: Points) -> "Bundle":
        return Bundle(self.shapes, np.ascontiguousarray(points), self.starts)

    def only(self, is_kept: Sequence[bool]) -> "Bundle":
        if all(is_kept):
            return self
        starts = np.append(0, np.diff(self.starts)[is_kept].cumsum())
        shapes = list(compress(self.shapes, is_kept))
        return Bundle(shapes, self.points[self.spread(is_kept)], starts)

    def spread(self, of_shapes: Any) -> NDArray[Any]:
        """Repeat each shape's value for each of its points."""
        return np.repeat(of_shapes, self.starts[1:] - self.starts[:-1], axis=0)

    def owners(self) -> Indices:
        return self.spread(np.arange(len(self.starts) - 1))

    def largest(self, of_points: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.maximum.reduceat(of_points, self.starts[:-1])

    def radii(self) -> NDArray[np.float64]:
        return self.largest(reduce(np.hypot, self.points.T))

    def from_first_points(self) -> tuple[Points, NDArray[np.float64]]:
        """Return the offsets from each shape's first point, and its largest along any axis."""
        offsets = self.points - self.spread(self.points[self.starts[:-1]])
        return offsets, self.largest(reduce(np.maximum, np.abs(offsets).T))

    def edges(self) -> Indices:
        """Return all the shapes' edges, as places among the points."""
        edges, starts = end_to_end([shape.edges for shape in self.shapes])
        edges += np.repeat(self.starts[:-1], np.diff(starts))[:, None]
        return edges

    def each(self) -> list[Points]:
        return apart(self.points, self.starts)


def end_to_end(arrays: Sequence[NDArray[Any]]) -> tuple[NDArray[Any], Indices]:
    """Also return where each starts, and where the last ends.

    The result is a new array in C's order. One type of array is one compilation of a kernel.
    """
    starts = np.array([0, *accumulate(map(len, arrays))], np.int64)
    return np.ascontiguousarray(np.concatenate(arrays)), starts


def apart(rows: NDArray[Any], starts: Indices) -> list[NDArray[Any]]:
    return [rows[first:last] for first, last in pairwise(starts.tolist())]


def next_in_rings(starts: Indices) -> Indices:
    """Return the place of the point after each. After a shape's last comes its first."""
    following = np.arange(1, starts[-1] + 1)
    following[starts[1:] - 1] = starts[:-1]
    return following


def in_groups(shapes: Iterable[Like]) -> Iterator[list[Like]]:
    """Yield consecutive shapes, enough for a bundle at a time."""
    return batched(shapes, lambda shape: len(shape.vertices), VERTICES_IN_A_GROUP)


def bundles(shapes: Iterable[Complex]) -> Iterator[Bundle]:
    return map(Bundle.of, in_groups(shapes))
