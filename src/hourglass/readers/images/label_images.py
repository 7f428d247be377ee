"""Label images: each value but the background is a shape."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.images.pixels import Pixels, border, is_grey, one_value


def labelled(path: Path, pixels: Pixels, notes: list[str]) -> tuple[NDArray[np.int32], list[str]]:
    """Return the image with its values numbered from 1, and their names."""
    if pixels.lossy:
        raise InputError(
            f"{path}: JPEG, or a like compression, does not keep labels exact. "
            "Export it as PNG or uncompressed TIFF."
        )
    channels, alpha = pixels.values, pixels.alpha
    missing = ~np.isfinite(channels).all(axis=0)
    missing |= False if pixels.missing is None else pixels.missing
    if channels[:, missing].any():
        notes.append(f"{path}: took {missing.sum()} pixel(s) without data as background, like 0.")
        channels = np.where(missing, 0, channels)
    coloured = not is_grey(channels)
    if (channels.dtype.kind == "f" and (channels % 1).any()) or (
        coloured and not 0 <= channels.min() <= channels.max() < 2**16
    ):
        raise InputError(
            f"{path}: has fractions, or colours beyond 16 bits, so it is no label image. "
            "Set mask.threshold instead."
        )
    if coloured and channels.dtype == np.uint16 and not (channels % 257).any():
        channels = channels // 257  # 8-bit colours, widened
    values = one_value(channels if coloured else channels[:1])
    digits = 6 if channels.max() < 256 else 12

    def name(value: Any) -> str:
        return f"#{value:0{digits}x}" if coloured else str(int(value))

    if alpha is not None and not alpha.all():
        inside = alpha > 0
    else:
        empty = background(values, coloured, len(channels) == 3 and digits == 12)
        inside = values != empty
        if empty != 0:
            notes.append(f"{path}: took {name(empty)}, the value of the border, as background.")
    inside &= ~missing
    if not inside.any():
        raise InputError(f"{path}: the image is all background, so it is empty. Check the export.")
    found, index = np.unique(values[inside], return_inverse=True)
    if len(found) > 1 and np.median(np.bincount(index)) < 4:
        notes.append(
            f"{path}: most of the {len(found)} labels have under four pixels. If they come from "
            "smoothed edges, export the image without smoothing."
        )
    labels = np.zeros(values.shape, np.int32)
    labels[inside] = index + 1
    return labels, [name(value) for value in found]


def background(values: NDArray[Any], coloured: bool, deep: bool) -> Any:
    """Return 0 as segmenters do, unless the border says otherwise."""
    edge, counts = np.unique(border(values), return_counts=True)
    commonest = edge[counts.argmax()]
    full = 2 ** ((16 if deep else 8) * (3 if coloured else 1)) - 1
    white = int(commonest) == full and 2 * counts.max() > counts.sum()
    return commonest if len(edge) == 1 or white or (coloured and 0 not in edge) else 0
