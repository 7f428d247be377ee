"""The colours that plots and pages share."""

import colorsys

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
GOLDEN_ANGLE = 0.381966  # of a full turn
LIGHTNESSES = (0.26, 0.36, 0.46)


def rgb(colour: str) -> tuple[float, float, float]:
    """Return the red, green and blue of a colour like those here, each from 0 to 1."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red / 255, green / 255, blue / 255


def mark_colour(strength: float) -> str:
    """From a pale pink at 0 to a strong one at 1. No group's line is as light."""
    return f"#ff{round(232 - 92 * strength):02x}{round(240 - 50 * strength):02x}"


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
