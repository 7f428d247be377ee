"""TIFF stacks to volumes: which pages are the slices, and what they hold."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import single_image
from hourglass.readers.images import tiff
from hourglass.readers.images.calibration import stated_spacing
from hourglass.readers.images.pixels import ORIENTATION, as_displayed, check_pixels
from hourglass.readers.volumes.volume import Volume, chosen_volume, stacked
from hourglass.settings.types import MaskSettings

# Axes by tifffile's letters. Any other is one that the file does not name.
NOT_DEPTH = {"C": "channels", "T": "time points"}
ONE_VOLUME = "Save each volume as a file of its own"


def load(path: Path, options: MaskSettings, notes: list[str]) -> Volume:
    damage: list[str] = []
    with tiff.opened(path, damage) as file:
        first = file.pages.first
        pages = tiff.frames_of(path, file)
        axes = axes_of(path, file, len(pages))
        if damage:
            raise InputError(f"{path}: is damaged, so slices may be lost. Copy or export it again.")
        count = math.prod(size for _, size in axes)
        check_stored(path, file, pages, count)
        samples = first.samplesperpixel
        chosen, sample = slices_among(path, axes, samples, options.chosen_plane, notes)
        check_pixels(path, len(chosen) * first.imagelength * first.imagewidth, "voxels")
        said: list[str] = []
        own = [pages[at] for at in chosen] if count == len(pages) else [first]
        layers = ((path, tiff.page_pixels(path, page, said, sample)) for page in own)
        volume = stacked(layers, options.label_image)
        notes += dict.fromkeys(said)
        if count != len(pages):
            stack = file.series[0].asarray().reshape(count, first.imagelength, first.imagewidth)
            turn = first.tags.valueof(ORIENTATION, 1)
            volume = volume._replace(values=as_displayed(stack[chosen], turn))
        size = stated_spacing(path, first, notes, depth=True)
        return volume._replace(size=size, lossy=tiff.is_lossy(first))


def axes_of(path: Path, file: Any, pages: int) -> list[tuple[str, int]]:
    """Return the letter and the length of each axis along which pages follow, slowest first."""
    if sizes := tiff.ome_axes(file.pages.first):
        axes = list(sizes.items())
    elif file.is_imagej:
        names = {"T": "frames", "Z": "slices", "C": "channels"}
        axes = [(axis, int(file.imagej_metadata.get(name, 1))) for axis, name in names.items()]
        if all(size == 1 for _, size in axes):
            axes = [("Z", int(file.imagej_metadata.get("images", pages)))]
    elif len(file.series) == 1:
        series = file.series[0]
        axes = [(a, n) for a, n in zip(series.axes, series.shape, strict=True) if a not in "YXS"]
    elif all(len(series.pages) == 1 for series in file.series):
        axes = [("Z", pages)]
    else:
        raise InputError(f"{path}: holds several stacks. {ONE_VOLUME}.")
    return [(axis, size) for axis, size in axes if size > 1]


def check_stored(path: Path, file: Any, pages: list[Any], count: int) -> None:
    """Each slice has a page, or else all lie uncompressed behind the first, as from ImageJ."""
    first = file.pages.first
    if any((page.shape, page.dtype) != (first.shape, first.dtype) for page in pages):
        raise InputError(f"{path}: its pages differ in size or type. {ONE_VOLUME}.")
    if count == len(pages):
        return
    series = file.series[0]
    area = first.imagelength * first.imagewidth
    if len(pages) > 1 or series.dataoffset is None or series.size != count * area:
        raise InputError(
            f"{path}: has {len(pages)} page(s), but announces {count} slices or frames. "
            "Save the one volume as a plain stack, for example in Fiji."
        )


def slices_among(
    path: Path, axes: list[tuple[str, int]], samples: int, plane: int | None, notes: list[str]
) -> tuple[list[int], int | None]:
    """Return the pages of the volume, and which of their samples to read, if only one."""
    if not axes:
        raise single_image(path)
    letters = [axis for axis, _ in axes]
    depths = [at for at, axis in enumerate(letters) if axis not in NOT_DEPTH]
    if "Z" in letters:
        depths = [letters.index("Z")]
    elif len(axes) == 1 and not depths:
        depths = [0]
        notes.append(f"{path}: took its {axes[0][1]} {NOT_DEPTH[letters[0]]} for slices.")
    if len(depths) != 1:
        raise InputError(f"{path}: has several axes, and none is named as z. {ONE_VOLUME}.")
    sizes = [size for _, size in axes]
    numbers = np.arange(math.prod(sizes)).reshape(sizes)
    volumes = np.moveaxis(numbers, depths[0], -1).reshape(-1, sizes[depths[0]]).tolist()
    if len(volumes) == 1 and samples > 1:
        return volumes[0], plane
    return volumes[chosen_volume(path, len(volumes), plane)], None
