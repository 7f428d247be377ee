"""Image masks: one shape an image, or one for each object or for each value of a label image."""

import math
from functools import partial
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located, single_image
from hourglass.readers.frames import Spacing
from hourglass.readers.images import objects, tiff
from hourglass.readers.images.foreground import foreground
from hourglass.readers.images.label_images import label_regions
from hourglass.readers.images.objects import Box, Labels, Region, add_regions, boxes_of, check_field
from hourglass.readers.images.pixels import Pixels, load
from hourglass.readers.notes import largest_piece_note
from hourglass.readers.one_file import MARKS
from hourglass.readers.specimens.footprints import footprint, marks_among
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.tracing import Mask, Traced, components_of, trace
from hourglass.shapes.complex import Points


def read(path: Path, settings: Settings) -> Reading:
    notes: list[str] = []
    if settings.dimensions == 3:
        if not is_tiff(path):
            raise single_image(path)
        from hourglass.readers.volumes import surfaces, tiff_stacks  # Slow, for scikit-image.

        volume = tiff_stacks.load(path, settings.mask, notes)
        return surfaces.read_volume(path, volume, settings, notes)
    return read_pixels(path, load_image(path, settings, notes), settings, notes)


def is_tiff(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def load_image(path: Path, settings: Settings, notes: list[str]) -> Pixels:
    plane, is_slice = settings.mask.chosen_plane, settings.dimensions == 3
    return tiff.load(path, notes, plane, is_slice) if is_tiff(path) else load(path, plane)


def read_pixels(path: Path, pixels: Pixels, settings: Settings, notes: list[str]) -> Reading:
    options, each = settings.mask, settings.components == "each"
    if options.voxel_size:
        raise InputError(
            f"{path}: is read as a planar mask, but mask.voxel_size is for volumes. "
            "Leave that out, or pass --dimensions 3."
        )
    reading = Reading([], notes, y_axis="flipped", top=pixels.tones.shape[1] - 1)
    if pixels.size and options.pixel_size == "auto":
        calibrate(reading, path, pixels.size)
    if options.label_image:
        regions = label_regions(path, pixels, settings, reading)
        add_regions(reading, path, regions, "label", partial(outline_of, settings, reading.top))
        return reading
    check_field(path, each and pixels.alpha is None and not np.ptp(pixels.tones, axis=(1, 2)).any())
    mask = foreground(path, pixels, options, each, notes)
    if each or options.least_size != "auto" or options.border == "drop":
        labels = components_of(mask)[0]
        kept = objects.chosen(path, labels, settings, reading)
        mask = kept[labels]
        if each:
            add_objects(reading, path, labels, boxes_of(labels, kept), settings)
    if not each and mask.any():
        add_mask(reading, path, mask, settings)
    return reading


def calibrate(reading: Reading, path: Path, size: Spacing) -> None:
    width, height = size.sides
    if size.corner:
        reading.coordinates = "degrees"
    if size.unit:
        reading.scale = (width, size.unit)
    # TIFF stores the two sides as rounded fractions.
    if math.isclose(width, height, rel_tol=1e-4):
        reading.pixel = size._replace(sides=(width, width))
        return
    reading.pixel = size
    reading.notes.append(
        f"{path}: its pixels are {height / width:.4g} times as high as wide, and the "
        "shapes were stretched to match. Set mask.pixel_size to ignore to take them as square."
    )


def add_objects(
    reading: Reading, path: Path, labels: Labels, boxes: dict[int, Box], settings: Settings
) -> None:
    """Add the objects in reading order. Marks inside them take no numbers."""
    order = objects.reading_order(boxes)
    regions = (Region(str(n), labels[boxes[at]] == at, boxes[at]) for n, at in enumerate(order, 1))
    add_regions(reading, path, regions, "object", partial(outline_of, settings, reading.top))
    if settings.objects == "all":
        return
    marks = marks_among(list(map(footprint, reading.drawings)))
    if marks.any():
        gone = {order[int(reading.drawings[at].id or 0) - 1] for at in np.flatnonzero(marks)}
        reading.left_out += [MARKS] * len(gone)
        reading.drawings.clear()
        reading.problems.clear()
        rest = {at: boxes[at] for at in order if at not in gone}
        add_objects(reading, path, labels, rest, settings)


def add_mask(reading: Reading, path: Path, mask: Mask, settings: Settings) -> None:
    with located(path):
        areas, sizes = traced(mask, settings)
    if (count := len(sizes)) > len(areas):
        reading.notes.append(largest_piece_note(path, count, max(sizes) / sum(sizes), "pixels"))
    if len(areas) == 1 == len(areas[0]) and is_frame(areas[0][0], max(sizes)):
        reading.notes.append(
            f"{path}: the outline is a rectangle around something else. "
            "If that is a frame, crop it off."
        )
    reading.drawings.append(Drawing(areas=areas))


def outline_of(settings: Settings, top: int, mask: Mask, box: Box) -> tuple[Drawing, float]:
    areas, sizes = traced(mask, settings)
    corner = (box[1].start, top + 1 - box[0].stop)
    share = max(sizes) / sum(sizes) if len(sizes) > len(areas) else 1
    return Drawing([[ring + corner for ring in area] for area in areas]), share


def traced(mask: Mask, settings: Settings) -> Traced:
    holes = settings.extended if settings.region == "auto" else settings.region != "outline"
    return trace(mask, largest=settings.components != "all", holes=holes)


def is_frame(ring: Points, pixels: int) -> bool:
    """Tell whether the ring is a rectangle, with its corners cut, that the pixels do not fill."""
    low, high = ring.min(axis=0), ring.max(axis=0)
    on_box = ((ring == low) | (ring == high)).any(axis=1).all()
    cut = np.minimum(ring - low, high - ring).max()
    return bool(len(ring) == 8 and on_box and cut == 0.5 and pixels < np.prod(high - low))
