"""The library's simplifying."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import cast, overload

from hourglass.errors import InputError
from hourglass.prepare.choice import preparer_class
from hourglass.settings.load import reading_settings
from hourglass.shapes.complex import dimensions_of
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape, checked_shapes, is_one_shape


@overload
def simplify(shape: ShapeLike, tolerance: float) -> Shape: ...
@overload
def simplify(shape: Iterable[ShapeLike], tolerance: float) -> list[Shape]: ...
def simplify(shape: ShapeLike | Iterable[ShapeLike], tolerance: float) -> Shape | list[Shape]:
    """Drop detail under a tolerance, as ``--simplify`` does. That makes distances quicker.

    No diagram moves by more than the tolerance, in the bottleneck distance. For outlines and
    graphs that is proved. A filled region's move is measured, and a 3D mesh's is measured on the
    default circles. The extended transform and the Wasserstein metrics have no such bound here.

    Parameters
    ----------
    shape : Shape, or a list of them
    tolerance : float
        In the shape's own units. With 0, nothing changes.

    Returns
    -------
    Shape, or a list of them
        With the same name and label, and in the same place.

    Examples
    --------
    >>> hg.simplify([(0, 0), (2, 0.01), (4, 0), (0, 3)], 0.1)
    <Shape '': 3 vertices, 3 edges>
    """
    is_one = is_one_shape(shape)
    given = [checked_shape(shape)] if is_one else checked_shapes(cast(Iterable[ShapeLike], shape))
    is_number = isinstance(tolerance, Real) and not isinstance(tolerance, bool)
    if not (is_number and 0 <= tolerance < math.inf):
        raise InputError(f"tolerance must be a number, 0 or more, not {tolerance!r}")
    settings = replace(reading_settings(), normalize=False, simplify=float(tolerance))
    preparer = preparer_class(dimensions_of(given) or 2)(settings)
    simpler = [cast(Shape, item.shape) for item in preparer.prepare(given)]
    return simpler[0] if is_one else simpler
