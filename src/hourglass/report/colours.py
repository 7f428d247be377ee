"""The colours that plots and pages share."""

import colorsys
from collections.abc import Sequence

# After Okabe and Ito, and Tol, whose colours stay apart for colour-blind readers.
FIRST = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#000000",
    "#882255",
    "#999933",
    "#117733",
    "#ee8866",
)
SIDES = FIRST[:2]
BOTTLENECK = "#c2185b"
UNLABELLED = "#777777"
# For numbers, from low to high: matplotlib's viridis, short of its yellow, which is lost on white.
SCALE = ("#440154", "#414487", "#2a788e", "#22a884", "#9bd93c")
OUTLYING = 0.01  # of the values, at either end
GOLDEN_ANGLE = 0.381966  # of a full turn
LIGHTNESSES = (0.26, 0.36, 0.46)


def rgb(colour: str) -> tuple[float, float, float]:
    """Return the red, green and blue of a colour like those here, each from 0 to 1."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red / 255, green / 255, blue / 255


def ink_on(colour: str) -> str:
    """Return the colour of text on this one."""
    red, green, blue = rgb(colour)
    return "#000000" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.55 else "#ffffff"


def mark_colour(strength: float) -> str:
    """From a pale grey at 0 to a darker one at 1. No group has a grey, so none is lost in it."""
    return "#" + f"{round(236 - 50 * strength):02x}" * 3


def scale_ends(values: Sequence[float]) -> tuple[float, float]:
    """A few outliers should not use up the colours. Where most values are equal, they may."""
    rising = sorted(values)
    cut = int(OUTLYING * len(rising))
    low, high = rising[cut], rising[-1 - cut]
    return (low, high) if low < high else (rising[0], rising[-1])


def label_colours(count: int, taken: int = 0) -> list[str]:
    """Return colours dark enough for thin lines. Many are spaced by the golden angle.

    The first `taken` belong to another factor.
    """
    if taken + count <= len(FIRST):
        return list(FIRST[taken : taken + count])
    colours = []
    for k in range(taken, taken + count):
        parts = colorsys.hls_to_rgb(k * GOLDEN_ANGLE % 1, LIGHTNESSES[k % 3], 0.7)
        colours.append("#" + "".join(f"{round(255 * part):02x}" for part in parts))
    return colours
