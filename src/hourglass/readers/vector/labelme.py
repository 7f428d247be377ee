"""labelme's annotations of one image: a shape for each figure, or each group of figures."""

import base64
import io
from pathlib import Path
from typing import Any

import numpy as np
from PIL import PngImagePlugin

from hourglass.errors import InputError
from hourglass.readers.formats import MOST_PIXELS, NotAShapeFile, Reading, each_drawn
from hourglass.readers.tables.tools import drawn
from hourglass.readers.vector.curves import TOLERANCE, box, flattened
from hourglass.readers.vector.json_values import member, points_of, text_of
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import is_loop
from hourglass.shapes.building.tracing import mask_areas
from hourglass.shapes.complex import Points

# The last two are X-AnyLabeling's, which also gives a rectangle all four corners.
POLYGONS = ("polygon", "rectangle", "oriented_rectangle", "rotation", "quadrilateral")


def recognises(content: Any) -> bool:
    return isinstance(member(content, "shapes"), list) and "imagePath" in content


def reading_of(path: Path, content: Any) -> Reading:
    if not content["shapes"]:
        raise NotAShapeFile(f"{path}: a labelme file without shapes.")
    places: dict[object, str] = {}
    groups: dict[str, list[Any]] = {}
    for number, figure in enumerate(content["shapes"], 1):
        group = text_of(member(figure, "group_id"))
        key = (group, text_of(figure.get("label"))) if group else number
        groups.setdefault(places.setdefault(key, f"shape {number}"), []).append(figure)
    reading = each_drawn(path, groups, drawing_from)
    for drawing in reading.drawings:
        drawing.image = text_of(content["imagePath"])
    reading.y_axis = "down"
    return reading


def drawing_from(figures: list[Any]) -> Drawing:
    drawing = Drawing(label=text_of(member(figures[0], "label")))
    for figure in figures:
        points = points_of(member(figure, "points"), 1)
        kind, ends = figure.get("shape_type") or "polygon", points @ [1, 1j]
        if kind == "rectangle" and len(points) == 2:
            drawing.areas += drawn(points, kind, closed=True).areas
        elif kind == "circle" and len(points) == 2:
            radius = abs(ends[1] - ends[0])
            circle = box(ends[0] - radius * (1 + 1j), radius * (2 + 2j), radius, radius)
            drawing.areas.append([flattened([circle], TOLERANCE)[0] * [1, -1]])
        elif kind == "mask":
            drawing.areas += traced(figure.get("mask"), points[0])
        elif (kind in POLYGONS and len(points) > 2) or (kind == "linestrip" and is_loop(points)):
            drawing.areas.append([points])
        elif kind in ("line", "linestrip"):
            drawing.paths.append(points)
        elif kind in ("point", "points"):
            drawing.paths += list(points[:, None])
        else:
            raise InputError(
                f"cannot draw a {kind!r:.40} from {len(points)} points. Redraw it as a polygon."
            )
    return drawing


def traced(png: Any, corner: Points) -> list[list[Points]]:
    try:
        image = PngImagePlugin.PngImageFile(io.BytesIO(base64.b64decode(png)))
        if image.width * image.height > MOST_PIXELS:
            raise ValueError
        mask = np.asarray(image.convert("L")) > 0
    except (OSError, SyntaxError, TypeError, ValueError):
        raise InputError("its mask is damaged or too large. Redraw it as a polygon.") from None
    areas = mask_areas(mask[::-1], largest=False, holes=True)
    return [[ring + corner + 0.5 for ring in area] for area in areas]
