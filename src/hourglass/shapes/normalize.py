"""The library's centring and scaling."""

import warnings
from collections.abc import Iterable
from typing import cast, overload

from hourglass.errors import check_choice, checked_flag
from hourglass.shapes.complex import dimensions_of
from hourglass.shapes.frame import Normalization, mixed_weights
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape, is_one_shape

WAYS = ("hull", "mass")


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
    way = Normalization(checked_flag("centre", centre), checked_flag("scale", scale), by)
    is_one = is_one_shape(shape)
    given = [shape] if is_one else cast(Iterable[ShapeLike], shape)
    shapes = [checked_shape(each) for each in given]
    dimensions = dimensions_of(shapes)
    frames = way.frames_of(shapes)
    for note in mixed_weights((frame.weighed_by for frame in frames), dimensions):
        warnings.warn(note, stacklevel=2)
    finished = list(map(way.in_frame, shapes, frames))
    return finished[0] if is_one else finished
