"""Decide which pixels of an image are the shape."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.images import outliers
from hourglass.readers.images.pixels import Pixels, border, median, one_value
from hourglass.settings.types import MaskSettings
from hourglass.shapes.building.tracing import Mask, bounding_box, steady_threshold

# Smoothed edges and JPEG noise are thinner than this many pixels; a third tone is not.
PATCH_WIDTH = 5
TONES_REMEDY = "Set mask.label_image for a shape per value, or mask.threshold for one shape"


def foreground(
    path: Path, pixels: Pixels, options: MaskSettings, many: bool, notes: list[str]
) -> Mask:
    """With `many`, the objects may differ much in tone, as the leaves of one scan do."""
    side, threshold = options.foreground, options.threshold
    if pixels.inverted:
        side = {"light": "dark", "dark": "light"}.get(side, side)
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
        return opaque
    tones, guess = pixels.tones, threshold == "auto" and opaque is None
    missing = ~np.isfinite(tones).all(axis=0) | pixels.missing
    if missing.any() and (missing.all() or not np.ptp(tones[:, ~missing], axis=1).any()):
        return outliers.only_data(path, tones, missing, notes)
    if guess and (marked := outliers.sentinel(path, tones, ~missing)) is not None:
        missing |= marked
    if missing.any():
        tone = outliers.background_beside(tones, missing)
        if len(odd := tones[0][missing & (tones != tone).any(axis=0)]):
            notes.append(
                f"{path}: took {len(odd)} pixel(s) of the value '{odd[0]:g}' as missing data, and "
                "so as background."
            )
        tones = np.where(missing, tone, tones)
    stray = outliers.specks(tones) if guess else None
    if stray is not None:
        notes.append(
            f"{path}: ignored {stray.sum()} stray pixel(s) of an extreme tone, such as "
            f"'{tones[0][stray][0]:g}'. Set mask.threshold if they are the shape."
        )
        tones = np.where(stray, median(border(tones)), tones)

    labelled = guess and not pixels.lossy and has_labels(tones)
    # Nobody paints in 16 bits, or in tones too close to see.
    if labelled and (tones.dtype.kind == "f" or np.ptp(tones) < 64):
        raise InputError(f"{path}: has several flat values, like a label image. {TONES_REMEDY}.")
    if side == threshold == "auto":
        many &= not (labelled and len(tones) == 1)
        mask = found_foreground(path, tones, opaque, many, notes)
    else:
        mask = thresholded(path, tones, opaque, side, threshold)
    if labelled and several_tones(path) not in notes:
        notes.append(several_tones(path))
    if stray is not None:  # They go with their neighbours, so as to leave no hole.
        votes = np.where(mask, np.float32(1), np.float32(-1)) * ~stray
        mask[stray] = ndimage.gaussian_filter(votes, 1)[stray] > 0
    return mask & ~missing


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


def grey_of(tones: NDArray[Any]) -> NDArray[Any]:
    return tones[0] if len(tones) == 1 else np.tensordot([299, 587, 114], tones, 1) / 1000


def thresholded(
    path: Path, tones: NDArray[Any], opaque: Mask | None, side: str, threshold: float | str
) -> Mask:
    grey = grey_of(tones)
    seen = grey if opaque is None else grey[opaque]
    low, high = float(seen.min()), float(seen.max())
    if low == high and opaque is not None and threshold == "auto":
        return opaque
    light = grey > ((low + high) / 2 if isinstance(threshold, str) else threshold)
    if side == "auto":
        edge = border(light) if opaque is None else light[opaque & ~ndimage.binary_erosion(opaque)]
        side = "dark" if edge.mean() > 0.5 else "light"
    mask = light if side == "light" else ~light
    if threshold == "auto" and opaque is None and outliers.is_speckle(~mask) and np.ptp(grey[mask]):
        # A few pixels far beyond the background have pulled the halfway tone past it.
        middle = (float(grey[mask].min()) + float(grey[mask].max())) / 2
        closer = mask & ((grey > middle) == (side == "light"))
        mask = closer if border(closer).mean() < 0.1 else mask
    mask = mask if opaque is None else mask & opaque
    if not mask.any() or mask.all():
        raise InputError(
            f"{path}: {'every' if mask.any() else 'no'} pixel is foreground, as the tones run from "
            f"{low:g} to {high:g}. Check the export, and set mask.threshold between them."
        )
    return mask


def found_foreground(
    path: Path, pixels: NDArray[Any], opaque: Mask | None, many: bool, notes: list[str]
) -> Mask:
    """Return the pixels that are unlike the border, by transparency or else by colour."""
    if opaque is None:
        return unlike_border(path, pixels, many, notes)
    plain = not np.ptp(pixels[:, opaque], axis=1).any()
    box = bounding_box(opaque)
    if plain:
        return unlike_border(path, opaque[None].astype(np.int16), many, notes)
    if border(opaque[box]).mean() < 0.9 and border(opaque).mean() < 0.5:
        return opaque
    # An opaque card with a picture on it: the shape is in the picture.
    card = pixels[:, *box]
    background = median(border(card)[:, border(opaque[box])])
    mask = unlike_border(path, np.where(opaque, pixels, background), many, notes)
    notes.append(f"{path}: found the shape by colour, not by transparency.")
    return mask


def unlike_border(path: Path, pixels: NDArray[Any], many: bool, notes: list[str]) -> Mask:
    contrast = np.abs(pixels - median(border(pixels))).max(axis=0)
    highest = float(contrast.max())
    if highest == 0:
        raise InputError(f"{path}: the image is all one colour, so it is empty. Check the export.")
    mask = contrast > highest / 2
    if np.count_nonzero(contrast) > np.count_nonzero(mask):
        noise = 2 * np.median(border(contrast)) + min(highest / 20, 12)
        # Among many objects, a pale one needs a lower cut than half of the darkest.
        lower = [highest / part for part in (3, 4, 6) if many and highest / part > 1.5 * noise]
        between = {}
        for cut in (highest / 2, *lower):
            mask = contrast > cut
            between[cut] = patch_area(~mask & (contrast > noise)) / np.count_nonzero(mask)
            if not between[cut]:
                break
        fewest = min(between.values())
        if fewest > 1 / 50:
            grey = grey_of(pixels)
            threshold = steady_threshold(grey, float(np.median(border(grey))))
            raise InputError(
                f"{path}: has broad areas between background and foreground, like a photograph "
                f"or a label image. For one shape, set mask.threshold to {threshold:g}. If it is a "
                "label image in PNG or TIFF, set mask.label_image."
            )
        mask = contrast > max(cut for cut in between if between[cut] <= min(2 * fewest, 1 / 50))
        if many and fewest > 1 / 2000:
            notes.append(f"{path}: took faint areas as background. mask.threshold can keep them.")
        if outliers.hides_object(mask, contrast):
            notes.append(
                f"{path}: beside the shape lies a larger but far fainter one. "
                "If that is meant, set mask.threshold."
            )
    dimmer = mask & (contrast < 0.9 * highest)
    if not many and dimmer.any() and patch_area(dimmer) > np.count_nonzero(mask) / 50:
        notes.append(several_tones(path))
    if border(mask).mean() > 0.4 or mask[[0, 0, -1, -1], [0, -1, 0, -1]].sum() > 2:
        notes.append(
            f"{path}: the shape covers much of the border, so it may have been swapped with the "
            "background. Set mask.foreground to be sure."
        )
    return mask


def patch_area(mask: Mask) -> int:
    if np.count_nonzero(mask) < PATCH_WIDTH**2:
        return 0
    return int(np.count_nonzero(ndimage.minimum_filter(mask, PATCH_WIDTH, mode="constant")))
