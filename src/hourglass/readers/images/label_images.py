"""Label images: each value but the background is a shape."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.images.pixels import border, one_value, pixels_of
from hourglass.shapes.tracing import Mask


class Region(NamedTuple):
    id: str
    mask: Mask
    corner: tuple[int, int]  # x and y of the mask's bottom left pixel in the image


def regions(path: Path, image: Image.Image, notes: list[str]) -> Iterator[Region]:
    if image.format in ("JPEG", "MPO"):
        raise InputError(f"{path}: JPEG does not keep labels exact. Export it as PNG or TIFF.")
    tones, alpha = pixels_of(path, image)
    coloured = image.mode != "P" and bool(np.ptp(tones, axis=0).any())
    values = np.asarray(image) if image.mode == "P" else one_value(tones if coloured else tones[:1])
    if values.dtype.kind == "f" and (values % 1).any():
        raise InputError(
            f"{path}: has fractions, so it is no label image. Set mask.threshold instead."
        )

    def name(value: Any) -> str:
        return f"#{value:06x}" if coloured else str(int(value))

    if alpha is not None and not alpha.all():
        inside = alpha > 0
    else:
        empty = background(values, coloured)
        inside = values != empty
        if empty != 0:
            notes.append(f"{path}: took {name(empty)}, the value of the border, as background.")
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
    for at, (rows, columns) in enumerate(ndimage.find_objects(labels)):
        corner = (columns.start, len(labels) - rows.stop)
        yield Region(name(found[at]), labels[rows, columns] == at + 1, corner)


def background(values: NDArray[Any], coloured: bool) -> Any:
    """Return 0 as segmenters do, unless the border says otherwise."""
    edge, counts = np.unique(border(values), return_counts=True)
    commonest = edge[counts.argmax()]
    white = commonest == (0xFFFFFF if coloured else 255) and 2 * counts.max() > counts.sum()
    return commonest if len(edge) == 1 or white or (coloured and 0 not in edge) else 0
