"""ImageJ selections, alone or in the ROI Manager's zip."""

import logging
import struct
import zipfile
from pathlib import Path, PurePosixPath

import numpy as np
from roifile import ROI_OPTIONS, ROI_SUBTYPE, ROI_TYPE, ImagejRoi

from hourglass.errors import InputError
from hourglass.readers.archives import FAULTS, too_large
from hourglass.readers.formats import LARGEST_FILE, NotAShapeFile, Reading, located
from hourglass.readers.vector.curves import TOLERANCE, Subpath, box, flattened, polyline
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import MOST_VERTICES, check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import is_loop, nested_areas
from hourglass.shapes.complex import Points

LARGEST_ROI = 32 * MOST_VERTICES  # bytes; a vertex takes at most 28
CLOSED = (ROI_TYPE.POLYGON, ROI_TYPE.FREEHAND, ROI_TYPE.TRACED)
OPEN = (ROI_TYPE.LINE, ROI_TYPE.POLYLINE, ROI_TYPE.FREELINE, ROI_TYPE.ANGLE)
# The segments of a java.awt path, and how many points follow each.
MOVE, CLOSE = 0, 4
POINT_COUNTS = {MOVE: 1, 1: 1, 2: 2, 3: 3, CLOSE: 0}
ZIP_FAULTS = (*FAULTS, OSError, RuntimeError, ValueError)

# What roifile warns of either leaves the outline intact or is refused here.
logging.getLogger("roifile").addHandler(logging.NullHandler())


def read(path: Path, settings: Settings) -> Reading:
    if path.suffix.lower() == ".zip":
        return read_zip(path)
    with path.open("rb") as file:
        drawing, notes = decoded(file.read(LARGEST_ROI + 1), str(path))
    return Reading([drawing], notes, y_axis="flipped")


def read_zip(path: Path) -> Reading:
    try:
        archive = zipfile.ZipFile(path)
    except ZIP_FAULTS:
        raise InputError(f"{path}: not a zip file, or a damaged one. Save it again.") from None
    with archive:
        entries = [entry for entry in archive.infolist() if is_roi(entry.filename)]
        if not entries:
            raise NotAShapeFile(f"{path}: the zip holds no ImageJ .roi files. Unpack it first.")
        if sum(entry.file_size for entry in entries) > LARGEST_FILE:
            raise too_large(path, LARGEST_FILE)
        reading = Reading([], y_axis="flipped")
        for entry in entries:
            place = f"entry {entry.filename!r}"
            try:
                data = unpacked(archive, entry, f"{path}, {place}")
                drawing, notes = decoded(data, f"{path}, {place}")
            except InputError as error:
                reading.problems.append(str(error))
                continue
            drawing.id, drawing.place = entry.filename[: -len(".roi")], place
            reading.drawings.append(drawing)
            reading.notes += notes
        return reading


def is_roi(name: str) -> bool:
    # macOS adds a ._ twin of each file.
    return name.lower().endswith(".roi") and not PurePosixPath(name).name.startswith("._")


def unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, place: str) -> bytes:
    # Only these two methods stop unpacking at the size that is asked for.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{place}: compressed in a way ImageJ does not use. Unpack the zip first.")
    try:
        with archive.open(entry) as file:
            return file.read(min(entry.file_size, LARGEST_ROI) + 1)
    except ZIP_FAULTS:
        raise InputError(f"{place}: damaged or encrypted. Save the zip again.") from None


def decoded(data: bytes, place: str) -> tuple[Drawing, list[str]]:
    if len(data) > LARGEST_ROI:
        raise InputError(f"{place}: over the limit of {LARGEST_ROI // 10**6} MB. Simplify the ROI.")
    try:
        roi = ImagejRoi.frombytes(data)
    except (ValueError, TypeError, struct.error):
        raise InputError(f"{place}: not an ImageJ ROI, or a damaged one. Save it again.") from None
    with located(place):
        check_size(roi.n_coordinates if roi.integer_coordinates is not None else 0)
        subpaths = subpaths_of(roi)
        if not subpaths:
            raise InputError("the selection has no points. Remove it.")
        lines = flattened(subpaths, TOLERANCE)
        rings: list[Points] = []
        paths: list[Points] = []
        for subpath, line in zip(subpaths, lines, strict=True):
            (rings if (subpath.closed and len(line) > 2) or is_loop(line) else paths).append(line)
        drawing = Drawing(nested_areas(rings), paths)
    notes = []
    if roi.options & ROI_OPTIONS.SPLINE_FIT:
        notes.append(
            f"{place}: the spline's knots are joined by straight lines. "
            "For the curve, apply Edit > Selection > Interpolate in ImageJ."
        )
    return drawing, notes


def subpaths_of(roi: ImagejRoi) -> list[Subpath]:
    if roi.subtype in (ROI_SUBTYPE.TEXT, ROI_SUBTYPE.IMAGE):
        raise InputError("a text or image overlay, not an outline. Remove it.")
    if roi.multi_coordinates is not None:
        return composite(roi.multi_coordinates.tolist())
    if roi.roitype in (ROI_TYPE.RECT, ROI_TYPE.OVAL):
        # roifile's own coordinates lack the fractions and the round corners.
        corner = complex(roi.left, roi.top)
        size = complex(roi.right, roi.bottom) - corner
        if roi.subpixelrect:
            corner, size = complex(roi.xd, roi.yd), complex(roi.widthd, roi.heightd)
        if not (size.real > 0 and size.imag > 0):
            raise InputError("the selection has no width or no height. Remove it.")
        radius = np.inf if roi.roitype == ROI_TYPE.OVAL else roi.rounded_rect_arc_size / 2
        return [box(corner, size, radius, radius)]
    if roi.roitype not in (*CLOSED, *OPEN, ROI_TYPE.POINT):
        raise InputError(f"unknown selection type {roi.roitype.value}. Save it as a polygon.")
    points = [complex(x, y) for x, y in np.asarray(roi.coordinates()).tolist()]
    if roi.roitype == ROI_TYPE.POINT:
        return [Subpath(point, []) for point in points]
    return [polyline(points, roi.roitype in CLOSED)] if points else []


def composite(values: list[float]) -> list[Subpath]:
    """Read the path of a composite selection, whose curves roifile cannot."""
    steps: list[tuple[int, int]] = []
    at = 0
    while at < len(values):
        kind = values[at]
        stop = at + 1 + 2 * (POINT_COUNTS[int(kind)] if kind in POINT_COUNTS else len(values))
        if stop > len(values) or (kind != MOVE and not steps):
            raise InputError("the composite selection is damaged. Save it again.")
        if kind != CLOSE:
            steps.append((at, stop))
            check_size(len(steps))
        at = stop
    subpaths: list[Subpath] = []
    for at, stop in steps:
        points = list(map(complex, values[at + 1 : stop : 2], values[at + 2 : stop : 2]))
        if values[at] == MOVE:
            subpaths.append(Subpath(points[0], [], closed=True))
        else:
            subpaths[-1].extend(*points)
    return [subpath for subpath in subpaths if subpath.curves]
