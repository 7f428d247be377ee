"""NIfTI by nibabel, and NRRD by pynrrd. Both state where their voxels lie, in millimetres."""

import bz2
import gzip
import logging
import math
import re
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, Reading
from hourglass.readers.frames import ANATOMICAL, Axes, Spacing
from hourglass.readers.images.pixels import check_pixels, decoding
from hourglass.readers.units import common_unit
from hourglass.readers.volumes.surfaces import read_volume
from hourglass.readers.volumes.volume import Volume, chosen_volume
from hourglass.settings.types import Settings

UNPACKERS: dict[str, Any] = {"gz": gzip.open, "gzip": gzip.open, "bz2": bz2.open, "bzip2": bz2.open}
MIRROR = "pass --rotations common --reflections"
NO_ORIENTATION = "states no orientation, so it was read like a stack, and may be a mirror image"
# What nibabel mends in a header it would otherwise print.
logging.getLogger("nibabel").addHandler(logging.NullHandler())


def read(path: Path, settings: Settings) -> Reading:
    if settings.dimensions != 3:
        raise NotAShapeFile(f"{path}: a volume, which is read with --dimensions 3.")
    notes: list[str] = []
    load = load_nrrd if path.suffix.lower() == ".nrrd" else load_nifti
    with decoding(path, "Copy or export it again"):
        volume = load(path, settings.mask.chosen_plane, notes)
    if volume.values.dtype.kind not in "iuf":
        raise InputError(f"{path}: holds colours or complex numbers. Save one number a voxel.")
    if volume.directions is None:
        notes.append(f"{path}: {NO_ORIENTATION}. If that matters, {MIRROR}.")
    return read_volume(path, volume, settings, notes)


def check_extent(path: Path, sizes: list[int]) -> None:
    if len(sizes) != 3 or min(sizes) < 2:
        raise InputError(f"{path}: has no three axes of space. Save a planar mask as PNG or TIFF.")


def placed(
    path: Path, values: NDArray[Any], axes: Axes, units: list[str], notes: list[str]
) -> Volume:
    """Take values as (column, row, slice), and the units of the space that the axes lead to."""
    factors, unit = common_unit(path, units, notes, "mm")
    steps = axes.steps * factors
    sides = np.linalg.norm(steps, axis=1)
    size = Spacing(tuple(sides.tolist()), unit)
    if not (size.is_sound and abs(np.linalg.det(steps / sides[:, None])) > 1e-3):
        raise ValueError("its axes span no space")
    directions = Axes(steps / sides[:, None], axes.origin * factors)
    return Volume(values.T, size=size, directions=directions)


def load_nifti(path: Path, plane: int | None, notes: list[str]) -> Volume:
    import nibabel

    with nibabel.imageglobals.LoggingOutputSuppressor():
        image: Any = nibabel.load(path, mmap=False)
    check_extent(path, list(image.shape[:3]))
    check_pixels(path, math.prod(image.shape[:3]), "voxels")
    further = image.shape[3:]
    place = np.unravel_index(chosen_volume(path, math.prod(further), plane), further, order="F")
    values = image.dataobj[(..., *map(int, place))]
    header = image.header
    stated = [affine for affine, code in (header.get_sform(True), header.get_qform(True)) if code]
    if len({np.linalg.det(affine) > 0 for affine in stated}) > 1:
        notes.append(
            f"{path}: its sform and qform are mirror images, and the sform was taken. "
            f"If that may be wrong, {MIRROR}."
        )
    to_ras = stated[0][:3].T if stated else np.eye(4, 3) * header.get_zooms()[:3]
    *steps, origin = Axes.along(ANATOMICAL["RAS"])(to_ras)
    unit = header.get_xyzt_units()[0].replace("unknown", "mm" if stated else "")
    volume = placed(path, values, Axes(np.array(steps), origin), [unit] * 3, notes)
    return volume if stated else volume._replace(directions=None)


def load_nrrd(path: Path, plane: int | None, notes: list[str]) -> Volume:
    import nrrd

    with path.open("rb") as file:
        # Given bytes, pynrrd drops all but ASCII, and so makes m of µm.
        header = nrrd.read_header(line.decode(errors="replace") for line in file)
        if header.keys() & {"data file", "datafile"}:
            raise InputError(f"{path}: its voxels lie in another file. Save it as one .nrrd file.")
        sizes = header["sizes"].tolist()
        spatial = spatial_axes(header)
        check_extent(path, [sizes[axis] for axis in spatial])
        check_pixels(path, math.prod(sizes), "voxels")
        check_unpacked(file, header["encoding"], 8 * math.prod(sizes))
        array = np.moveaxis(nrrd.read_data(header, file), spatial, range(3))
    layers = array.reshape(*array.shape[:3], -1, order="F")
    layer = chosen_volume(path, layers.shape[3], plane)
    values = layers[..., layer]
    if "space directions" in header:
        space = header.get("space", "").upper().removesuffix("-TIME")
        body = ANATOMICAL.get(space) or ANATOMICAL.get("".join(re.findall(r"\b\w", space)))
        to_ours = Axes.along(body or [1, 1, -1 if space == "3D-LEFT-HANDED" else 1])
        steps = to_ours(np.array([header["space directions"][axis][:3] for axis in spatial]))
        origin = to_ours(np.nan_to_num(header.get("space origin", np.zeros(3))[:3]))
        units = header.get("space units", ["mm" if body else ""] * 3)[:3]
        volume = placed(path, values, Axes(steps, origin), [u.strip('"') for u in units], notes)
    elif np.isfinite(sides := header.get("spacings", np.full(len(sizes), np.nan))[spatial]).all():
        units = [header.get("units", [""] * len(sizes))[axis].strip('"') for axis in spatial]
        volume = placed(path, values, Axes.along(sides), units, notes)._replace(directions=None)
    else:
        volume = Volume(values.T)
    return volume._replace(names=segment_names(header, layer))


def spatial_axes(header: dict[str, Any]) -> list[int]:
    """The other axes hold channels, time points or layers of segments."""
    axes = range(header["dimension"])
    if (steps := header.get("space directions")) is not None:
        return [k for k in axes if steps[k] is not None and np.any(np.nan_to_num(steps[k][:3]))]
    kinds = header.get("kinds", ["space"] * len(axes))
    return [k for k in axes if kinds[k] in ("domain", "space", "???", "none")]


def check_unpacked(file: IO[bytes], encoding: str, most: int) -> None:
    """pynrrd would unpack all of the data, however much more it is than it should be."""
    start = file.tell()
    if encoding in UNPACKERS:
        stream = UNPACKERS[encoding](file)
        while data := stream.read(2**20):
            if (most := most - len(data)) < 0:
                raise ValueError("it holds more than its header announces")
    file.seek(start)


def segment_names(header: dict[str, Any], layer: int) -> dict[str, str]:
    """Return the names that 3D Slicer gives the labels of one layer."""
    segments = [key.removesuffix("Name") for key in header if re.fullmatch(r"Segment\d+_Name", key)]
    return {
        header[f"{segment}LabelValue"]: header[f"{segment}Name"]
        for segment in segments
        if f"{segment}LabelValue" in header and header.get(f"{segment}Layer", "0") == str(layer)
    }
