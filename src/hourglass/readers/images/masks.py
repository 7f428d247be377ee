"""Image masks: one shape an image, or one for each object or for each value of a label image."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.images import tiff
from hourglass.readers.images.foreground import foreground
from hourglass.readers.images.label_images import labelled
from hourglass.readers.images.objects import Region, boxes_of, chosen, reading_order
from hourglass.readers.images.pixels import Pixels, load
from hourglass.setting_types import Settings
from hourglass.shapes.drawing import Drawing, Points
from hourglass.shapes.tracing import Mask, components_of, trace


def read(path: Path, settings: Settings) -> Reading:
    with path.open("rb") as file:
        is_tiff = file.read(4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
    notes: list[str] = []
    return read_pixels(path, tiff.load(path, notes) if is_tiff else load(path), settings, notes)


def read_pixels(path: Path, pixels: Pixels, settings: Settings, notes: list[str]) -> Reading:
    options, each = settings.mask, settings.components == "each"
    reading = Reading([], notes, y_axis="flipped")
    if options.label_image:
        regions = label_regions(path, pixels, settings, notes)
        add_regions(reading, path, regions, pixels.tones.shape[1], settings)
        return reading
    mask = foreground(path, pixels, options, each, notes)
    if each or options.least_size != "auto" or options.border == "drop":
        labels = components_of(mask)[0]
        kept = chosen(path, labels, settings, notes)
        mask = kept[labels]
        if each:
            boxes = boxes_of(labels, kept)
            regions = (
                Region(str(number), labels[boxes[at]] == at, boxes[at])
                for number, at in enumerate(reading_order(boxes), 1)
            )
            add_regions(reading, path, regions, len(mask), settings)
    if not each and mask.any():
        add_mask(reading, path, mask, settings)
    return reading


def label_regions(
    path: Path, pixels: Pixels, settings: Settings, notes: list[str]
) -> Iterator[Region]:
    labels, names = labelled(path, pixels, notes)
    if settings.components == "each":
        whole, labels = labels, np.zeros_like(labels)
        owners: list[str] = []
        for at, box in boxes_of(whole, np.arange(len(names) + 1) > 0).items():
            pieces, sizes = components_of(whole[box] == at)
            labels[box][pieces > 0] = pieces[pieces > 0] + len(owners)
            owners += [names[at - 1]] * len(sizes)
        names = owners
    by_name: dict[str, dict[int, tuple[slice, slice]]] = defaultdict(dict)
    for at, box in boxes_of(labels, chosen(path, labels, settings, notes)).items():
        by_name[names[at - 1]][at] = box
    for name, boxes in by_name.items():
        several = len(boxes) > 1
        for number, at in enumerate(reading_order(boxes) if several else boxes, 1):
            yield Region(
                f"{name}-{number}" if several else name, labels[boxes[at]] == at, boxes[at]
            )


def tracing_options(settings: Settings) -> dict[str, bool]:
    region = settings.region
    holes = settings.extended if region == "auto" else region != "outline"
    return {"largest": settings.components != "all", "holes": holes}


def add_mask(reading: Reading, path: Path, mask: Mask, settings: Settings) -> None:
    options = tracing_options(settings)
    with located(path):
        areas, sizes = trace(mask, **options)
    if len(sizes) > len(areas):
        similar = 20 * sorted(sizes)[-2] >= max(sizes)
        remedy = "each for a shape per object, or to all for one shape" if similar else ""
        reading.notes.append(
            f"{path}: kept the largest of {len(sizes)} components, with {max(sizes)} of "
            f"{sum(sizes)} pixels. Set components to {remedy or 'all to keep the rest'}."
        )
    if options["largest"] and not options["holes"] and is_frame(areas[0][0], max(sizes)):
        reading.notes.append(
            f"{path}: the outline is a rectangle around something else. "
            "If that is a frame, crop it off."
        )
    reading.drawings.append(Drawing(areas=areas))


def add_regions(
    reading: Reading, path: Path, regions: Iterator[Region], height: int, settings: Settings
) -> None:
    kind = "label" if settings.mask.label_image else "object"
    broken = []
    for name, mask, (rows, columns) in regions:
        try:
            areas, sizes = trace(mask, **tracing_options(settings))
        except InputError as error:
            reading.problems.append(f"{path}, {kind} {name}: {error}.")
            continue
        if len(sizes) > len(areas):
            broken.append(name)
        corner = (columns.start, height - rows.stop)
        areas = [[ring + corner for ring in area] for area in areas]
        reading.drawings.append(Drawing(areas=areas, id=name, place=f"{kind} {name}"))
    if broken:
        more = f" and {len(broken) - 10} more" if len(broken) > 10 else ""
        reading.notes.append(
            f"{path}: kept only the largest component of label {', '.join(broken[:10])}{more}. "
            "Set components to all to keep the rest, or to each for a shape per piece."
        )


def is_frame(ring: Points, pixels: int) -> bool:
    """Tell whether the ring is a rectangle, with its corners cut, that the pixels do not fill."""
    low, high = ring.min(axis=0), ring.max(axis=0)
    on_box = ((ring == low) | (ring == high)).any(axis=1).all()
    cut = np.minimum(ring - low, high - ring).max()
    return bool(len(ring) == 8 and on_box and cut == 0.5 and pixels < np.prod(high - low))
