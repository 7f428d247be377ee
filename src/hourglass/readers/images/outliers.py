"""Pixels that say nothing of the shape: those without data, and a few of an extreme tone."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.images.pixels import border, is_grey, median
from hourglass.shapes.building.tracing import Mask, components_of

LARGEST_SPECK = 25  # pixels
SMALLEST_OBJECT = 16


def sentinel(path: Path, tones: NDArray[Any], known: Mask) -> Mask | None:
    """Return the pixels of an undeclared no-data value, such as -9999, or 255 among 0 and 1."""
    grey = tones[0]
    seen = grey[known]
    if not seen.size or not is_grey(tones):
        return None
    low, high = seen.min(), seen.max()
    rest = seen[(seen != low) & (seen != high)]
    if not rest.size:
        return None
    if low <= -99 and rest.min() >= 0:
        return grey == low
    if high >= 2**31 - 1 and rest.max() < high / 1000:
        return grey == high
    # What is left is a mask of 0 and one tone, with a third tone far away or below zero.
    odd, zero, tone = (low, rest[0], high) if low < 0 else (high, low, rest[0])
    if np.ptp(rest) or zero != 0 or 0 < odd < 8 * float(tone):
        return None
    marked, shape = grey == odd, grey == tone
    size, area = np.count_nonzero(marked), np.count_nonzero(shape)
    if area < SMALLEST_OBJECT or not is_solid(shape):
        return None
    # No data lies along an edge, or is thin or small. White around two blacks is paper.
    paper = tone != 1 and border(marked).mean() > 0.5
    cornered = marked[[0, 0, -1, -1], [0, -1, 0, -1]].any() and not paper
    if cornered or 10 * size < area or (size < area and not is_solid(marked, 5)):
        return marked
    if tone == 1 and 50 * area > size:
        raise InputError(
            f"{path}: has the values 0, 1 and {odd:g}, of which the last may be the shape or mark "
            "missing data. Set mask.label_image for a shape per value, or mask.threshold."
        )
    return None


def is_speckle(mask: Mask) -> bool:
    return bool(mask.mean() < 0.05 and 0 < components_of(mask)[1].max(initial=0) <= LARGEST_SPECK)


def is_solid(mask: Mask, width: int = 2) -> bool:
    """Tell an object from noise, an edge or a line: much of it is left once it is thinned."""
    return bool(3 * ndimage.minimum_filter(mask, width).sum() > mask.sum())


def specks(tones: NDArray[Any]) -> Mask | None:
    """Return scattered pixels that stand out more than a much larger object does."""
    contrast = np.abs(tones - median(border(tones))).max(axis=0)
    found, largest = np.zeros(contrast.shape, bool), 0
    for _ in range(8):
        level = contrast > contrast.max() / 2
        if not largest and np.count_nonzero(level) == np.count_nonzero(contrast):
            return None
        size = components_of(level)[1].max(initial=0)
        if largest and size >= max(SMALLEST_OBJECT, 4 * largest):
            # Noise and uneven light are large too, but they are not flat, and reach the border.
            flat = 1.2 * np.count_nonzero(level) >= np.count_nonzero(contrast) and is_solid(level)
            return found if flat or border(level).mean() < 0.1 else None
        if not 0 < size <= LARGEST_SPECK:
            return None
        found, largest, contrast = found | level, max(largest, size), np.where(level, 0, contrast)
    return None


def hides_object(mask: Mask, contrast: NDArray[Any]) -> bool:
    """Tell whether a much larger object lies beside the mask, too faint to have counted."""
    if mask.mean() > 0.1:
        return False
    faint = ~mask & (contrast > contrast.max(where=~mask, initial=0) / 2)
    return bool(faint.sum() > 4 * mask.sum() and border(faint).mean() < 0.1 and is_solid(faint))


def background_beside(tones: NDArray[Any], missing: Mask) -> NDArray[Any]:
    """Return the tone of the border or, if that has little data, of the edge of the data."""
    if border(missing).mean() < 0.5:
        return median(border(tones)[:, ~border(missing)])
    edge = tones[:, ~missing & ~ndimage.binary_erosion(~missing)]
    tone = median(edge)
    # Unless one tone lines the edge, it is the outline of the objects themselves.
    lined = tones[:, missing].any() and (edge == tone[:, 0]).all(axis=0).mean() >= 0.9
    return tone if lined else np.zeros_like(tone)


def only_data(path: Path, tones: NDArray[Any], missing: Mask, notes: list[str]) -> Mask:
    """Return the shape of an image whose pixels with data, if any, are all alike."""
    around = border(missing).mean()
    if not missing.all() and (around >= 0.5 or (around > 0 and tones[:, ~missing].any())):
        if around < 0.5:
            notes.append(f"{path}: all pixels with data are alike, and were taken as the shape.")
        return ~missing
    if around == 0 and np.isfinite(tones).all():
        notes.append(f"{path}: the only shape is marked as no data, and was read all the same.")
        return missing
    raise InputError(
        f"{path}: apart from NaN or no-data pixels it is all one colour, so it is empty. "
        "Check the export."
    )
