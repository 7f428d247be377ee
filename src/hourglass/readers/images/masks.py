"""Image masks: one shape an image, or one for each value of a label image."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.images.foreground import foreground
from hourglass.readers.images.label_images import regions
from hourglass.readers.images.pixels import load, pixels_of
from hourglass.settings import Settings
from hourglass.shapes.drawing import Drawing, Points
from hourglass.shapes.tracing import trace


def read(path: Path, settings: Settings) -> Reading:
    largest = settings["components"] != "all"
    holes = (
        settings["extended"] if settings["region"] == "auto" else settings["region"] != "outline"
    )
    if settings["mask"]["label_image"]:
        return read_labels(path, largest, holes)
    image = load(path)
    lossy = image.format in ("JPEG", "MPO")
    mask, notes = foreground(path, pixels_of(path, image), settings["mask"], lossy)
    with located(path):
        areas, sizes = trace(mask, largest=largest, holes=holes)
    if len(sizes) > len(areas):
        notes.append(
            f"{path}: kept the largest of {len(sizes)} components, with {max(sizes)} of "
            f"{sum(sizes)} pixels. Set components to all to keep the rest."
        )
    if largest and not holes and is_frame(areas[0][0], max(sizes)):
        notes.append(
            f"{path}: the outline is a rectangle around something else. "
            "If that is a frame, crop it off."
        )
    return Reading([Drawing(areas=areas)], notes)


def read_labels(path: Path, largest: bool, holes: bool) -> Reading:
    reading = Reading([])
    broken = []
    for region in regions(path, load(path), reading.notes):
        try:
            areas, sizes = trace(region.mask, largest=largest, holes=holes)
        except InputError as error:
            reading.problems.append(f"{path}, label {region.id}: {error}.")
            continue
        if len(sizes) > len(areas):
            broken.append(region.id)
        areas = [[ring + region.corner for ring in area] for area in areas]
        reading.drawings.append(Drawing(areas=areas, id=region.id, place=f"label {region.id}"))
    if broken:
        more = f" and {len(broken) - 10} more" if len(broken) > 10 else ""
        reading.notes.append(
            f"{path}: kept only the largest component of label {', '.join(broken[:10])}{more}. "
            "Set components to all to keep the rest."
        )
    return reading


def is_frame(ring: Points, pixels: int) -> bool:
    """Tell whether the ring is a rectangle, with its corners cut, that the pixels do not fill."""
    low, high = ring.min(axis=0), ring.max(axis=0)
    on_box = ((ring == low) | (ring == high)).any(axis=1).all()
    cut = np.minimum(ring - low, high - ring).max()
    return bool(len(ring) == 8 and on_box and cut == 0.5 and pixels < np.prod(high - low))
