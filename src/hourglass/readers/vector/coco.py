"""COCO annotations: a shape for each, from its polygons or its run-length mask."""

import re
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import MOST_PIXELS, NotAShapeFile, Reading, each_drawn
from hourglass.readers.specimens.footprints import merged
from hourglass.readers.vector.json_values import listed, member, points_of, text_of
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.tracing import Mask, mask_areas
from hourglass.shapes.complex import Points


def annotations_of(content: Any) -> list[Any] | None:
    """Return None unless this is COCO. A model's results are the bare list."""
    items = content if isinstance(content, list) else member(content, "annotations")
    marks = ("image_id", "bbox") if items is not content else ("image_id",)
    if not isinstance(items, list):
        return None
    is_marked = any(member(item, mark) is not None for item in items for mark in marks)
    return items if is_marked or (not items and member(content, "images")) else None


def reading_of(path: Path, content: Any, annotations: list[Any]) -> Reading:
    images = lookup(member(content, "images"), "file_name")
    if not any(member(item, "segmentation") for item in annotations):
        error = NotAShapeFile(
            f"{path}: COCO without outlines. It has only boxes or points, or no annotations. "
            "Export it with its segmentation. VIA exports only regions that have a class."
        )
        error.photographs = tuple(PureWindowsPath(name).name for name in images.values() if name)
        raise error
    categories = lookup(member(content, "categories"), "name")
    # Segment Anything writes a file for each image.
    only_image = text_of(member(member(content, "image"), "file_name"))

    slivers: list[Any] = []

    def draw(item: Any) -> Drawing:
        areas = areas_of(member(item, "segmentation"), slivers)
        category = text_of(item.get("category_id"))
        image_id = text_of(item.get("image_id"))
        # A model's results have no list of images, and know each only by its id.
        image = images.get(image_id) or only_image or (None if images else image_id)
        label = categories.get(category) or category
        return Drawing(areas, id=text_of(item.get("id")), label=label, image=image)

    places = {f"annotation {number}": item for number, item in enumerate(annotations, 1)}
    reading = each_drawn(path, places, draw)
    reading.image_ids = {p: text_of(member(item, "image_id")) for p, item in places.items()}
    if crowds := [p for p, item in places.items() if member(item, "iscrowd") in ("1", True)]:
        reading.notes.append(
            f"{path}, {crowds[0]}: {len(crowds)} annotation(s) marked as a crowd are one shape "
            "each. Remove those that hold several objects."
        )
    if slivers:
        reading.notes.append(
            f"{path}: ignored {len(slivers)} part(s) of under three points, which enclose nothing."
        )
    reading.y_axis = "down"
    return reading


def lookup(items: Any, name: str) -> dict[str | None, str | None]:
    items = items if isinstance(items, list) else []
    return {text_of(member(item, "id")): text_of(member(item, name)) for item in items}


def areas_of(segmentation: Any, slivers: list[Any]) -> list[list[Points]]:
    """An object is the union of its parts. Those that are too short are added to `slivers`."""
    if not segmentation:
        raise InputError("no segmentation. Outline it, or pass --skip-invalid to leave it out.")
    if isinstance(segmentation, dict):
        areas = mask_areas(decoded(segmentation)[::-1], largest=False, holes=True)
        return [[ring + 0.5 for ring in area] for area in areas]
    polygons = segmentation if isinstance(listed(segmentation)[0], list) else [segmentation]
    sound = [flat for flat in map(listed, polygons) if len(flat) > 4] or polygons
    rings = [points_of([flat[at : at + 2] for at in range(0, len(flat), 2)], 3) for flat in sound]
    slivers += [flat for flat in polygons if len(flat) <= 4]
    return merged(rings)


def decoded(mask: dict[str, Any]) -> Mask:
    """Runs go down the columns, and alternate from background."""
    try:
        height, width = map(int, mask["size"])
        counts = mask["counts"]
        runs = unpacked(counts) if isinstance(counts, str) else list(map(int, counts))
        if min(height, width, *runs) < 0 or not 0 < sum(runs) == height * width:
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError("the mask's runs do not add up to its size. Export it again.") from None
    if height * width > MOST_PIXELS:
        raise InputError(f"over the limit of {MOST_PIXELS:,} pixels. Export it as polygons.")
    return np.repeat(np.arange(len(runs)) % 2 == 1, runs).reshape(width, height).T


def unpacked(text: str) -> list[int]:
    """A number is signed, with five bits to a character, lowest first. Its last is from 0 to O."""
    runs: list[int] = []
    for word in re.findall("[P-o]{0,12}[0-O]", text):
        value = sum((ord(letter) - ord("0")) % 32 * 32**at for at, letter in enumerate(word))
        value -= 32 ** len(word) * (word[-1] >= "@")
        # From the fourth on, a run is stored as its change from the last of its kind.
        runs.append(value + (runs[-2] if len(runs) > 2 else 0))
    return runs
