"""The one way from a shape as read to the shape that is compared."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple, cast, overload

from hourglass.errors import check_choice, checked_flag
from hourglass.shapes.complex import Complex, Like, dimensions_of, moved, radius
from hourglass.shapes.frame import Frame, frame_of
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape, is_one_shape
from hourglass.shapes.simplify import is_within, simplify_graph, simplify_region

# Added to a bound, relative to the shape's radius, for the grid and for the bound's own rounding.
ROUNDING = 2.0**-44
# Likewise. A measured Wasserstein distance is too small only by its rounding.
ENGINE_ERROR = 2.0**-36
ATTEMPTS = 4
WAYS = ("hull", "mass")


class Prepared(NamedTuple):
    shape: Complex
    whole: Complex  # as it would be without simplifying
    frame: Frame
    # By simplifying: a bound in every direction that is swept, in the units of the results.
    moved: float = 0.0


class Preparation(NamedTuple):
    centre: bool
    scale: bool
    by: str = "hull"
    simplify: float = 0.0
    plane: bool = False  # as the extended transform needs it

    def frame(self, shape: Complex) -> Frame:
        return frame_of(shape, self.centre, self.scale, self.by)

    def finish(self, shape: Like, frame: Frame) -> Like:
        shape = moved(shape, frame) if self.centre or self.scale else shape
        return join_crossings(shape) if self.plane else shape

    def apply(self, shape: Complex, measure: Callable[[Complex, Complex], float]) -> Prepared:
        """`measure` gives the largest distance between two shapes' diagrams.

        The frame is the unsimplified shape's, so the bound holds against an unsimplified run.
        """
        frame = self.frame(shape)
        whole = self.finish(shape, frame)
        length = frame.length
        rounding = ROUNDING * radius(whole)
        for attempt in range(ATTEMPTS if self.simplify else 0):
            if len(shape.triangles):
                smaller = self.finish(simplify_region(shape, self.simplify / 2**attempt), frame)
            else:
                smaller, gap = simplify_graph(shape, self.simplify / 2**attempt)
                smaller = self.finish(smaller, frame)
                move = length(gap)
            # No theorem bounds the move of a region, or of edges that may have come to cross.
            if len(shape.triangles) or self.plane:
                move = measure(whole, smaller)
            if is_within(move, length(self.simplify) + rounding):
                return Prepared(smaller, whole, frame, move + rounding)
        return Prepared(whole, whole, frame)


def distance_bounds(moves: Iterable[float], full_turn: float) -> dict[str, float]:
    """Return how far simplifying can have moved any distance, by the triangle inequality."""
    two_largest = sum(sorted(moves)[-2:])
    return {"integral": full_turn * two_largest, "maximum": two_largest}


def mixed_weights(ways: Iterable[str | None], dimensions: int = 2) -> list[str]:
    """Return a note if the shapes were not all weighed in one way."""
    counts = Counter(way for way in ways if way)
    said = ", ".join(f"{count} by their {way}" for way, count in counts.most_common())
    remedy = "Compare each kind apart" if dimensions == 3 else "Close the open outlines"
    note = (
        f"the shapes were weighed in different ways ({said}), so their sizes are not comparable. "
        f"{remedy}, or normalise by the hull."
    )
    return [note] if len(counts) > 1 else []


@overload
def normalize(
    shape: ShapeLike, *, by: str = "hull", centre: bool = True, scale: bool = True
) -> Shape: ...
@overload
def normalize(
    shape: Iterable[ShapeLike], *, by: str = "hull", centre: bool = True, scale: bool = True
) -> list[Shape]: ...
def normalize(
    shape: ShapeLike | Iterable[ShapeLike],
    *,
    by: str = "hull",
    centre: bool = True,
    scale: bool = True,
) -> Shape | list[Shape]:
    """Take position and size out of a shape. The library never does this unasked.

    The result is the same for any translated or uniformly scaled copy. It remembers where edges
    touched before rounding, so that its extended transform loses no hole.

    Parameters
    ----------
    shape : Shape, or a list of them
    by : {"hull", "mass"}
        "hull" takes the convex hull's Steiner point and perimeter, which answer to a single spike.
        "mass" takes the centroid and radius of gyration of the enclosed area, less its holes; of
        the edges, for a tree or an open curve; or else of the vertices. In 3D, "hull" takes the
        mean width for the perimeter, and "mass" weighs a mesh by its surface, closed or not.
    centre : bool
        Move the centre to the origin.
    scale : bool
        Scale about the origin, so that a circle, or in 3D a sphere, gets radius 1. A single point
        is not scaled.

    Returns
    -------
    Shape, or a list of them
        With the same edges, name and label. A list warns if its shapes are weighed in different
        ways.

    Examples
    --------
    >>> hg.normalize(hg.Shape.from_outline([(3, 5), (7, 5)])).vertices.round(4).tolist()
    [[-1.5708, 0.0], [1.5708, 0.0]]
    """
    check_choice("by", by, WAYS)
    preparation = Preparation(checked_flag("centre", centre), checked_flag("scale", scale), by)
    is_one = is_one_shape(shape)
    given = [shape] if is_one else cast(Iterable[ShapeLike], shape)
    shapes = [checked_shape(each) for each in given]
    dimensions = dimensions_of(shapes)
    frames = [preparation.frame(each) for each in shapes]
    for note in mixed_weights((frame.weighed_by for frame in frames), dimensions):
        warnings.warn(note, stacklevel=2)
    finished = list(map(preparation.finish, shapes, frames))
    return finished[0] if is_one else finished
