"""The JSON that QuPath, Baysor, labelme and COCO tools write."""

import base64
import io
import json

import numpy as np
import pytest
import shapely
from drawn_files import collection, contents, feature, read
from PIL import Image

from hourglass.readers.formats import NotAShapeFile
from hourglass.readers.vector.coco import unpacked

TRIANGLE = [[0, 0], [4, 0], [0, 3]]
FLAT = [0, 0, 4, 0, 0, 3]


@pytest.fixture
def load(tmp_path):
    return lambda content, **changes: read(tmp_path / "a.json", json.dumps(content), **changes)


def bounds(drawing):
    return shapely.multipoints(np.concatenate(sum(drawing.areas, drawing.paths))).bounds


@pytest.mark.parametrize(
    ("name", "properties", "expected"),
    [
        ("PathCellObject", {"classification": {"name": "A", "colorRGB": -1}}, (None, "A")),
        ("PathAnnotationObject", {"name": "gland"}, ("gland", None)),
        (None, {"object_type": "cell", "classification": {"name": "A: B"}}, (None, "A: B")),
        ("u", {"objectType": "cell", "classification": {"names": ["A", "B"]}}, ("u", "A: B")),
        ("u", {"objectType": "annotation", "classification": "A", "label": "x"}, ("u", "x")),
    ],
)
def test_qupath_of_every_age(load, name, properties, expected):
    reading = load([feature("Polygon", [TRIANGLE], **properties) | {"id": name}])
    assert (contents(reading)[0][3:], reading.y_axis) == (expected, "down")


def test_a_classification_can_be_asked_for(load):
    cell = feature("Point", [0, 0], objectType="cell", classification={"name": "A"})
    assert load(cell, geojson={"label": "classification"}).drawings[0].label == "A"


def test_a_map_is_not_taken_for_qupath(load):
    road = feature("Point", [0, 0], objectType="road", classification="B")
    reading = load(json.loads(collection(road)))
    assert (reading.drawings[0].label, reading.y_axis) == (None, "unknown")


def test_geometries_with_ids_are_many_shapes(load):
    cells = [{"type": "Polygon", "coordinates": [TRIANGLE], "cell": n, "k": -n} for n in (0, 7)]
    content = {"type": "GeometryCollection", "geometries": cells}
    assert [d.id for d in load(content).drawings] == ["0", "7"]
    assert [d.id for d in load(content, geojson={"id": "k"}).drawings] == ["0", "-7"]


def labelme(*shapes):
    return {"shapes": shapes, "imagePath": "..\\photos\\a.jpg", "imageData": None}


def png(rows):
    Image.fromarray(np.array(rows, np.uint8)).save(buffer := io.BytesIO(), "png")
    return base64.b64encode(buffer.getvalue()).decode()


@pytest.mark.parametrize(
    ("kind", "points", "counts", "box"),
    [
        (None, TRIANGLE, (1, 0), (0, 0, 4, 3)),
        ("rectangle", [[5, 4], [1, 2]], (1, 0), (1, 2, 5, 4)),
        ("rectangle", [[1, 2], [5, 2], [5, 4], [1, 4]], (1, 0), (1, 2, 5, 4)),
        ("circle", [[10, 20], [13, 24]], (1, 0), (5, 15, 15, 25)),
        ("linestrip", TRIANGLE, (0, 1), (0, 0, 4, 3)),
        ("points", TRIANGLE, (0, 3), (0, 0, 4, 3)),
        ("mask", [[10, 20], [11, 22]], (1, 0), (10, 20, 12, 21)),
    ],
)
def test_labelme_figures(load, kind, points, counts, box):
    mask = png([[1, 1], [0, 0], [0, 0]])
    figure = {"label": "a", "shape_type": kind, "points": points, "mask": mask}
    [drawing] = load(labelme(figure)).drawings
    assert (len(drawing.areas), len(drawing.paths), bounds(drawing)) == (*counts, box)
    assert drawing.image == "..\\photos\\a.jpg"


def test_labelme_groups_and_bad_figures(load):
    keys = [("a", 0), ("b", 0), ("a", 0), ("a", None), ("a", None)]
    figures = [{"label": label, "group_id": group, "points": TRIANGLE} for label, group in keys]
    bad = [{"shape_type": kind, "points": TRIANGLE} for kind in ("cuboid", "circle", "mask")]
    reading = load(labelme(*figures, *bad, None))
    assert [d.label * len(d.areas) for d in reading.drawings] == ["aa", "b", "a", "a"]
    assert len(reading.problems) == 4


def coco(*segmentations, **more):
    return {
        "images": [{"id": 0, "file_name": "x.jpg"}, {"id": 5, "file_name": "train/y.jpg"}],
        "categories": [{"id": 2, "name": "leaf"}],
        "annotations": [
            {"id": n, "image_id": 5, "category_id": 2, "segmentation": s, **more}
            for n, s in enumerate(segmentations)
        ],
    }


def test_coco_polygons(load):
    reading = load(coco([FLAT, [value + 9 for value in FLAT]], FLAT, [], [FLAT[:-1]]))
    assert contents(reading) == [
        ([[TRIANGLE], [[[x + 9, y + 9] for x, y in TRIANGLE]]], [], None, "0", "leaf"),
        ([[TRIANGLE]], [], None, "1", "leaf"),
    ]
    assert (reading.drawings[0].image, reading.y_axis) == ("train/y.jpg", "down")
    assert len(reading.problems) == 2
    assert load(coco([FLAT])["annotations"]).drawings[0].label == "2"


def test_coco_masks(load):
    runs = [{"size": [4, 5], "counts": c} for c in ([4, 2, 2, 2, 2, 2, 6], "4220004", [4, 2], "!")]
    reading = load(coco(*runs, {"size": [10**6] * 2, "counts": [0, 10**12]}, iscrowd=1))
    assert [bounds(drawing) for drawing in reading.drawings] == [(1, 0, 4, 2)] * 2
    assert len(reading.problems) == 3
    assert "crowd" in reading.notes[0]
    assert unpacked("T3`02N") == [100, 16, 2, 14]


@pytest.mark.parametrize("content", [labelme(), coco([]), {"shapes": [1]}, {"annotations": [1]}])
def test_json_without_outlines_is_a_stray(load, content):
    with pytest.raises(NotAShapeFile):
        load(content)
