"""The library's simplifying."""

import math
from dataclasses import replace
from numbers import Real
from typing import cast

from hourglass.errors import InputError
from hourglass.prepare.choice import preparer_class
from hourglass.settings.load import reading_settings
from hourglass.shapes.shape import Shape, ShapeLike, checked_shape


def simplify(shape: ShapeLike, tolerance: float) -> Shape:
    """Drop detail under a tolerance, as ``--simplify`` does. That makes distances quicker.

    No diagram moves by more than the tolerance, in the bottleneck distance. For outlines and
    graphs that is proved. A filled region's move is measured, and a 3D mesh's is measured on the
    default circles. The extended transform and the Wasserstein metrics have no such bound here.

    Parameters
    ----------
    shape : Shape
    tolerance : float
        In the shape's own units. With 0, nothing changes.

    Returns
    -------
    Shape
        With the same name and label, and in the same place.

    Examples
    --------
    >>> hg.simplify([(0, 0), (2, 0.01), (4, 0), (0, 3)], 0.1)
    <Shape '': 3 vertices, 3 edges>
    """
    given = checked_shape(shape)
    is_number = isinstance(tolerance, Real) and not isinstance(tolerance, bool)
    if not (is_number and 0 <= tolerance < math.inf):
        raise InputError(f"tolerance must be a number, 0 or more, not {tolerance!r}")
    settings = replace(reading_settings(), normalize=False, simplify=float(tolerance))
    (item,) = preparer_class(given.dimensions)(settings).prepare([given])
    return cast(Shape, item.shape)
