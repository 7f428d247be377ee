"""The right answer for each file in cases/drawings and cases/graphs."""

import zipfile
from pathlib import Path

import pytest
import shapely
from drawn_files import DEFAULTS, read

import hourglass as hg
from hourglass.readers.graphs import swc
from hourglass.shapes.building.build import build

CASES = Path(__file__).parent / "cases"


def size(shape):
    return len(shape.vertices), len(shape.edges)


@pytest.mark.parametrize(
    ("name", "vertices", "note"),
    [
        ("matplotlib", 12, "background"),
        ("rgba", 3, "no fill"),
        ("sw0", 3, "no fill"),
        ("illustrator", 12, ""),
    ],
)
def test_one_ring(name, vertices, note):
    reading = read(CASES / f"drawings/{name}.svg")
    assert size(build(*reading.drawings)) == (vertices, vertices)
    assert [note in line for line in reading.notes] == [True] * bool(note)


@pytest.mark.parametrize(("name", "area"), [("eo", 600), ("star", 2792)])
def test_filled_areas(name, area):
    [shape] = hg.read_shapes(CASES / f"drawings/{name}.svg", region="filled")
    assert round(shapely.area(shapely.polygons(shape.vertices[shape.triangles])).sum()) == area


def test_one_river_cut_in_two_ways():
    a, b = hg.read_shapes(CASES / "drawings/rivers.geojson")
    assert size(a) == size(b) == (4, 3)
    assert hg.distance(a, b) == 0


def test_cells_and_classes():
    assert [s.name for s in hg.read_shapes(CASES / "drawings/baysor.json")] == ["1", "2", "3"]
    cells = read(CASES / "drawings/qupath.geojson").drawings
    assert [cell.label for cell in cells] == ["Tumor", "Stroma", "Tumor"]


def test_qupath_and_imagej_agree_once_upright():
    qupath, imagej = (read(CASES / "drawings" / n) for n in ("comb_qupath.geojson", "comb.roi"))
    assert (qupath.y_axis, imagej.y_axis) == ("down", "flipped")
    assert (build(*qupath.drawings).vertices * [1, -1] == build(*imagej.drawings).vertices).all()


def test_labelme():
    reading = read(CASES / "drawings/labelme/photo.json")
    found = [(d.label, d.image, size(build(d))) for d in reading.drawings]
    assert found == [("lesion", "photo.jpg", (3, 3)), ("spot", "photo.jpg", (3, 3))]
    assert reading.y_axis == "down"


def test_shapefile(tmp_path):
    with zipfile.ZipFile(CASES / "drawings/bundle.zip") as archive:
        archive.extractall(tmp_path)
    assert [size(shape) for shape in hg.read_shapes(tmp_path / "lakes.shp")] == [(4, 4)] * 2


@pytest.mark.parametrize("name", ["sci.swc", "tree.swc.txt"])
def test_trees(name):
    assert size(swc.read(CASES / "graphs" / name, DEFAULTS).drawings[0].graph) == (4, 3)


def test_free_off_and_graph_tool():
    [triangle] = hg.read_shapes(CASES / "graphs/free.off")
    assert (size(triangle), len(triangle.triangles)) == ((3, 3), 1)
    [segment] = hg.read_shapes(CASES / "graphs/gt.graphml")
    assert (segment.vertices.tolist(), len(segment.edges)) == ([[1, 3], [4, 1]], 1)
