"""Volumes: one surface a file, or one for each object or for each value of a label volume."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.images.calibration import VoxelSize
from hourglass.readers.images.label_images import label_regions, on_broken_labels
from hourglass.readers.images.objects import Box, Region, boxes_of, chosen
from hourglass.readers.images.pixels import Pixels, check_voxels
from hourglass.readers.in_3d import largest_piece_note
from hourglass.readers.objects import MOST_OBJECTS
from hourglass.readers.volumes import tiff_stacks
from hourglass.readers.volumes.solid import solid
from hourglass.readers.volumes.tiff_stacks import Volume
from hourglass.readers.volumes.voxels import surface_of
from hourglass.settings.types import MaskSettings, Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing, PixelSize, Role
from hourglass.shapes.building.tracing import Mask, components_of
from hourglass.shapes.complex import Complex, replace
from hourglass.shapes.graphs import side_by_side

CUBES = VoxelSize(1.0, 1.0, 1.0, None)
NOISE_REMEDY = "Raise mask.least_size, or remove noise"


def read_tiff(path: Path, settings: Settings) -> Reading:
    notes: list[str] = []
    return read_volume(path, tiff_stacks.load(path, settings.mask, notes), settings, notes)


def read_array(path: Path, array: NDArray[Any], settings: Settings) -> Reading:
    values = array.squeeze()
    # A last axis of two or three is that of coordinates, or of colours.
    if values.ndim != 3 or values.shape[2] <= 3 or not values.size:
        raise InputError(
            f"{path}: the array has the shape {array.shape}, but dimensions is 3. Save a volume "
            "as (slices, rows, columns), one to a file, and a surface as PLY with its faces."
        )
    if settings.mask.chosen_plane:
        raise tiff_stacks.no_plane(path)
    check_voxels(path, values.size)
    values = np.asarray(values, np.uint8 if values.dtype == bool else None)
    return read_volume(path, Volume(values), settings, [])


def read_volume(path: Path, volume: Volume, settings: Settings, notes: list[str]) -> Reading:
    size = chosen_size(path, volume.size, settings.mask, notes)
    reading = Reading([], notes, pixel=PixelSize(1.0, 1.0, size.unit))
    tracer = Tracer(volume.values.shape, size, settings)
    if settings.mask.label_image:
        pixels = Pixels(volume.values[None], volume.values[None], lossy=volume.lossy)
        add_regions(reading, path, label_regions(path, pixels, settings, reading), tracer)
        return reading
    labels = components_of(solid(path, volume, settings.mask, notes))[0]
    kept = chosen(path, labels, settings, reading)
    if settings.components == "each":
        boxes = boxes_of(labels, kept).items()
        regions = (Region(str(n), labels[box] == at, box) for n, (at, box) in enumerate(boxes, 1))
        add_regions(reading, path, regions, tracer)
    elif kept.any():
        mask = kept[labels]
        del labels  # The largest array here, and tracing makes another.
        with located(path):
            shape, sizes = tracer.trace(mask, tuple(slice(0, length) for length in mask.shape))
        if len(sizes) > 1 and not tracer.keeps_all:
            notes.append(largest_piece_note(path, len(sizes), sizes.max() / sizes.sum(), "voxels"))
        reading.drawings.append(Drawing(graph=shape, role=Role.TRACED))
    return reading


def chosen_size(
    path: Path, stated: VoxelSize | None, options: MaskSettings, notes: list[str]
) -> VoxelSize:
    stated = None if options.pixel_size == "ignore" else stated
    if options.voxel_size:
        x, y, z = options.voxel_size
        if stated and not np.allclose(stated[:3], (x, y, z), rtol=1e-3, atol=0):
            notes.append(f"{path}: states voxels of {stated}, but mask.voxel_size was used.")
        return VoxelSize(x, y, z, None)
    remedy = "If that is wrong, set mask.voxel_size to [x, y, z]."
    if stated is None and options.pixel_size == "auto":
        notes.append(f"{path}: states no voxel size, so its voxels were taken as cubes. {remedy}")
    elif stated and stated.is_depth_assumed:
        notes.append(f"{path}: states no slice spacing, so voxels were taken as {stated}. {remedy}")
    return stated or CUBES


class Tracer:
    """Makes the surfaces of one volume's objects, each in its place."""

    def __init__(self, extent: tuple[int, ...], size: VoxelSize, settings: Settings) -> None:
        slices, rows, _ = extent
        # A half turn about x: the first row is on top, as in a mask, and the first slice in front.
        self.origin = np.array([0, rows - 1, slices - 1])
        self.directions = np.array([1, -1, -1])
        self.sides = np.array(size[:3], float)
        self.keeps_all = settings.components == "all"
        self.keeps_cavities = settings.region == "holes"

    def trace(self, mask: Mask, box: Box) -> tuple[Complex, NDArray[np.int64]]:
        """Also return the voxels in each component, whether it was kept or not."""
        labels, sizes = components_of(mask)
        if self.keeps_all and len(sizes) > MOST_OBJECTS:
            raise InputError(f"more than the limit of {MOST_OBJECTS:,} pieces. {NOISE_REMEDY}")
        kept = range(1, len(sizes) + 1) if self.keeps_all else [int(sizes.argmax()) + 1]
        boxes = ndimage.find_objects(labels, kept[-1])
        parts = []
        vertices = 0
        for at in kept:
            within = boxes[at - 1]
            part = surface_of(labels[within] == at, cavities=self.keeps_cavities)
            vertices += len(part.vertices)
            check_size(vertices, NOISE_REMEDY)
            corner = [outer.start + inner.start for outer, inner in zip(box, within, strict=True)]
            in_voxels = (part.vertices + corner[::-1]) * self.directions + self.origin
            parts.append(replace(part, vertices=in_voxels * self.sides))
        return side_by_side(parts), sizes


def add_regions(reading: Reading, path: Path, regions: Iterator[Region], tracer: Tracer) -> None:
    broken = []
    for name, mask, box in regions:
        try:
            shape, sizes = tracer.trace(mask, box)
        except InputError as error:
            reading.problems.append(f"{path}, object {name}: {error}.")
            continue
        if len(sizes) > 1 and not tracer.keeps_all:
            broken.append(name)
        drawing = Drawing(graph=shape, id=name, place=f"object {name}", role=Role.TRACED)
        reading.drawings.append(drawing)
    if broken:
        reading.notes.append(on_broken_labels(path, broken))
