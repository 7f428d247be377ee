import networkx
import numpy as np
import pytest
import shapely
from drawn_files import TEXTS, TU, contents, edge, graphml, node, read, write_all

from hourglass.errors import InputError
from hourglass.shapes.building.networks import complex_of

NODES = node("a", 0, 0) + node("b", 3, 0)
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"


def test_streets_are_drawn_once_in_either_direction(tmp_path):
    curve, back = "0 0, 1 1, 2 1, 3 0", "3 0, 2 1, 1 1, 0 0"
    edges = edge("b", "a", curve) + edge("a", "b", curve) + edge("b", "a", back)
    edges += edge("a", "b") + edge("b", "a") + edge("a", "a")
    edges += edge("b", "b", "3 0, 4 0, 4 1, 3 0") + edge("b", "b", "3 0, 4 1, 4 0, 3 0")
    shape = read(tmp_path / "a.graphml", graphml(NODES + edges)).drawings[0].graph
    assert shape.vertices.tolist() == [[0, 0], [3, 0], [1, 1], [2, 1], [4, 0], [4, 1]]
    assert shape.edges.tolist() == [[0, 2], [2, 3], [3, 1], [0, 1], [1, 4], [4, 5], [5, 1]]


@pytest.mark.parametrize(("x", "y", "named"), [("Lon", "Lat", False), ("east", "north", True)])
def test_coordinates_by_other_names(tmp_path, x, y, named):
    graph = networkx.DiGraph()
    graph.add_node("007", **{x: 1.5, y: 2})
    networkx.write_graphml(graph, tmp_path / "a.graphml")
    reading = read(tmp_path / "a.graphml", graphml={"x": x, "y": y} if named else {})
    assert reading.drawings[0].graph.vertices.tolist() == [[1.5, 2]]


@pytest.mark.parametrize("pos", [(1, 2), np.array([1, 2]), "1,2", "(1, 2)", "[1. 2.]"])
def test_pos(pos):
    graph = networkx.Graph()
    graph.add_node(0, pos=pos)
    assert complex_of(graph, None, None).vertices.tolist() == [[1, 2]]


@pytest.mark.parametrize(("plane", "point"), [("xy", [1.5, 2]), ("xz", [1.5, 8]), ("yz", [2, 8])])
def test_swc_planes(tmp_path, plane, point):
    shape = read(tmp_path / "a.swc", TEXTS["a.swc"], swc={"plane": plane}).drawings[0].graph
    assert (shape.vertices[1].tolist(), shape.edges.tolist()) == (point, [[0, 1], [1, 2]])


def test_swc_separators_and_headings(tmp_path):
    path, text = tmp_path / "a.swc", TEXTS["a.swc"]
    clean, commas = contents(read(path, text)), text.replace(".", ",")
    heading = "Neuron 12\nid type x y z r parent\n"
    for form in (commas, commas.replace(" ", ";"), text.replace(" ", ","), heading + text):
        assert contents(read(path, form)) == clean


def test_tudataset(tmp_path):
    write_all(tmp_path, TU)
    assert [item[2:] for item in contents(read(tmp_path / "t_A.txt"))] == [
        ([[[0.5, 0], [1, 0], [1, 2.5]], [[0, 1], [1, 2]], []], "1", "NA"),
        ([[[7, 7], [8, 9]], [[0, 1]], []], "2", "é"),
    ]
    attributes = tmp_path / "t_node_attributes.txt"
    attributes.write_text(TU[attributes.name].replace("0.5", "nan"))
    reading = read(tmp_path / "t_A.txt")
    assert [drawing.id for drawing in reading.drawings] == ["2"]
    assert "line 1: x is 'nan'" in reading.problems[0]
    attributes.write_text("1, 2, 3\n" * 5)
    with pytest.raises(InputError, match="no 2D coordinates"):
        read(tmp_path / "t_A.txt")


