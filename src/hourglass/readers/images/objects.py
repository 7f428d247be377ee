"""Choose among the many objects of an image, and put them in reading order."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.base.text import listed
from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, Reading
from hourglass.readers.images.pixels import border
from hourglass.readers.notes import on_broken_labels
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Drawing, Role
from hourglass.shapes.building.tracing import Mask

Box = tuple[slice, ...]
Labels = NDArray[np.int32]  # an image whose objects are numbered from 1
Trace = Callable[[Mask, Box], tuple[Drawing, float]]  # also gives the share of the mask that it has
COUNTED_AT_ONCE = 10**7


class Region(NamedTuple):
    id: str
    mask: Mask
    box: Box  # the rows and columns that the mask covers, after its slices if it has any


def add_regions(
    reading: Reading, path: Path, regions: Iterable[Region], kind: str, trace: Trace
) -> None:
    shares = {}
    for name, mask, box in regions:
        try:
            drawing, shares[name] = trace(mask, box)
        except InputError as error:
            reading.problems.append(f"{path}, {kind} {name}: {error}.")
            continue
        reading.drawings.append(replace(drawing, id=name, place=f"{kind} {name}", role=Role.TRACED))
    reading.notes += on_broken_labels(path, {name: s for name, s in shares.items() if s < 1})


def outermost(image: NDArray[Any]) -> NDArray[Any]:
    """Return the values on the four sides of an image, or on the six of a volume."""
    if image.ndim == 2:
        return border(image)
    return np.concatenate([image[0].ravel(), image[-1].ravel(), border(image[1:-1]).ravel()])


def check_field(path: Path, is_empty: bool | np.bool_) -> None:
    if is_empty:
        raise NotAShapeFile(f"{path}: has no objects, so it is an empty field of view.")


def chosen(
    path: Path, labels: Labels, settings: Settings, reading: Reading, names: Sequence[str] = ()
) -> Mask:
    """Tell for each label whether it is kept. Label 0, the background, is not, and has no name."""
    least, each = settings.mask.least_size, settings.components == "each"
    notes = reading.notes
    sizes = sizes_of(labels)
    kept, cut = np.arange(len(sizes)) > 0, np.zeros(len(sizes), bool)
    cut[outermost(labels)] = True
    if settings.mask.border == "drop" and (count := np.count_nonzero(kept & cut)):
        notes.append(f"{path}: left out {count} object(s) at the border, as mask.border is drop.")
        kept &= ~cut
        reading.left_out += ["object(s) at the border"] * int(count)
    if least == "auto":
        # Dust grows with the resolution, but far more slowly than the objects do.
        least = math.isqrt(sizes[kept].max(initial=0)) if each else 1
    if len(small := sizes[kept & (sizes < least)]):
        unit = "pixels" if labels.ndim == 2 else "voxels"
        notes.append(
            f"{path}: left out {len(small)} object(s) of under {least} {unit}, the largest with "
            f"{small.max()}. Lower mask.least_size to keep them."
        )
        kept &= sizes >= least
        reading.left_out += ["small object(s)"] * len(small)
    if (each or names) and (touching := np.flatnonzero(kept & cut).tolist()):
        which = f", with the label {listed([names[k - 1] for k in touching], 10)}" if names else ""
        notes.append(
            f"{path}: {len(touching)} object(s) touch the border{which}, and may be cut off. "
            "Set mask.border to drop to leave them out."
        )
    return kept


def sizes_of(labels: NDArray[Any]) -> NDArray[np.int64]:
    """Count each label, part by part, since counting copies its input to 64 bits."""
    sizes = np.zeros(labels.max() + 1, np.int64)
    for part in np.array_split(labels.ravel(), 1 + labels.size // COUNTED_AT_ONCE):
        sizes += np.bincount(part, minlength=len(sizes))
    return sizes


def boxes_of(labels: NDArray[Any], kept: Mask) -> dict[int, Box]:
    """Return the bounding boxes of the labels that are kept."""
    numbers = (np.cumsum(kept) * kept).astype(np.int32)
    boxes = ndimage.find_objects(numbers[labels]) if kept.any() else []
    return dict(zip(np.flatnonzero(kept).tolist(), boxes, strict=True))


def reading_order(boxes: dict[int, Box]) -> list[int]:
    """Go through the rows from the top, and through each row from the left.

    An object joins a row if it is level with one of its objects, and not below another.
    """
    keys = sorted(boxes, key=lambda key: (boxes[key][0].start, boxes[key][1].start))
    starts = np.array([[side.start for side in boxes[key]] for key in keys])
    stops = np.array([[side.stop for side in boxes[key]] for key in keys])
    sizes, first, places = stops - starts, 0, {}
    for at, key in enumerate(keys):
        shared = np.minimum(stops[first:at], stops[at]) - np.maximum(starts[first:at], starts[at])
        level, in_line = (4 * shared >= np.minimum(sizes[first:at], sizes[at])).T
        if not level.any() or (in_line & ~level).any():
            first = at
        places[key] = (first, starts[at, 1] + stops[at, 1])
    return sorted(keys, key=places.__getitem__)
