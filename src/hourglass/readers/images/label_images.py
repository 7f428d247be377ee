"""Label images and volumes: each value but the background is a shape."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.images.objects import (
    Box,
    Labels,
    Region,
    boxes_of,
    chosen,
    outermost,
    reading_order,
)
from hourglass.readers.images.pixels import Pixels, is_grey, one_value
from hourglass.settings.types import Settings
from hourglass.shapes.building.tracing import components_of


def label_regions(
    path: Path, pixels: Pixels, settings: Settings, reading: Reading
) -> Iterator[Region]:
    labels, names = labelled(path, pixels, reading.notes)
    if settings.components == "each":
        whole, labels = labels, np.zeros_like(labels)
        owners: list[str] = []
        for at, box in boxes_of(whole, np.arange(len(names) + 1) > 0).items():
            pieces, sizes = components_of(whole[box] == at)
            labels[box][pieces > 0] = pieces[pieces > 0] + len(owners)
            owners += [names[at - 1]] * len(sizes)
        names = owners
    by_name: dict[str, dict[int, Box]] = defaultdict(dict)
    for at, box in boxes_of(labels, chosen(path, labels, settings, reading)).items():
        by_name[names[at - 1]][at] = box
    for name, boxes in by_name.items():
        several = len(boxes) > 1
        order = reading_order(boxes) if several and labels.ndim == 2 else list(boxes)
        for number, at in enumerate(order, 1):
            yield Region(
                f"{name}-{number}" if several else name, labels[boxes[at]] == at, boxes[at]
            )


def on_broken_labels(path: Path, names: list[str]) -> str:
    more = f" and {len(names) - 10} more" if len(names) > 10 else ""
    return (
        f"{path}: kept only the largest component of label {', '.join(names[:10])}{more}. "
        "Set components to all to keep the rest, or to each for a shape per piece."
    )


def labelled(path: Path, pixels: Pixels, notes: list[str]) -> tuple[Labels, list[str]]:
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
    edge, counts = np.unique(outermost(values), return_counts=True)
    commonest = edge[counts.argmax()]
    full = 2 ** ((16 if deep else 8) * (3 if coloured else 1)) - 1
    white = int(commonest) == full and 2 * counts.max() > counts.sum()
    return commonest if len(edge) == 1 or white or (coloured and 0 not in edge) else 0
