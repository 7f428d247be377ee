"""NumPy arrays: the points of one shape or several, OpenCV contours, an image or a volume."""

import warnings
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, Reading, located
from hourglass.readers.tables.warnings import doubts
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import LARGEST_COORDINATE

CELLPOSE = (
    "cellpose's _seg.npy is a pickle, which is never loaded. Have cellpose save PNG masks "
    "(--save_png) or, if you trust the file, run numpy.save('masks.npy', numpy.load(FILE, "
    "allow_pickle=True).item()['masks']). Read those instead, with mask.label_image."
)


def read(path: Path, settings: Settings) -> Reading:
    closed = settings.table.closed
    array = load(path)
    if settings.dimensions == 3:
        from hourglass.readers.volumes import surfaces  # Slow to import, for scikit-image.

        return surfaces.read_array(path, array, settings)
    if (channels := as_image(array, settings)) is not None:
        return read_image(path, channels, settings)
    contour = array.ndim in (3, 4) and array.shape[-2:] == (1, 2)
    shape, array = array.shape, array[..., 0, :] if contour else array
    # With two points a shape, (n, 2, 2) is more likely two shapes in the order that R uses.
    fewest = 3 if closed else 1
    is_points = array.ndim in (2, 3) and array.shape[-1] == 2 and array.shape[-2] >= fewest
    if not (is_points and array.size) or array.dtype == bool:
        raise InputError(
            f"{path}: the array has the shape {shape}. Save it as (n, 2) for one shape of n "
            f"points or as (k, n, 2) for several, with n at least {fewest}. Save a mask as (rows, "
            "columns), one to a file, and set mask.threshold if it has many tones. Of a stack, "
            "mask.plane picks one, and --dimensions 3 reads it as a volume."
        )
    with located(path):
        check_size(array.shape[-2])
    with np.errstate(over="ignore"):
        array = np.array(array, dtype=np.float64, order="C")
    reading = Reading([], y_axis="down" if contour else "unknown")
    several = array.ndim == 3
    for index, points in enumerate(array if several else [array]):
        usable = (np.abs(points) <= LARGEST_COORDINATE).all(axis=1)
        if not usable.all():
            row = int(usable.argmin())
            reading.problems.append(
                f"{path}, index {[index, row] if several else [row]}: the point is "
                f"{points[row].tolist()}, not finite numbers within ±{LARGEST_COORDINATE:g}. "
                "Correct or remove it."
            )
            continue
        for row, text in doubts(points, closed):
            reading.notes.append(f"{path}, index {[index, row] if several else [row]}: {text}")
        drawing = Drawing(areas=[[points]]) if closed else Drawing(paths=[points])
        if several:
            drawing.id, drawing.place = str(index), f"index {index}"
        reading.drawings.append(drawing)
    if reading.problems and not several:
        raise InputError(reading.problems[0])
    return reading


def as_image(array: np.ndarray, settings: Settings) -> np.ndarray | None:
    """Return (channel, row, column), unless the array may be points or some other table."""
    image = array.squeeze()
    if settings.mask.chosen_plane and image.ndim == 3 and min(image.shape[1:]) > 2:
        # The planes are along the first axis, unless the last is as short as colours are.
        return np.moveaxis(image, 2, 0) if image.shape[2] <= 4 else image
    if image.ndim == 2 and image.dtype == bool and image.size:
        return image[None]
    coloured = image.ndim == 3 and image.shape[2] == 3 and image.dtype == np.uint8
    if not (image.ndim == 2 or coloured) or min(image.shape[:2]) < 4:
        return None
    channels = np.moveaxis(np.atleast_3d(image), 2, 0)
    if coloured or settings.mask.label_image or settings.mask.threshold != "auto":
        return channels
    # In a mask, unlike a table of numbers, most neighbours are equal in both directions.
    rows = np.nan_to_num(image[:: 1 + image.size // 10**7])
    flat = min((rows[:, 1:] == rows[:, :-1]).mean(), (rows[1:] == rows[:-1]).mean())
    return channels if flat > 0.5 else None


def read_image(path: Path, channels: np.ndarray, settings: Settings) -> Reading:
    from hourglass.readers.images import masks, pixels  # Slow to import, for SciPy.

    if plane := settings.mask.chosen_plane:
        channels = channels[pixels.plane_index(path, plane, len(channels)), None]
    pixels.check_pixels(path, channels[0].size)
    return masks.read_pixels(path, pixels.from_samples(np.asarray(channels)), settings, [])


def load(path: Path) -> np.ndarray:
    remedy = "Save an array of plain numbers with numpy.save"
    with warnings.catch_warnings(action="ignore"):
        try:
            # Mapping cannot unpickle, and allocates nothing for a size that the file only claims.
            array = np.lib.format.open_memmap(path, mode="r")
        except PermissionError:
            raise
        except Exception as error:  # The header is Python text, and fails in many ways.
            objects = "Python objects" in str(error)
            if objects and path.stem.lower().endswith("_seg"):
                raise NotAShapeFile(f"{path}: {CELLPOSE}") from None
            cause = "holds Python objects, which are never loaded" if objects else "is damaged"
            raise InputError(f"{path}: the array {cause}. {remedy}.") from None
        if array.dtype.kind not in "biuf":
            raise InputError(f"{path}: the array holds {array.dtype}, not real numbers. {remedy}.")
        return array
