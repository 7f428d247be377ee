"""How many great circles of directions a shape may be compared on, and what 3D shapes refuse."""

import math
from numbers import Integral

from hourglass.errors import InputError

CIRCLES = 16
FEWEST_CIRCLES = 3
MOST_CIRCLES = 10_000
# As a share of the integral. Few scans have such an estimated error on the default circles.
LARGE_ERROR = 0.05


def check_circles(circles: int) -> None:
    is_count = isinstance(circles, Integral) and not isinstance(circles, bool)
    if not (is_count and 1 <= circles <= MOST_CIRCLES):
        raise InputError(
            f"circles must be a whole number from 1 to {MOST_CIRCLES}, not {circles!r}"
        )


def check_in_3d(circles: int, extended: bool) -> None:
    if circles < FEWEST_CIRCLES:
        raise InputError(f"3D shapes need {FEWEST_CIRCLES} circles or more, not {circles}.")
    if extended:
        raise InputError(
            "the extended transform is for planar shapes, since a 3D shape's projections have "
            "loops that it has not. Leave out 'extended'; for finite distances, keep each shape's "
            "largest component (components=largest)."
        )


def remedy_for_error(share: float, circles: int) -> str:
    """Say what would mend an integral whose estimated error is this share of it, if that is large.

    Errors fall at least as fast as the circles grow, so the number aims at half of what is large.
    """
    if share <= LARGE_ERROR or circles == MOST_CIRCLES:
        return ""
    enough = min(10 * math.ceil(circles * 2 * share / LARGE_ERROR / 10), MOST_CIRCLES)
    return (
        f"--circles {enough} should bring that well under {LARGE_ERROR:.0%}, and takes about "
        f"{round(enough / circles, 1):g} times as long."
    )
