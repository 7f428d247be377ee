"""Decide which voxels of a volume are the shape."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.images.objects import outermost
from hourglass.readers.images.outliers import is_speckle
from hourglass.readers.volumes.volume import Volume
from hourglass.settings.types import MaskSettings
from hourglass.shapes.building.tracing import Mask

# Shares of the border. An object that is cropped closely covers much of it, but hardly this much.
AROUND_A_DARK_SHAPE = 0.9
DOUBTFUL_BORDER = 0.5
MOST_SAMPLED = 10**6  # voxels, for a threshold to suggest


def solid(path: Path, volume: Volume, options: MaskSettings, notes: list[str]) -> Mask:
    values = volume.values
    if options.foreground == "opaque":
        raise InputError(
            f"{path}: a volume has no transparency. Set mask.foreground to light or dark."
        )
    known = np.isfinite(values)
    if not known.all():
        notes.append(
            f"{path}: took {np.count_nonzero(~known)} voxel(s) without data as background."
        )
        values = np.where(known, values, values[known].min() if known.any() else 0)
    low, high = float(values.min()), float(values.max())
    threshold = low / 2 + high / 2 if options.threshold == "auto" else options.threshold
    if not low <= threshold < high:
        raise InputError(
            f"{path}: the values run from {low:g} to {high:g}, so a cut at {threshold:g} finds no "
            "shape. Check the export, and set mask.threshold between them."
        )
    mask = values > np.float64(threshold)
    if options.foreground == "auto":
        is_high = is_shape(path, mask, notes)
    else:
        is_high = (options.foreground == "light") != volume.inverted
    mask = (mask if is_high else ~mask) & known
    if options.threshold == "auto" and (between := (values > low) & (values < high)).any():
        check_greys(path, values, between, mask)
        notes.append(
            f"{path}: has grey levels, which were cut halfway, at {threshold:g}. "
            "mask.threshold sets another level."
        )
    return mask


def is_shape(path: Path, high: Mask, notes: list[str]) -> bool:
    """Tell whether the high values are the shape, by how much of the border they cover."""
    share = outermost(high).mean()
    if share > DOUBTFUL_BORDER:
        taken = "low" if share > AROUND_A_DARK_SHAPE else "high"
        notes.append(
            f"{path}: high values cover most of the border, and the {taken} ones were taken as "
            "the shape. Set mask.foreground to be sure."
        )
    return bool(share <= AROUND_A_DARK_SHAPE)


def check_greys(path: Path, values: NDArray[Any], between: Mask, mask: Mask) -> None:
    """Refuse to guess a threshold, unless the levels between the extremes are only soft edges."""
    if are_flat(values, between):
        raise InputError(
            f"{path}: has several flat values, like a label volume. Set mask.label_image for a "
            "shape per value, or mask.threshold for one shape."
        )
    low, high = float(values.min()), float(values.max())
    third = high / 3 - low / 3
    middling = np.count_nonzero((values > low + third) & (values < high - third))
    # Where only specks pass halfway, they are hot voxels beside a fainter object.
    if 2 * middling > np.count_nonzero(mask) or is_speckle(mask):
        from skimage.filters import threshold_otsu  # Slow to import.

        sample = values.ravel()[:: 1 + values.size // MOST_SAMPLED].astype(float)
        level = threshold_otsu(np.clip(sample, *np.quantile(sample, [0.001, 0.999])))
        raise InputError(
            f"{path}: has many grey levels, like a scan that is not segmented yet. Segment it, "
            f"or set mask.threshold, for example to {level:.4g}."
        )


def are_flat(values: NDArray[Any], among: Mask) -> bool:
    """Tell whether many of these voxels equal their neighbour along every axis."""
    count = np.count_nonzero(among)
    for axis in range(3):
        layers, marked = np.moveaxis(values, axis, 0), np.moveaxis(among, axis, 0)
        if 5 * np.count_nonzero((layers[1:] == layers[:-1]) & marked[1:]) < 2 * count:
            return False
    return True
