"""Label images and volumes: each value but the background is a shape."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage import measure

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, Reading
from hourglass.readers.images import objects
from hourglass.readers.images.objects import Box, Labels, Region, boxes_of, check_field, chosen
from hourglass.readers.images.pixels import Pixels, is_grey, one_value
from hourglass.settings.types import Settings
from hourglass.shapes.building.tracing import components_of

MOST_SAMPLED = 10**7  # pixels
# With fewer pixels that touch, or fewer nested values, the sign of an intensity image is chance.
FEWEST_CONTACTS = 100
FEWEST_LEVELS = 16
MOST_PIECES = 5  # of a label, on average


def label_regions(
    path: Path, pixels: Pixels, settings: Settings, reading: Reading
) -> Iterator[Region]:
    labels, names = labelled(path, pixels, settings, reading.notes)
    if settings.components == "each":
        whole, labels = labels, np.zeros_like(labels)
        owners: list[str] = []
        for at, box in boxes_of(whole, np.arange(len(names) + 1) > 0).items():
            pieces, sizes = components_of(whole[box] == at)
            labels[box][pieces > 0] = pieces[pieces > 0] + len(owners)
            owners += [names[at - 1]] * len(sizes)
        names = owners
    by_name: dict[str, dict[int, Box]] = defaultdict(dict)
    for at, box in boxes_of(labels, chosen(path, labels, settings, reading, names)).items():
        by_name[names[at - 1]][at] = box
    for name, boxes in by_name.items():
        several = len(boxes) > 1
        order = objects.reading_order(boxes) if several and labels.ndim == 2 else list(boxes)
        for number, at in enumerate(order, 1):
            own = f"{name}-{number}" if several else name
            yield Region(own, labels[boxes[at]] == at, boxes[at])


def labelled(
    path: Path, pixels: Pixels, settings: Settings, notes: list[str]
) -> tuple[Labels, list[str]]:
    """Return the image with its values numbered from 1, and their names."""
    if pixels.lossy:
        raise InputError(
            f"{path}: JPEG, or a like compression, does not keep labels exact. "
            "Export it as PNG or TIFF, or pass --skip-invalid if it is a photograph."
        )
    channels, alpha = pixels.values, pixels.alpha
    missing = ~np.isfinite(channels).all(axis=0) | pixels.missing
    if channels[:, missing].any():
        notes.append(f"{path}: took {missing.sum()} pixel(s) without data as background, like 0.")
        channels = np.where(missing, 0, channels)
    coloured = not is_grey(channels)
    if (channels.dtype.kind == "f" and (channels % 1).any()) or (
        coloured and not 0 <= channels.min() <= channels.max() < 2**16
    ):
        raise NotAShapeFile(
            f"{path}: has fractions, or colours beyond 16 bits, so it is no label image. "
            "Without mask.label_image, mask.threshold would cut a shape from it."
        )
    if coloured and channels.dtype == np.uint16 and not (channels % 257).any():
        channels = channels // 257  # 8-bit colours, widened
    values = one_value(channels if coloured else channels[:1])
    digits = 6 if channels.max() < 256 else 12

    def name(value: Any) -> str:
        return f"#{value:0{digits}x}" if coloured else str(int(value))

    if alpha is not None and not alpha.all():
        inside = alpha > 0
    elif (empty := settings.mask.background) != "auto":
        inside = (values != empty) & (values != 0)
    else:
        empty = background(path, values, name, 16**digits - 1 if coloured else 0, notes)
        # A watershed numbers its basins from 1, and leaves the lines between them 0.
        inside = values > 1 if empty == 1 < values.max() and values.min() == 0 else values != empty
    inside &= ~missing
    check_field(path, not inside.any())
    distinct, index = np.unique(values[inside], return_inverse=True)
    labels = np.zeros(values.shape, np.int32)
    labels[inside] = index + 1
    if settings.objects != "all" and are_intensities(labels, len(distinct)):
        raise NotAShapeFile(
            f"{path}: its {len(distinct)} values form no compact objects, so it is no label image. "
            "If it is one, set objects to all."
        )
    if len(distinct) > 1 and np.median(np.bincount(index)) < 4:
        notes.append(
            f"{path}: most of the {len(distinct)} labels have under four pixels. If they come from "
            "smoothed edges, export the image without smoothing."
        )
    return labels, [pixels.names.get(own, own) for own in map(name, distinct)]


def background(
    path: Path, values: NDArray[Any], name: Callable[[Any], str], white: int, notes: list[str]
) -> Any:
    """Return 0 as segmenters do, unless the border says otherwise. Only colours have a `white`."""
    edge, counts = np.unique(objects.outermost(values), return_counts=True)
    commonest = edge[counts.argmax()]
    if commonest == 0:
        return 0
    is_most = 2 * counts.max() > counts.sum()
    lacks_zero = values.all()
    is_white = int(commonest) == (white or 255)
    if len(edge) == 1 or (is_most and (is_white or lacks_zero)) or (white and 0 not in edge):
        notes.append(
            f"{path}: took {name(commonest)}, the value of the border, as background. "
            "If it is a shape, set mask.background to 0."
        )
        return commonest
    if lacks_zero or (is_most and ((values != 0) & (values != commonest)).any()):
        notes.append(
            f"{path}: read {name(commonest)} as a shape, though it is the border's commonest "
            f"value. Set mask.background to {int(commonest)} if it is none, or else to 0."
        )
    return 0


def are_intensities(labels: Labels, count: int) -> bool:
    """Tell an image of grey levels: its neighbours differ, or its levels scatter, or they nest."""
    rows = labels.reshape(-1, labels.shape[-1])[:: 1 + labels.size // MOST_SAMPLED]
    left, right = rows[:, :-1], rows[:, 1:]
    differ = (left != right)[(left > 0) & (right > 0)]
    roughness = differ.mean() if len(differ) >= FEWEST_CONTACTS else 0
    if roughness > 0.5 or count < FEWEST_LEVELS:
        return bool(roughness > 0.5)
    if roughness > 0.05 and measure.label(labels).max() > MOST_PIECES * count:
        return True
    boxes = ndimage.find_objects(labels)
    shifts = np.diff([[(side.start, -side.stop) for side in box] for box in boxes], axis=0)
    is_nested = (shifts >= 0).all(axis=(1, 2)) | (shifts <= 0).all(axis=(1, 2))
    return bool(is_nested.mean() > 0.5)
