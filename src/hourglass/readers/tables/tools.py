"""The columns that particular programs write, and the types of shape that a column may give."""

import re
from typing import Literal, NamedTuple

import numpy as np

from hourglass.errors import InputError
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Points

KIND_COLUMN = re.compile(r"((shape|geom|geometry|roi)[ _.-]?)?(type|kind)", re.IGNORECASE)
OPEN_KINDS = ("path", "line", "polyline", "linestring", "linestrip", "freeline", "point", "points")
KINDS = (*OPEN_KINDS, "polygon", "freehand", "rectangle", "rect", "ellipse", "oval", "circle")
ELLIPSE_STEPS = 64  # within 0.001 of the diagonal, as for ImageJ's ovals


class Tool(NamedTuple):
    """Column names are in lower case."""

    x: str
    y: str
    y_axis: Literal["unknown", "up", "down"]
    ids: list[tuple[str, ...]]  # The first of these that tells all shapes apart names them.
    others: tuple[str, ...] = ()  # neither ids nor labels


def tool_of(names: list[str]) -> Tool | None:
    have = {name.casefold() for name in names}
    if {"cell_id", "vertex_x", "vertex_y"} <= have:
        # Xenium. label_id numbers the polygons, of which a cell with two nuclei has two.
        return Tool("vertex_x", "vertex_y", "down", [("cell_id",), ("cell_id", "label_id")])
    # CosMx. Its global y is upright, while the local one differs between versions.
    # The table of transcripts has the same columns, and their target.
    pixels = ("x_global_px", "y_global_px", "x_local_px", "y_local_px")
    if have & {"cell", "cellid", "cell_id"} and "target" not in have:
        ids = [("cell",), ("fov", "cellid"), ("fov", "cell_id"), ("cellid",), ("cell_id",)]
        if have >= set(pixels[:2]):
            return Tool(pixels[0], pixels[1], "up", ids, pixels)
        if have >= set(pixels[2:]):
            return Tool(pixels[2], pixels[3], "unknown", ids)
    if {"axis-0", "axis-1"} <= have:
        # napari. The last two axes are an image's rows and columns.
        last = next(axis for axis in range(1, len(have) + 1) if f"axis-{axis + 1}" not in have)
        ids = [("index",)] if have & {"shape-type", "vertex-index"} else []
        return Tool(f"axis-{last}", f"axis-{last - 1}", "down", ids, ("index", "vertex-index"))
    return None


def drawn(points: Points, kind: str, closed: bool) -> Drawing:
    """Return the shape that these points stand for. `kind` is empty if the table gives none."""
    if kind == "points" or (kind == "point" and len(points) > 1):
        raise InputError("loose points have no edges. Remove them, or make their type polygon")
    if kind in ("rectangle", "rect") and len(points) == 2:
        (left, low), (right, high) = points
        return Drawing(areas=[[np.array([points[0], [right, low], points[1], [left, high]])]])
    if kind in ("ellipse", "oval", "circle") and len(points) < 4:
        raise InputError(f"too few points to fix the {kind}. Give the four corners of its box")
    if kind in ("ellipse", "oval", "circle") and len(points) == 4:
        turns = np.linspace(0, 2 * np.pi, ELLIPSE_STEPS, endpoint=False)[:, None]
        u, v = (points[[1, 3]] - points[0]) / 2
        return Drawing(areas=[[points.mean(axis=0) + np.cos(turns) * u + np.sin(turns) * v]])
    loop = len(points) > 3 and (points[0] == points[-1]).all()
    if closed and (kind not in OPEN_KINDS or loop):
        return Drawing(areas=[[points]])
    return Drawing(paths=[points])
