"""Small made-up pictures of cells, in several formats, and what is read from them."""

import json
from pathlib import Path

import numpy as np
import shapely

from hourglass.readers.collection import read_collection
from hourglass.settings.load import reading_settings

CASES = Path(__file__).parents[1] / "readers" / "cases" / "counts"
CENTRES = [(20, 20), (60, 25), (100, 20), (40, 60)]


def collect(source, **settings):
    settings = reading_settings(**settings)
    found = read_collection(source, settings)
    found.require_usable(settings)
    return found


def names(source, **settings):
    return [shape.name for shape in collect(source, **settings).shapes]


def said(source, **settings):
    return "\n".join(collect(source, **settings).notes)


def ring(centre, radius=12, height=None):
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    return centre + np.column_stack([radius * np.cos(turns), (height or radius) * np.sin(turns)])


def cells(radius=12):
    return [ring(centre, radius) for centre in CENTRES]


def write_table(path, rings, header="cell_id,x,y"):
    rows = [f"c{n},{x},{y}" for n, points in enumerate(rings) for x, y in points]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *rows]))
    return path


def feature(geometry, **properties):
    geometry = shapely.Polygon(geometry) if isinstance(geometry, np.ndarray) else geometry
    mapping = geometry and geometry.__geo_interface__
    return {"type": "Feature", "geometry": mapping, "properties": properties}


def write_features(path, features, **members):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **members}))
    return path


def label_image(radius=12, centres=CENTRES):
    rows, columns = np.mgrid[:90, :130]
    image = np.zeros(rows.shape, np.uint8)
    for value, (x, y) in enumerate(centres, 1):
        image[np.hypot(columns - x, rows - y) <= radius] = value
    return image


def aspect(shape):
    width, height = np.ptp(shape.vertices, axis=0)
    return height / width
