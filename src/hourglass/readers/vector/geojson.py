"""GeoJSON: a shape for each feature.

labelme and COCO share the extension .json, and are told apart here.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import shapely

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING, NotAShapeFile, Reading, each_drawn
from hourglass.readers.lonlat import coordinates_in, look_like_degrees
from hourglass.readers.parsing.text import encoding_notes, read_text
from hourglass.readers.tables.decimals import radius_in
from hourglass.readers.vector import annotators, coco, json_values, labelme
from hourglass.readers.vector.json_values import listed, member, points_of, text_of, too_deep
from hourglass.settings.types import GeojsonSettings, Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing, Role
from hourglass.shapes.building.geometries import drawing_of

SINGLE = ("Point", "LineString", "Polygon")
GEOMETRIES = (*SINGLE, *(f"Multi{kind}" for kind in SINGLE), "GeometryCollection")
ID_NAMES = ("name", "id", "title", "name_en", "admin")
LABEL_NAMES = ("label", "class")
CELL_NAMES = ("cell", "cell_id", "id")
QUPATH_TYPES = ("annotation", "detection", "cell", "tile", "tmaCore", "tma_core", "root")
QUPATH_ROLES = {"cell": Role.CELL, "detection": Role.DETECTION}
QUPATH_CLASS = re.compile(r"(Path[A-Z][a-z]+|TMACore)Object")  # in place of an id, up to 0.2


def read(path: Path, settings: Settings) -> Reading:
    content = json_values.read_json(path, settings)
    if features := features_of(path, content, settings.geojson.id):
        qupath = any(map(is_from_qupath, features))
        features = [plain_feature(f) for f in (with_children(features) if qupath else features)]
        places = {f"feature {number}": item for number, item in enumerate(features, 1)}
        nuclei = nuclei_among(places) if settings.objects == "inner" else {}
        reading = reading_of(path, nuclei or places, settings.geojson, drawing_from)
        if nuclei:
            reading.left_out += ["object(s) without a nucleus"] * (len(places) - len(nuclei))
            reading.notes.append(
                f"{path}: read the nuclei that {len(nuclei)} of its {len(places)} objects have, "
                "as objects is inner."
            )
        elif settings.objects == "inner" and any(d.role is Role.CELL for d in reading.drawings):
            reading.notes.append(f"{path}: its cells have no nuclei, so they were read whole.")
        reading.y_axis = "down" if qupath else "unknown"
        system = member(content, "crs")
        reading.coordinates = coordinates_in(system)
        # The standard says that all GeoJSON is in degrees, but many tools write pixels.
        if not (system or qupath) and look_like_degrees(reading.drawings):
            reading.coordinates = "degrees"
    elif labelme.recognises(content):
        reading = labelme.reading_of(path, content)
    elif (annotations := coco.annotations_of(content)) is not None:
        reading = coco.reading_of(path, content, annotations)
    else:
        annotators.refuse_known(path, read_text(path, settings))
        refusal = NotAShapeFile if path.suffix.lower() == ".json" else InputError
        raise refusal(f"{path}: JSON, but not GeoJSON, labelme or COCO. Export one of these.")
    names = (name for drawing in reading.drawings for name in (drawing.id, drawing.label))
    reading.notes += encoding_notes(path, settings, names)
    return reading


def nuclei_among(features: Mapping[str, Any]) -> dict[str, Any]:
    """Return the cells that have a second outline, with that in place of their own."""
    inner = {place: member(cell, "nucleusGeometry") for place, cell in features.items()}
    return {place: features[place] | {"geometry": own} for place, own in inner.items() if own}


def reading_of(
    path: Path, features: Mapping[str, Any], names: GeojsonSettings, draw: Callable[[Any], Drawing]
) -> Reading:
    """Draw the geometry of the feature at each place, and give it its id and label."""
    for setting, name in (("id", names.id), ("label", names.label)):
        if name and not any(value_of(feature, name) for feature in features.values()):
            first = properties_of(next(iter(features.values())))
            raise InputError(
                f"{path}: no feature has the property {name!r} (the first has "
                f"{', '.join(map(repr, list(first)[:8])) or 'none'}). Correct geojson.{setting}."
            )

    def named(feature: Any) -> Drawing:
        drawing = draw(feature.get("geometry") if kind_of(feature) == "Feature" else feature)
        if names.id:
            drawing.id = value_of(feature, names.id)
            if drawing.id is None:
                raise InputError(f"no value for {names.id!r}. Add one, or change geojson.id.")
        else:
            drawing.id = text_of(feature.get("id")) or value_of(feature, *ID_NAMES)
        drawing.label = value_of(feature, *([names.label] if names.label else LABEL_NAMES))
        if isinstance(role := feature.get("role"), Role):
            drawing.role = role
        drawing.radius = radius_in(value_of(feature, "radius")) if drawing.is_points else None
        return drawing

    return each_drawn(path, features, named)


def features_of(path: Path, content: Any, id_name: str | None) -> list[Any]:
    # QuPath and others write a bare list of features.
    if isinstance(content, list) and any(kind_of(item) == "Feature" for item in content):
        return content
    if kind_of(content) == "FeatureCollection":
        if not isinstance(content.get("features"), list) or not content["features"]:
            raise InputError(f"{path}: the collection has no features. Export it again.")
        return content["features"]
    if kind_of(content) == "GeometryCollection" and isinstance(content.get("geometries"), list):
        # Baysor writes each cell's id into its geometry.
        cells = [
            {"type": "Feature", "geometry": item, "properties": properties_of(item) or item}
            for item in content["geometries"]
        ]
        ids = [value_of(cell, *([id_name] if id_name else CELL_NAMES)) for cell in cells]
        if any(ids):
            return [cell | {"id": name} for cell, name in zip(cells, ids, strict=True)]
    return [content] if kind_of(content) in ("Feature", *GEOMETRIES) else []


def is_from_qupath(feature: Any) -> bool:
    properties = properties_of(feature)
    return bool(
        properties.get("objectType", properties.get("object_type")) in QUPATH_TYPES
        or QUPATH_CLASS.fullmatch(text_of(member(feature, "id")) or "")
        or member(feature, "nucleusGeometry")
        or any(member(properties.get("classification"), key) for key in ("color", "colorRGB"))
        or {"isLocked", "classification"} <= properties.keys()
    )


def qupath_type(feature: Any) -> str:
    """Return the type in lower case, or nothing if the file gives none."""
    old = QUPATH_CLASS.fullmatch(text_of(member(feature, "id")) or "")
    name = value_of(feature, "objectType", "object_type") or (old[1] if old else "")
    return name.lower().removeprefix("path")


def with_children(features: list[Any]) -> list[Any]:
    """Put nested objects last, so that the others keep their numbers. The root has no outline."""
    found = list(features)
    for feature in found:
        properties = properties_of(feature)
        children = properties.get("childObjects", properties.get("children"))
        if isinstance(children, list):
            found.extend(child for child in children if kind_of(child) == "Feature")
    return [feature for feature in found if qupath_type(feature) != "root"] or found


def plain_feature(feature: Any) -> Any:
    """Return QuPath's object with its classification as text, which is also its class."""
    properties = properties_of(feature)
    found = properties.get("classification")
    if not (isinstance(found, dict) or is_from_qupath(feature)):
        return feature
    names = member(found, "names") or member(found, "name") or found
    name = ": ".join(filter(None, map(text_of, names if isinstance(names, list) else [names])))
    if name:
        properties = {"class": name} | properties | {"classification": name}
    unnamed = QUPATH_CLASS.fullmatch(text_of(feature.get("id")) or "")
    role = QUPATH_ROLES.get(kind, Role.REGION) if (kind := qupath_type(feature)) else None
    return feature | {"properties": properties, "role": role} | ({"id": None} if unnamed else {})


def kind_of(item: Any) -> Any:
    return member(item, "type")


def properties_of(feature: Any) -> dict[str, Any]:
    properties = member(feature, "properties")
    return properties if isinstance(properties, dict) else {}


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


def drawing_from(geometry: Any) -> Drawing:
    if not (parts := parts_of(geometry, 0)):
        raise InputError("the geometry is empty. Remove the feature.")
    return drawing_of(shapely.GeometryCollection(parts))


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
    for part in filter(None, map(listed, members)):
        if kind.endswith("Point"):
            parts.append(shapely.Point(points_of([part], 1)[0]))
        elif kind.endswith("LineString"):
            parts.append(shapely.LineString(points_of(part, 2)))
        else:
            shell, *holes = (points_of(ring, 3) for ring in part)
            parts.append(shapely.Polygon(shell, holes))
    return parts
