"""The colours that plots and pages share."""

import colorsys

# After Okabe and Ito, and Tol, whose colours stay apart for colour-blind readers.
FIRST: tuple[str, ...] = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#000000",
)
FIRST += ("#882255", "#999933", "#117733", "#ee8866")
SIDES = FIRST[:2]
BOTTLENECK = "#c2185b"
UNLABELLED = "#777777"


def label_colours(count: int) -> list[str]:
    """Return colours dark enough for thin lines. Many are spaced by the golden angle."""
    hues = (
        colorsys.hls_to_rgb(k * 0.381966 % 1, (0.26, 0.36, 0.46)[k % 3], 0.7) for k in range(count)
    )
    more = ["#" + "".join(f"{round(255 * part):02x}" for part in colour) for colour in hues]
    return list(FIRST[:count]) if count <= len(FIRST) else more
