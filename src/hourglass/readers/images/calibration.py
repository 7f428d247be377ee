"""The size of a pixel or voxel, as ImageJ, OME and GeoTIFF state it. A print resolution is none."""

import html
import math
import re
from typing import Any, NamedTuple

from hourglass.shapes.building.drawing import PixelSize

MICROMETRES = {"nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6, "meter": 1e6, "inch": 25400, "in": 25400}
# ImageJ escapes the micro sign, and others write the Greek letter.
MICROMETRES |= dict.fromkeys(["µm", "μm", "um", "\\u00b5m", "micron", "microns", "micrometer"], 1)
IMAGEJ = ("ImageJ=", "SCIFIO=")  # how its descriptions begin
PIXEL_SCALE, TIE_POINT, TRANSFORMATION, GEO_KEYS = 33550, 33922, 34264, 34735
MODEL_KEY, UNIT_KEY, GEOGRAPHIC = 1024, 3076, 2
METRES = {9001: 1, 9002: 0.3048, 9003: 1200 / 3937}


class VoxelSize(NamedTuple):
    width: float
    height: float
    depth: float
    unit: str | None
    is_depth_assumed: bool = False

    def __str__(self) -> str:
        return f"{self.width:.4g} × {self.height:.4g} × {self.depth:.4g} {self.unit or ''}".strip()


def voxel_size(page: Any) -> VoxelSize | None:
    """Return None where the file states no side, or the statement is damaged."""
    description = page.description
    pixel = pixel_size(page)
    if not pixel or not (description.startswith(IMAGEJ) or "PhysicalSizeX" in description):
        return None
    if description.startswith(IMAGEJ):
        stated = dict(re.findall(r"(?m)^(spacing|z?unit)=(.*)$", description))
        spacing, unit = stated.get("spacing"), stated.get("zunit", stated.get("unit", ""))
        # ImageJ leaves out a spacing of 1.
        assumed = MICROMETRES.get(unit.lower(), 1) if pixel.unit else pixel.width
    else:
        stated = ome_sizes(description)
        spacing, unit = stated.get("PhysicalSizeZ"), stated.get("PhysicalSizeZUnit", "µm")
        assumed = pixel.width
    try:
        depth = abs(float(spacing or 0)) * MICROMETRES.get(unit.lower(), 1)
    except ValueError:
        depth = 0
    if 1e-30 < depth < 1e30:
        return VoxelSize(pixel.width, pixel.height, depth, pixel.unit)
    if not pixel.unit and pixel.width == pixel.height:
        return None
    return VoxelSize(pixel.width, pixel.height, assumed, pixel.unit, is_depth_assumed=True)


def pixel_size(page: Any) -> PixelSize | None:
    """Return None also where the statement is damaged, since the pixels are sound without it."""
    try:
        size = from_geotiff(page) or from_ome(page.description) or from_imagej(page)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return None
    return size if size and 1e-30 < size.width < 1e30 and 1e-30 < size.height < 1e30 else None


def in_micrometres(width: float, height: float, x_unit: str, y_unit: str) -> PixelSize:
    x_factor, y_factor = MICROMETRES.get(x_unit.lower()), MICROMETRES.get(y_unit.lower())
    if x_factor and y_factor:
        return PixelSize(width * x_factor, height * y_factor, "µm")
    return PixelSize(width, height, None if x_unit.startswith("pixel") else x_unit or None)


def ome_sizes(description: str) -> dict[str, str]:
    """Return the sizes and units of the first image, by the names of their attributes."""
    stated = re.findall(r"""\b(PhysicalSize[XYZ](?:Unit)?)\s*=\s*["']([^"']*)""", description)
    return {name: html.unescape(value) for name, value in reversed(stated)}


def from_ome(description: str) -> PixelSize | None:
    first = ome_sizes(description)
    if not first:
        return None
    x_unit, y_unit = (first.get(f"PhysicalSize{axis}Unit", "µm") for axis in "XY")
    width, height = (float(first[f"PhysicalSize{axis}"]) for axis in "XY")
    return in_micrometres(width, height, x_unit, y_unit)


def from_imagej(page: Any) -> PixelSize | None:
    if not page.description.startswith(IMAGEJ):
        return None
    units = dict(re.findall(r"(?m)^(y?unit)=(.*)$", page.description))
    x_pixels, x_length = page.tags["XResolution"].value
    y_pixels, y_length = page.tags["YResolution"].value
    unit = units.get("unit", "")
    return in_micrometres(x_length / x_pixels, y_length / y_pixels, unit, units.get("yunit", unit))


def from_geotiff(page: Any) -> PixelSize | None:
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
        return PixelSize(width, height, None, corner)
    if metres := METRES.get(keys.get(UNIT_KEY, 0)):
        return PixelSize(width * metres, height * metres, "m")
    return PixelSize(width, height, "map unit")
