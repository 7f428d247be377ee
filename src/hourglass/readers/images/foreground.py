"""Decide which pixels of an image are the shape."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.images.pixels import Pixels, border, one_value
from hourglass.settings import Settings
from hourglass.shapes.tracing import Mask, bounding_box

# Smoothed edges and JPEG noise are thinner than this many pixels; a third tone is not.
PATCH_WIDTH = 5
TONES_REMEDY = "Set mask.label_image for a shape per value, or mask.threshold for one shape"


def foreground(
    path: Path, pixels: Pixels, options: Settings, lossy: bool
) -> tuple[Mask, list[str]]:
    side, threshold = options["foreground"], options["threshold"]
    opaque = None
    if pixels.alpha is not None:
        by_alpha = side == "opaque" and threshold != "auto"
        opaque = pixels.alpha > (threshold if by_alpha else pixels.alpha.max() / 2)
        opaque = opaque if opaque.any() and not opaque.all() else None
    if side == "opaque":
        if opaque is None:
            raise InputError(
                f"{path}: has no transparent part. Set mask.foreground to light or dark."
            )
        return opaque, []
    labelled = threshold == "auto" and not lossy and opaque is None and has_labels(pixels.tones)
    # Nobody paints in 16 bits, or in tones too close to see.
    if labelled and (pixels.tones.dtype.kind == "f" or np.ptp(pixels.tones) < 64):
        raise InputError(f"{path}: has several flat values, like a label image. {TONES_REMEDY}.")
    if side == threshold == "auto":
        mask, notes = found_foreground(path, pixels.tones, opaque)
    else:
        mask, notes = thresholded(path, pixels.tones, opaque, side, threshold), []
    if labelled and several_tones(path) not in notes:
        notes.append(several_tones(path))
    return mask, notes


def several_tones(path: Path) -> str:
    return f"{path}: has several tones, which were read as two. {TONES_REMEDY}."


def has_labels(tones: NDArray[Any]) -> bool:
    """Tell whether there are three or more flat tones, unlike with noise or smoothed edges."""
    values = one_value(tones)
    low, high = values.min(), values.max()
    if np.count_nonzero(values == low) + np.count_nonzero(values == high) >= values.size:
        return False
    found = np.unique(values)
    if tones.dtype.kind == "f" and np.array_equal(found, np.arange(len(found))):
        return True
    left, right = values[:, :-1], values[:, 1:]
    same = left == right
    inside = left != median(border(values)[None])[0]
    flat = same[:-1] & same[1:] & (left[:-1] == left[1:])
    solid = np.unique(left[:-1][flat & inside[:-1]])
    if len(solid) < 2 or same[inside].mean() < 0.5:
        return False
    # Palettes often hold two whites that no eye tells apart.
    if tones.dtype.kind != "f" and len(tones) == 1 and 50 * int(np.ptp(solid)) < high - low:
        return False
    return 2 * len(solid) >= len(found) - 1


def thresholded(
    path: Path, tones: NDArray[Any], opaque: Mask | None, side: str, threshold: float | str
) -> Mask:
    grey = tones[0] if len(tones) == 1 else np.tensordot([299, 587, 114], tones, 1) / 1000
    seen = grey if opaque is None else grey[opaque]
    low, high = float(seen.min()), float(seen.max())
    if low == high and opaque is not None and threshold == "auto":
        return opaque
    light = grey > ((low + high) / 2 if isinstance(threshold, str) else threshold)
    if side == "auto":
        edge = border(light) if opaque is None else light[opaque & ~ndimage.binary_erosion(opaque)]
        side = "dark" if edge.mean() > 0.5 else "light"
    mask = light if side == "light" else ~light
    mask = mask if opaque is None else mask & opaque
    if not mask.any() or mask.all():
        raise InputError(
            f"{path}: {'every' if mask.any() else 'no'} pixel is foreground, as the tones run from "
            f"{low:g} to {high:g}. Check the export, and set mask.threshold between them."
        )
    return mask


def found_foreground(
    path: Path, pixels: NDArray[Any], opaque: Mask | None
) -> tuple[Mask, list[str]]:
    """Return the pixels that are unlike the border, by transparency or else by colour."""
    if opaque is None:
        return unlike_border(path, pixels)
    plain = not np.ptp(pixels[:, opaque], axis=1).any()
    box = bounding_box(opaque)
    if plain:
        return unlike_border(path, opaque[None].astype(np.int16))
    if border(opaque[box]).mean() < 0.9 and border(opaque).mean() < 0.5:
        return opaque, []
    # An opaque card with a picture on it: the shape is in the picture.
    card = pixels[:, *box]
    background = median(border(card)[:, border(opaque[box])])
    mask, notes = unlike_border(path, np.where(opaque, pixels, background))
    return mask, [*notes, f"{path}: found the shape by colour, not by transparency."]


def unlike_border(path: Path, pixels: NDArray[Any]) -> tuple[Mask, list[str]]:
    contrast = np.abs(pixels - median(border(pixels))).max(axis=0)
    highest = contrast.max()
    if highest == 0:
        raise InputError(f"{path}: the image is all one colour, so it is empty. Check the export.")
    mask = contrast > (highest // 2 if contrast.dtype.kind == "i" else highest / 2)
    area = np.count_nonzero(mask)

    notes = []
    if np.count_nonzero(contrast) > area:
        noise = 2 * np.median(border(contrast)) + min(highest / 20, 12)
        if patch_area(~mask & (contrast > noise)) > area / 50:
            raise InputError(
                f"{path}: has broad areas between background and foreground, like a photograph "
                f"or a label image. {TONES_REMEDY}."
            )
    dimmer = mask & (contrast < 0.9 * float(highest))
    if dimmer.any() and patch_area(dimmer) > area / 50:
        notes.append(several_tones(path))
    if border(mask).mean() > 0.4 or mask[[0, 0, -1, -1], [0, -1, 0, -1]].sum() > 2:
        notes.append(
            f"{path}: the shape covers much of the border, so it may have been swapped with the "
            "background. Set mask.foreground to be sure."
        )
    return mask, notes


def median(colours: NDArray[Any]) -> NDArray[Any]:
    """Return the lower median of each channel, which unlike a mean is a tone that occurs."""
    return np.sort(colours, axis=1)[:, (colours.shape[1] - 1) // 2, None, None]


def patch_area(mask: Mask) -> int:
    if np.count_nonzero(mask) < PATCH_WIDTH**2:
        return 0
    return int(np.count_nonzero(ndimage.minimum_filter(mask, PATCH_WIDTH, mode="constant")))