@pytest.mark.parametrize("basis", [[[1, 0, 0], [0, 0, 1]], [[0.6, 0, 0.8], [0.48, 0.8, -0.36]]])
def test_a_concave_face_in_any_plane_keeps_its_area(tmp_path, basis):
    corners = np.array([[4, 0], [4, 1], [1, 1], [1, 4], [0, 4], [0, 2], [0, 0], [2, 0]]) @ basis + 5
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in corners) + "f 1 2 3 4 \\\n5 6 -2 -1\n"
    shape = read(tmp_path / "a.obj", text).drawings[0].graph
    assert (len(shape.edges), len(shape.triangles)) == (13, 6)
    assert shapely.area(shapely.polygons(shape.vertices[shape.triangles])).sum() == pytest.approx(7)


@pytest.mark.parametrize(
    "text", ["OFF 3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2", "OFF\n3 1 0\n0 0\n0 1 0 0 0\n1\n0 3\n0 1 2"]
)
def test_off_may_break_its_lines_anywhere(tmp_path, text):
    obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"
    assert contents(read(tmp_path / "a.off", text)) == contents(read(tmp_path / "a.obj", obj))


def test_obj_lines_that_share_an_end_are_joined(tmp_path):
    [drawing] = read(tmp_path / "a.obj", "v 0 0\nv 1 1\nv 1 1\nv 2 0\nl 1 2\nl 3 4").drawings
    assert drawing.graph.edges.tolist() == [[0, 1], [1, 2]]


def test_off_with_colours_equals_obj(tmp_path):
    off = "COFF 3 1 0\n0 0 0 9 9 9 1\n1 0 0 9 9 9 1\n0 1 0 9 9 9 1\n3 0 1 2 255 0 0\n"
    obj = TRIANGLE + "f 1/4 2/5 3/6\nf 3 2 1\n"
    assert contents(read(tmp_path / "a.off", off)) == contents(read(tmp_path / "a.obj", obj))


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [
        ("graphml", graphml('<node id="a"/>'), "no coordinates"),
        ("graphml", graphml(NODES + NODES), "line 8.*repeated"),
        ("graphml", graphml(NODES + edge("a", "c")), "'c', which is not a node"),
        ("graphml", graphml(NODES + edge("a", "b", "9 9, 8 8")), "does not end at its nodes"),
        ("graphml", graphml(node("a", "NaN", 0)), "finite"),
        ("swc", "1 1 0 0 0 1 -1\n2 1 0 0 0 1 7", "line 2: the parent 7"),
        ("swc", "1 1 0 0 0 1 -1\n1 1 0 0 0 1 1", "line 2: a second node"),
        ("swc", "1 1 1,234 0.5 0 1 -1", "commas and points"),
        ("swc", "1 1 0 0\n2 1 0 0 0 1 -1", "line 1: 4 fields"),
        ("obj", TRIANGLE + "v 0 0 1", "not flat"),
        ("obj", TRIANGLE + "f 0 1 2", "line 4.*out of range"),
        ("obj", TRIANGLE + "v 0 nan 0", "line 4: y is 'nan'"),
        ("obj", TRIANGLE + "v 1 1 0\nf 1 2 3 4", "line 5.*crosses"),
        ("off", "OFF\n1 1 0\n0 0 0\n3 0 1 2", "line 4.*out of range"),
        ("off", "OFF\n3 1 0\n0 0 0", "announced"),
        ("off", "OFF\n3000000 0 0", "limit"),
    ],
)
def test_refusals(tmp_path, suffix, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path / f"a.{suffix}", text)


@pytest.mark.parametrize("line", ['"0.5"," 0"', "0.5, 0,", "0.5\t0", "0,5;0", '"0,5", 0', "0,5, 0"])
def test_tudataset_separators(tmp_path, line):
    write_all(tmp_path, TU | {"t_node_attributes.txt": line + "\n1,2" * 4})
    assert read(tmp_path / "t_A.txt").drawings[0].graph.vertices[:2].tolist() == [[0.5, 0], [1, 2]]


@pytest.mark.parametrize(
    ("text", "cause"), [("", "no edges"), ("1, 6", "line 1.*range"), ("1, 5", "different graphs")]
)
def test_bad_edges_spoil_a_tudataset(tmp_path, text, cause):
    write_all(tmp_path, TU)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "t_A.txt", text)
