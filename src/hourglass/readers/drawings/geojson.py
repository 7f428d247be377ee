"""GeoJSON: a shape for each feature, with coordinates taken as planar."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING, NotAShapeFile, Reading, located
from hourglass.readers.text import encoding_notes, read_text
from hourglass.settings import Settings
from hourglass.shapes.build import check_size
from hourglass.shapes.complex import checked_vertices
from hourglass.shapes.drawing import Drawing, Points
from hourglass.shapes.geometries import drawing_of

SINGLE = ("Point", "LineString", "Polygon")
GEOMETRIES = (*SINGLE, *(f"Multi{kind}" for kind in SINGLE), "GeometryCollection")
ID_NAMES = ("name", "id", "title", "name_en", "admin")
LABEL_NAMES = ("label", "class")


class Numeral(str):
    """A JSON number as it was written, so that an id such as 1e5 or 1.10 keeps its spelling."""

    __repr__ = str.__str__


def read(path: Path, settings: Settings) -> Reading:
    features = features_of(path, settings)
    for setting, name in settings["geojson"].items():
        if name and not any(value_of(feature, name) is not None for feature in features):
            known = ", ".join(map(repr, list(properties_of(features[0]))[:8])) or "none"
            raise InputError(
                f"{path}: no feature has the property {name!r} (the first has {known}). "
                f"Correct geojson.{setting}."
            )
    reading = Reading([])
    for number, feature in enumerate(features, 1):
        place = f"feature {number}"
        try:
            drawing = drawing_from(feature, settings["geojson"], f"{path}, {place}")
        except InputError as error:
            reading.problems.append(str(error))
        else:
            drawing.place = place
            reading.drawings.append(drawing)
    names = (name for drawing in reading.drawings for name in (drawing.id, drawing.label))
    reading.notes += encoding_notes(path, settings, names)
    return reading


def features_of(path: Path, settings: Settings) -> list[Any]:
    text = read_text(path, settings)
    try:
        content = json.loads(text, parse_float=Numeral, parse_int=Numeral, parse_constant=Numeral)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON: {error.msg}. Export the file again."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: {too_deep()}") from None
    # QuPath and others write a bare list of features.
    if isinstance(content, list) and any(kind_of(item) == "Feature" for item in content):
        return content
    if kind_of(content) == "FeatureCollection":
        if not isinstance(content.get("features"), list) or not content["features"]:
            raise InputError(f"{path}: the collection has no features. Export it again.")
        return content["features"]
    if kind_of(content) in ("Feature", *GEOMETRIES):
        return [content]
    refusal = NotAShapeFile if path.suffix.lower() == ".json" else InputError
    raise refusal(f"{path}: JSON, but not GeoJSON. Expected features or a geometry.")


def too_deep() -> InputError:
    return InputError(f"nested deeper than the limit of {DEEPEST_NESTING}. Flatten it.")


def kind_of(item: Any) -> Any:
    return item.get("type") if isinstance(item, dict) else None


def properties_of(feature: Any) -> dict[str, Any]:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    return properties if isinstance(properties, dict) else {}


def text_of(value: Any) -> str | None:
    if isinstance(value, bool):
        return json.dumps(value)
    # JSON can spell half of a surrogate pair, which no output could encode.
    return value.encode(errors="replace").decode() if isinstance(value, str) and value else None


def value_of(feature: Any, *names: str) -> str | None:
    """Return the first of these properties that has a value, in any case."""
    properties = properties_of(feature)
    for name in names:
        for key in (name, *(key for key in properties if key.casefold() == name.casefold())):
            if text := text_of(properties.get(key)):
                return text
        if name == "id" and isinstance(feature, dict) and (text := text_of(feature.get("id"))):
            return text
    return None


def drawing_from(feature: Any, names: Settings, place: str) -> Drawing:
    with located(place):
        geometry = feature.get("geometry") if kind_of(feature) == "Feature" else feature
        parts = parts_of(geometry, 0)
        if not parts:
            raise InputError("the geometry is empty. Remove the feature.")
        drawing = drawing_of(shapely.GeometryCollection(parts))
        if names["id"]:
            drawing.id = value_of(feature, names["id"])
            if drawing.id is None:
                raise InputError(f"no value for {names['id']!r}. Add one, or change geojson.id.")
        else:
            drawing.id = text_of(feature.get("id")) or value_of(feature, *ID_NAMES)
    drawing.label = value_of(feature, *([names["label"]] if names["label"] else LABEL_NAMES))
    return drawing


def parts_of(geometry: Any, depth: int) -> list[shapely.Geometry]:
    """Return the points, lines and polygons. Shapely's own reader takes a bad list for empty."""
    if depth > DEEPEST_NESTING:
        raise too_deep()
    kind = kind_of(geometry)
    if kind not in GEOMETRIES:
        raise InputError("no geometry of a GeoJSON type. Give the feature one, or remove it.")
    if kind == "GeometryCollection":
        return [p for item in listed(geometry.get("geometries")) for p in parts_of(item, depth + 1)]
    coordinates = listed(geometry.get("coordinates"))
    members = coordinates if kind.startswith("Multi") else [coordinates]
    check_size(len(coordinates))
    parts = []
    for member in filter(None, map(listed, members)):
        if kind.endswith("Point"):
            parts.append(shapely.Point(points_of([member], 1)[0]))
        elif kind.endswith("LineString"):
            parts.append(shapely.LineString(points_of(member, 2)))
        else:
            shell, *holes = (points_of(ring, 3) for ring in member)
            parts.append(shapely.Polygon(shell, holes))
    return parts


def listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError("the geometry's lists are not nested as its type requires. Correct them.")
    return value


def points_of(positions: Any, fewest: int) -> Points:
    if len(listed(positions)) < fewest:
        raise InputError(f"a ring or line has fewer than {fewest} positions. Complete it.")
    check_size(len(positions))
    for position in positions:
        if not 2 <= len(listed(position)) <= 4 or not all(type(v) is Numeral for v in position[:2]):
            raise InputError(f"{position!r:.60} is not a position [x, y] of numbers. Correct it.")
    return checked_vertices(np.array([(float(p[0]), float(p[1])) for p in positions]))
