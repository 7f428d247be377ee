"""NumPy arrays: (n, 2) for one shape, or (k, n, 2) for several."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.settings import Settings
from hourglass.shapes.build import check_size
from hourglass.shapes.complex import LARGEST_COORDINATE
from hourglass.shapes.drawing import Drawing


def read(path: Path, settings: Settings) -> Reading:
    closed = settings["table"]["closed"]
    array = load(path)
    # With two points a shape, (n, 2, 2) is more likely two shapes in the order that R uses.
    fewest = 3 if closed else 1
    if (
        array.ndim not in (2, 3)
        or array.shape[-1] != 2
        or array.shape[-2] < fewest
        or not array.size
    ):
        raise InputError(
            f"{path}: the array has the shape {array.shape}. Save it as (n, 2) for one shape of "
            f"n points or as (k, n, 2) for several, with n at least {fewest}."
        )
    with located(path):
        check_size(array.shape[-2])
    with np.errstate(over="ignore"):
        array = np.array(array, dtype=np.float64, order="C")
    reading = Reading([])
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
        drawing = Drawing(areas=[[points]]) if closed else Drawing(paths=[points])
        if several:
            drawing.id, drawing.place = str(index), f"index {index}"
        reading.drawings.append(drawing)
    if reading.problems and not several:
        raise InputError(reading.problems[0])
    return reading


def load(path: Path) -> np.ndarray:
    remedy = "Save an array of plain numbers with numpy.save"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            # Mapping cannot unpickle, and allocates nothing for a size that the file only claims.
            array = np.lib.format.open_memmap(path, mode="r")
        except PermissionError:
            raise
        except Exception as error:  # The header is Python text, and fails in many ways.
            objects = "Python objects" in str(error)
            cause = "holds Python objects, which are never loaded" if objects else "is damaged"
            raise InputError(f"{path}: the array {cause}. {remedy}.") from None
        if array.dtype.kind not in "iuf":
            raise InputError(f"{path}: the array holds {array.dtype}, not real numbers. {remedy}.")
        return array
