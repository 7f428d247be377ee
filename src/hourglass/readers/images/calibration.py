"""The size of a pixel or voxel, as ImageJ, OME and GeoTIFF state it. A print resolution is none."""

import html
import math
import re
from pathlib import Path
from typing import Any

from hourglass.readers.frames import Spacing
from hourglass.readers.images.pixels import ORIENTATION, TRANSPOSED
from hourglass.readers.units import NO_LENGTH, common_unit

IMAGEJ = ("ImageJ=", "SCIFIO=")  # how its descriptions begin
RESOLUTION_UNIT, CENTIMETRE = 296, 3
PIXEL_SCALE, TIE_POINT, TRANSFORMATION, GEO_KEYS = 33550, 33922, 34264, 34735
MODEL_KEY, UNIT_KEY, GEOGRAPHIC = 1024, 3076, 2
MAP_UNITS = {9001: "m", 9002: "ft", 9003: "ftUS"}
Length = tuple[float, str]  # a side as the file states it, and its unit


def stated_spacing(path: Path, page: Any, notes: list[str], *, depth: bool) -> Spacing | None:
    """Return None also where the statement is damaged, since the pixels are sound without it."""
    try:
        spacing = None if depth else from_geotiff(page)
        spacing = spacing or from_microscope(path, page, notes, depth)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return None
    if not (spacing and spacing.is_sound):
        return None
    x, y, *z = spacing.sides
    is_transposed = page.tags.valueof(ORIENTATION, 1) in TRANSPOSED
    return spacing._replace(sides=(y, x, *z)) if is_transposed else spacing


def from_microscope(path: Path, page: Any, notes: list[str], depth: bool) -> Spacing | None:
    stated = from_ome(page.description) or from_imagej(path, page, notes)
    if not stated:
        return None
    x, y, z, usual_z = stated
    is_assumed = depth and not 1e-30 < z[0] < 1e30
    lengths, units = zip(*(x, y, usual_z if is_assumed else z)[: 3 if depth else 2], strict=True)
    factors, unit = common_unit(path, units, notes)
    if is_assumed and not unit and x == y:
        return None
    sides = tuple(length * factor for length, factor in zip(lengths, factors, strict=True))
    return Spacing(sides, unit, is_assumed)


def size_in(text: str | None) -> float:
    """Return 0 for a size that is missing or damaged."""
    try:
        return abs(float(text or 0))
    except ValueError:
        return 0.0


def from_ome(description: str) -> tuple[Length, ...]:
    """Return the first image's x, y and z, and the z that holds if none is stated."""
    pairs = re.findall(r"""\bPhysicalSize([XYZ](?:Unit)?)\s*=\s*["']([^"']*)""", description)
    stated = {name: html.unescape(value) for name, value in reversed(pairs)}
    x, y, z = ((size_in(stated.get(axis)), stated.get(f"{axis}Unit", "µm")) for axis in "XYZ")
    return (x, y, z, x) if stated else ()


def from_imagej(path: Path, page: Any, notes: list[str]) -> tuple[Length, ...]:
    """Likewise. ImageJ leaves out a spacing of 1."""
    if not page.description.startswith(IMAGEJ):
        return ()
    text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), page.description)
    stated = dict(re.findall(r"(?m)^(spacing|[yz]?unit)=(.*)$", text))
    unit = stated.get("unit", "")
    x_unit, y_unit, z_unit = (stated.get(name, unit) for name in ("unit", "yunit", "zunit"))
    if page.tags.valueof(RESOLUTION_UNIT) == CENTIMETRE and unit not in ("", "cm"):
        # ImageJ converts under this one spelling, and files are made to look right in it.
        if unit == "um":
            x_unit = y_unit = "cm"
        else:
            notes.append(
                f"{path}: states its pixels both in cm and in {unit[:40]!r}, which was taken, as "
                "in ImageJ. If that is wrong, correct its scale there."
            )
    x_pixels, x_length = page.tags["XResolution"].value
    y_pixels, y_length = page.tags["YResolution"].value
    x, y = (x_length / x_pixels, x_unit), (y_length / y_pixels, y_unit)
    usual_z = x if NO_LENGTH.fullmatch(unit.lower()) else (1, z_unit)
    return x, y, (size_in(stated.get("spacing")), z_unit), usual_z


def from_geotiff(page: Any) -> Spacing | None:
    if PIXEL_SCALE in page.tags:
        width, height = map(abs, page.tags[PIXEL_SCALE].value[:2])
        column, row, _, x, y = page.tags.valueof(TIE_POINT, (0,) * 6)[:5]
        corner = (x - column * width, y + row * height)
    elif (matrix := page.tags.valueof(TRANSFORMATION)) is not None:
        width, height = math.hypot(matrix[0], matrix[4]), math.hypot(matrix[1], matrix[5])
        corner = (matrix[3], matrix[7])
    else:
        return None
    directory = page.tags.valueof(GEO_KEYS, ())
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if keys.get(MODEL_KEY) == GEOGRAPHIC:
        return Spacing((width, height), None, corner=corner)
    (factor,), unit = common_unit("", [MAP_UNITS.get(keys.get(UNIT_KEY, 0), "")], [], "m")
    return Spacing((width * factor, height * factor), unit or "map unit")
