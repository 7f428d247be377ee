"""The colours that plots and pages share."""

import colorsys

SIDES = ("#1f6fb2", "#d9820b")
BOTTLENECK = "#c2185b"
UNLABELLED = "#555555"
FIRST = (*SIDES, "#2a8c55", BOTTLENECK, "#7a4fb3", "#8a5a2b", "#1a9fa8", "#8a8f1a")


def label_colours(count: int) -> list[str]:
    """Return colours dark enough for thin lines. Many are spaced by the golden angle."""
    hues = (
        colorsys.hls_to_rgb(k * 0.381966 % 1, (0.26, 0.36, 0.46)[k % 3], 0.7) for k in range(count)
    )
    more = ["#" + "".join(f"{round(255 * part):02x}" for part in colour) for colour in hues]
    return list(FIRST[:count]) if count <= len(FIRST) else more
