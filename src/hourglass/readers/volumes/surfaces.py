"""Volumes: one surface a file, or one for each object or for each value of a label volume."""

from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.frames import Spacing
from hourglass.readers.images.label_images import label_regions
from hourglass.readers.images.objects import Box, Region, add_regions, boxes_of, check_field, chosen
from hourglass.readers.images.pixels import Pixels, check_pixels
from hourglass.readers.notes import largest_piece_note
from hourglass.readers.objects import check_count
from hourglass.readers.volumes.solid import solid
from hourglass.readers.volumes.volume import Volume, chosen_volume, upright
from hourglass.readers.volumes.voxels import surface_of
from hourglass.settings.types import MaskSettings, Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing, Role, Spot
from hourglass.shapes.building.tracing import Mask, components_of
from hourglass.shapes.complex import Points, replace
from hourglass.shapes.graphs import side_by_side

CUBES = Spacing((1.0, 1.0, 1.0), None)
NOISE_REMEDY = "Raise mask.least_size, or remove noise"


def read_array(path: Path, array: NDArray[Any], settings: Settings) -> Reading:
    values = array.squeeze()
    # A last axis of two or three is that of coordinates, or of colours.
    if values.ndim != 3 or values.shape[2] <= 3 or not values.size:
        raise InputError(
            f"{path}: the array has the shape {array.shape}, but dimensions is 3. Save a volume "
            "as (slices, rows, columns), one to a file, and a surface as PLY with its faces."
        )
    chosen_volume(path, 1, settings.mask.chosen_plane)
    check_pixels(path, values.size, "voxels")
    values = np.asarray(values, np.uint8 if values.dtype == bool else None)
    return read_volume(path, Volume(values), settings, [])


def read_volume(path: Path, volume: Volume, settings: Settings, notes: list[str]) -> Reading:
    size = chosen_size(path, volume.size, settings.mask, notes)
    reading = Reading([], notes, scale=(1.0, size.unit) if size.unit else None)
    tracer = Tracer(volume, size, settings)
    values = tracer.values
    if settings.mask.label_image:
        pixels = Pixels(values[None], values[None], lossy=volume.lossy, names=volume.names)
        labelled = label_regions(path, pixels, settings, reading)
        add_regions(reading, path, labelled, "object", tracer.trace)
        return reading
    check_field(path, settings.components == "each" and values.min() == values.max())
    labels = components_of(solid(path, volume._replace(values=values), settings.mask, notes))[0]
    kept = chosen(path, labels, settings, reading)
    if settings.components == "each":
        boxes = boxes_of(labels, kept).items()
        regions = (Region(str(n), labels[box] == at, box) for n, (at, box) in enumerate(boxes, 1))
        add_regions(reading, path, regions, "object", tracer.trace)
    elif kept.any():
        mask, count = kept[labels], int(kept.sum())
        del labels  # The largest array here, and tracing makes another.
        with located(path):
            drawing, share = tracer.trace(mask, tuple(slice(0, length) for length in mask.shape))
        if share < 1:
            notes.append(largest_piece_note(path, count, share, "voxels"))
        reading.drawings.append(drawing)
    return reading


def chosen_size(
    path: Path, stated: Spacing | None, options: MaskSettings, notes: list[str]
) -> Spacing:
    stated = None if options.pixel_size == "ignore" else stated
    if options.voxel_size:
        x, y, z = options.voxel_size
        if stated and not np.allclose(stated.sides, (x, y, z), rtol=1e-3, atol=0):
            notes.append(f"{path}: states voxels of {stated}, but mask.voxel_size was used.")
        return Spacing((x, y, z), None)
    remedy = "If that is wrong, set mask.voxel_size to [x, y, z]."
    if stated is None and options.pixel_size == "auto":
        notes.append(f"{path}: states no voxel size, so its voxels were taken as cubes. {remedy}")
    elif stated and stated.is_depth_assumed:
        notes.append(f"{path}: states no slice spacing, so voxels were taken as {stated}. {remedy}")
    return stated or CUBES


class Tracer:
    """Makes the surfaces of one volume's objects, each in its place."""

    def __init__(self, volume: Volume, size: Spacing, settings: Settings) -> None:
        self.values, self.frames = upright(volume, size)
        self.is_oriented = volume.directions is not None
        self.keeps_all = settings.components == "all"
        self.keeps_cavities = settings.region == "holes"

    def placed(self, points: Points) -> Points:
        return reduce(lambda moved, axes: axes(moved), self.frames, points)

    def trace(self, mask: Mask, box: Box) -> tuple[Drawing, float]:
        labels, sizes = components_of(mask)
        kept = range(1, len(sizes) + 1) if self.keeps_all else [int(sizes.argmax()) + 1]
        check_count(len(kept), NOISE_REMEDY)
        boxes = ndimage.find_objects(labels, kept[-1])
        parts = []
        vertices = 0
        for at in kept:
            within = boxes[at - 1]
            part = surface_of(labels[within] == at, cavities=self.keeps_cavities)
            vertices += len(part.vertices)
            check_size(vertices, NOISE_REMEDY)
            corner = [outer.start + inner.start for outer, inner in zip(box, within, strict=True)]
            parts.append(replace(part, vertices=self.placed(part.vertices + corner[::-1])))
        drawing = Drawing(graph=side_by_side(parts), role=Role.TRACED, spot=self.spot(mask, box))
        return drawing, 1 if self.keeps_all else sizes.max() / sizes.sum()

    def spot(self, mask: Mask, box: Box) -> Spot:
        """A stack's own coordinates are column, row and slice. An oriented volume states others."""
        counts = [mask.sum(axis=others) for others in ((0, 1), (0, 2), (1, 2))]
        places = [np.arange(side.start, side.stop) for side in box[::-1]]
        centroid = np.array([n @ at / n.sum() for n, at in zip(counts, places, strict=True)])
        ends = np.array([at[n > 0][[0, -1]] for n, at in zip(counts, places, strict=True)]).T
        if self.is_oriented:
            centroid, ends = self.placed(centroid), self.placed(ends)
        return Spot(tuple(centroid.tolist()), float(np.ptp(ends, axis=0).max()) / 2)
