"""Plain measures of surfaces and trees in 3D. None changes with place, size, angle or hand."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.morphology.volumes import enclosure_of
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import degrees_of, distinct_edges
from hourglass.shapes.spatial.hull import hull_of
from hourglass.shapes.spatial.mass import areas_of, at_unit_size, body_of

# A surface is closed if lids with this share of its area would close it.
MOST_LIDS = 0.1
# A variance under this share of the largest is rounding.
NO_SPREAD = 1e-12


class SpatialMeasures(NamedTuple):
    """NaN is a measure that does not suit the shape."""

    elongation: float = math.nan
    flatness: float = math.nan
    solidity: float = math.nan
    sphericity: float = math.nan
    relative_area: float = math.nan
    tips: float = math.nan
    junctions: float = math.nan
    relative_length: float = math.nan


def spatial_measures_of(shape: Complex) -> SpatialMeasures:
    points, extent = at_unit_size(shape)
    if not extent:
        return SpatialMeasures()
    hull = hull_of(points)
    body = body_of(shape, points)
    variances = np.linalg.eigvalsh(body.second_moments(body.centre()))
    short, middle, long = np.sqrt(variances * (variances > NO_SPREAD * variances.max())).tolist()
    found = SpatialMeasures(elongation=ratio(long, middle), flatness=ratio(middle, short))
    if body.weighed_by != "surface":
        degrees = degrees_of(shape)
        tails, heads = points[distinct_edges(shape.edges).T]
        return found._replace(
            tips=int(np.count_nonzero(degrees == 1)),
            junctions=int(np.count_nonzero(degrees > 2)),
            relative_length=float(np.linalg.norm(heads - tails, axis=1).sum()) / hull.mean_width,
        )
    area = float(areas_of(points[shape.triangles]).sum())
    found = found._replace(relative_area=ratio(area, hull.area))
    volume, lids = enclosure_of(points - hull.steiner_point, shape.triangles)
    if lids > MOST_LIDS * area or not hull.volume:
        return found
    return found._replace(
        solidity=min(volume / hull.volume, 1.0),
        sphericity=math.cbrt(36 * math.pi * volume**2) / (area + lids),
    )


def ratio(larger: float, smaller: float) -> float:
    if smaller:
        return larger / smaller
    return math.inf if larger else math.nan
