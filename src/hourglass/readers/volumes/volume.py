"""What every format of volumes gives."""

from collections.abc import Iterable, Mapping
from itertools import permutations
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.frames import Axes, Spacing
from hourglass.readers.images.foreground import grey_of
from hourglass.readers.images.pixels import Pixels, check_pixels, is_grey


class Volume(NamedTuple):
    values: NDArray[Any]  # (slice, row, column)
    inverted: bool = False  # high values are dark
    lossy: bool = False
    size: Spacing | None = None
    directions: Axes | None = None  # where columns, rows and slices run, in steps of length 1
    names: Mapping[str, str] = MappingProxyType({})  # that the file gives to its labels


def chosen_volume(path: Path, count: int, plane: int | None) -> int:
    """Return which of a file's channels or time points to read, from 0."""
    if count == 1 and plane:
        raise InputError(
            f"{path}: in 3D, mask.plane picks a channel or time point, and this has only one. "
            "Set it to auto."
        )
    if count > 1 and not 1 <= (plane or 0) <= count:
        raise InputError(
            f"{path}: has {count} volumes, as channels or time points. "
            f"Set mask.plane to the number of the one to read, from 1 to {count}."
        )
    return (plane or 1) - 1


def stacked(slices: Iterable[tuple[Path, Pixels]], is_labels: bool) -> Volume:
    """Keep a number for each pixel, in no more bits than the files have."""
    layers: list[NDArray[Any]] = []
    for path, pixels in slices:
        values = pixels.values
        if not is_grey(values):
            raise InputError(
                f"{path}: its slices are in colour. Set mask.plane to the channel to read, from 1 "
                f"to {len(values)}, or save them in grey."
            )
        if layers and (values[0].shape, values.dtype) != (layers[0].shape, layers[0].dtype):
            raise InputError(
                f"{path}: differs in size or type from the slices before it. Give each volume a "
                "folder, or read planar shapes without --dimensions 3."
            )
        layer = values[0] if is_labels or len(values) > 1 else grey_of(pixels.tones)
        layers.append(layer.astype(values.dtype))
        check_pixels(path, len(layers) * layer.size, "voxels")
    return Volume(np.stack(layers), pixels.inverted, pixels.lossy, pixels.size)


def upright(volume: Volume, size: Spacing) -> tuple[NDArray[Any], list[Axes]]:
    """Return the voxels to trace, and the steps from (column, row, slice) to our coordinates.

    In whatever order a file has a body's voxels, they come out the same, and so does its surface.
    """
    if volume.directions is None:
        slices, rows, _ = volume.values.shape
        # About x: the first row is on top, as in a mask, and the first slice in front.
        half_turn = Axes.along([1, -1, -1], [0, rows - 1, slices - 1])
        return volume.values, [half_turn, Axes.along(size.sides)]
    directions, origin = volume.directions.steps, volume.directions.origin
    order = [*max(permutations(range(3)), key=lambda rows: np.abs(directions[[*rows]]).trace())]
    steps = (directions * np.array(size.sides)[:, None])[order]
    grid = volume.values.T.transpose(order)
    for axis in np.flatnonzero(steps.diagonal() < 0).tolist():
        origin = origin + steps[axis] * (grid.shape[axis] - 1)
        steps[axis] *= -1
        grid = np.flip(grid, axis)
    return np.ascontiguousarray(grid.T), [Axes(steps, origin)]
