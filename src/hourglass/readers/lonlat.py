"""Longitude and latitude: telling them, and mapping them to metres around one shape."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.frames import Axes, Spacing
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Points
from hourglass.shapes.ties import TIE

Coordinates = Literal["unknown", "planar", "degrees"]

# WGS 84
EQUATORIAL_RADIUS = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669437999014
# Projected systems hold the geographic one that they start from, so they are looked for first.
PROJECTED = re.compile(r"PROJCS|PROJCRS|ProjectedCRS|LOCAL_CS|ENGCRS|EngineeringCRS")
# EPSG numbers its geographic systems from 4000, among which 4087 and 4088 are projected.
GEOGRAPHIC = re.compile(
    r"GEOGCS|GEOGCRS|GeographicCRS|CRS:?84|longlat|(EPSG|SRID)\W+(0/)?4(?!08[78])[0-3]\d\d\b",
    re.IGNORECASE,
)
LONGITUDE = re.compile(r"(decimal_?)?(lon|long|lng|longitude)", re.IGNORECASE)


def coordinates_in(system: object) -> Coordinates:
    """Judge a reference system by its name or its definition, in any notation."""
    if PROJECTED.search(str(system)):
        return "planar"
    return "degrees" if GEOGRAPHIC.search(str(system)) else "unknown"


def are_degrees(points: Points) -> bool:
    """Longitudes may run from -180 or from 0. Exports pass the limits by a rounding error."""
    return bool((np.abs(points) <= [360.001, 90.001]).all())


def look_like_degrees(drawings: Sequence[Drawing]) -> bool:
    """Tell map features from pixels, which are whole or span more, and from centred outlines."""
    boxes = []
    has_fractions = False
    for drawing in drawings:
        points = drawing.points()
        if not are_degrees(points):
            return False
        has_fractions = has_fractions or bool((2 * points % 1).any())
        boxes.append((points[:, 1].min(), points[:, 1].max()))
    if not has_fractions:
        return False
    south, north = np.transpose(boxes)
    return bool(0 < np.median(north - south) < 10 and np.abs(south + north).max() > 10)


def on_sphere(points: Points) -> Points:
    longitude, latitude = np.radians(points).T
    radius = np.cos(latitude)
    return np.column_stack(
        [radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)]
    )


def projected(drawing: Drawing, pixel: Spacing | None = None) -> Drawing:
    """Return the azimuthal equidistant map around the drawing's middle, with north up.

    With a `pixel`, the drawing is in the columns and rows of a raster.
    """
    if pixel and pixel.corner:
        steps = np.multiply(pixel.sides, [1, -1])
        drawing = drawing.mapped(Axes.along(steps, pixel.corner + steps / 2))
    if not are_degrees(drawing.points()):
        raise InputError(
            "its x and y are no longitude and latitude. Swap them, or set lonlat to planar"
        )
    # Unlike a mean, the middle of a box does not depend on the order or density of the vertices.
    vectors = on_sphere(drawing.points())
    x, y, z = (vectors.min(axis=0) + vectors.max(axis=0)) / 2
    longitude = np.arctan2(y, x) if np.hypot(x, y) > TIE else 0.0
    latitude = np.arctan2(z, np.hypot(x, y))
    up = on_sphere(np.degrees([[longitude, latitude]]))[0]
    east = np.array([-np.sin(longitude), np.cos(longitude), 0.0])
    north = np.cross(up, east)
    if (vectors @ up).min() < -0.5:
        raise InputError("it spans most of the globe. Split it, or set lonlat to planar")
    # The ellipsoid's two radii of curvature there make a small shape true in both directions.
    flattening = 1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    east_radius = EQUATORIAL_RADIUS / np.sqrt(flattening)
    north_radius = east_radius * (1 - ECCENTRICITY_SQUARED) / flattening

    def project(points: Points) -> Points:
        # Plain sums give equal points equal results, whatever their places in the array.
        across, along, height = ((on_sphere(points) * v).sum(axis=1) for v in (east, north, up))
        angle = np.arctan2(np.hypot(across, along), height)
        stretch = 1 / np.sinc(angle / np.pi)
        return np.column_stack([across * stretch * east_radius, along * stretch * north_radius])

    return drawing.mapped(project)
