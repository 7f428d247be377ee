"""Boolean masks to outlines, by marching squares."""

from typing import Any, NamedTuple

import contourpy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.shapes.building.build import MOST_VERTICES, check_size
from hourglass.shapes.complex import Points, real_array

Mask = NDArray[np.bool_]


class Traced(NamedTuple):
    areas: list[list[Points]]
    sizes: list[int]  # in pixels, of every component, also those that were dropped

    @property
    def lost_much(self) -> bool:
        """Whether a component was dropped that is too large for a speck."""
        return len(self.sizes) > len(self.areas) and 20 * sorted(self.sizes)[-2] >= max(self.sizes)


def mask_areas(mask: Mask, *, largest: bool, holes: bool) -> list[list[Points]]:
    """Return each 8-connected component as its outer ring, followed by its holes if asked.

    Row 0 is at the top. Points are (x, y) from the centre of the bottom left pixel, with y up.
    """
    return trace(mask, largest=largest, holes=holes).areas


def trace(mask: Mask, *, largest: bool, holes: bool) -> Traced:
    if not mask.any():
        return Traced([], [])
    rows, columns = bounding_box(mask)
    crop = mask[rows, columns]
    labels, sizes = components_of(crop)
    count = len(sizes)
    # A pixel has four sides, and each has at most one vertex.
    if 4 * (sizes.max() if largest else sizes.sum()) > MOST_VERTICES:
        kept = labels == sizes.argmax() + 1 if largest and count > 1 else crop
        # Holes only add vertices, and the count with them is the cheaper one.
        if (most := vertex_count(kept)) > MOST_VERTICES and not holes:
            most = vertex_count(kept, labels)
        check_size(most, "Remove noise, or scale the image down")
    boxes = ndimage.find_objects(labels) if count > 1 else [np.s_[0 : len(crop), 0:]]
    areas = []
    for at in [int(sizes.argmax())] if largest else range(count):
        box = boxes[at]
        corner = [columns.start + box[1].start, len(mask) - rows.start - box[0].stop]
        component = labels[box] == at + 1
        areas.append([ring + corner for ring in rings(component[::-1], holes)])
    return Traced(areas, sizes.tolist())


def trace_labels(image: ArrayLike, *, largest: bool, holes: bool) -> dict[str, Traced]:
    """Trace each value but 0 within its own box, and return them by name in rising order."""
    values = real_array(image, "a label image")
    if values.ndim != 2 or not (np.abs(values) < 2**53).all() or (values % 1).any():
        raise InputError("a label image must be a 2D array of whole numbers below 2**53")
    inside = values != 0
    found, index = np.unique(values[inside], return_inverse=True)
    labels = np.zeros(values.shape, np.int32)
    labels[inside] = index + 1
    traced = {}
    for at, (rows, columns) in enumerate(ndimage.find_objects(labels) if len(found) else []):
        areas, sizes = trace(labels[rows, columns] == at + 1, largest=largest, holes=holes)
        corner = (columns.start, len(labels) - rows.stop)
        placed = [[ring + corner for ring in area] for area in areas]
        traced[str(int(found[at]))] = Traced(placed, sizes)
    return traced


def steady_threshold(grey: NDArray[Any], background: float) -> float:
    """Return the tone, from the background's up to halfway, near which the outline moves least."""
    low, high = float(grey.min()), float(grey.max())
    reach = high - background if high - background >= background - low else low - background
    cuts = np.linspace(0, 0.5, 26)[1:]
    areas = np.array([np.count_nonzero((grey - background) * reach > c * reach**2) for c in cuts])
    # A wide window finds the middle of a steady range, which suits similar photographs too.
    change = (areas[:-4] - areas[4:]) / np.maximum(areas[4:], 1)
    steady = np.flatnonzero(change <= change.min() + 0.002)
    threshold = background + reach * float(cuts[steady[len(steady) // 2] + 2])
    return round(threshold) if abs(reach) >= 100 else threshold


def components_of(mask: Mask) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Return the components numbered from 1, and their sizes. Even a corner connects."""
    labels, count = ndimage.label(mask, structure=np.ones((3,) * mask.ndim))
    sizes = np.array([np.count_nonzero(mask)]) if count == 1 else np.bincount(labels[mask])[1:]
    return labels, sizes


def vertex_count(mask: Mask, labels: NDArray[np.int32] | None = None) -> int:
    """Count what tracing would give: on all rings, or with the components' labels on outer ones."""
    padded, count = np.pad(mask, 1), 0
    gaps = None if labels is None else ndimage.label(~padded)[0]
    for turns in range(4):
        view = np.rot90(padded, turns)
        left, right = view[:, 1:-1], view[:, 2:]
        # A ring passes between a set pixel and a clear one on its right. In the next row it leans
        # right (2), left (0) or neither (1), and it is straight if the two leanings cancel.
        lean = np.maximum(left, 2 * right.view(np.int8))
        corner = left[1:-1] & ~right[1:-1] & (lean[:-2] + lean[2:] != 2)
        if labels is None or gaps is None:
            count += int(np.count_nonzero(corner))
            continue
        inside, outside = np.rot90(labels, turns)[corner], np.rot90(gaps, turns)[1:-1, 2:][corner]
        # Gaps are numbered from the top, so the one around a component comes before its holes.
        around = np.full(inside.max() + 1, outside.max())
        np.minimum.at(around, inside, outside)
        count += int(np.count_nonzero(outside == around[inside]))
    return count


def bounding_box(mask: Mask) -> tuple[slice, slice]:
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)


def rings(component: Mask, holes: bool) -> list[Points]:
    """Return one component's outer boundary and then any holes, as (column, row)."""
    padded = np.pad(component, 1)
    # Speckle has countless holes, which are quicker to fill than to trace and drop.
    if not holes and np.count_nonzero(padded[1:] != padded[:-1]) > 1000 + padded.size / 50:
        padded = ndimage.label(~padded)[0] != 1
    tracer = contourpy.contour_generator(z=padded, line_type="Separate")
    # Just under the half level, diagonal neighbours are joined; rounding restores the half level.
    found = sorted(map(np.asarray, tracer.lines(0.49)), key=lambda ring: ring[:, 0].min())
    return [corners(np.round(2 * ring[:-1]) / 2 - 1) for ring in (found if holes else found[:1])]


def corners(ring: Points) -> Points:
    before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    return ring[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
