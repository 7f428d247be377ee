import numpy as np
import pytest
import shapely
from samples import graphs

import hourglass as hg
from hourglass.shapes.building.build import build
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.graphs import component_of_each_vertex
from hourglass.shapes.planar.arrangement import join_crossings, line_parts
from hourglass.shapes.shape import named


def square(low, high):
    return np.array([(low, low), (high, low), (high, high), (low, high)], float)


def topology(shape):
    """Return the numbers of components and of holes."""
    components = component_of_each_vertex(shape).max() + 1
    return components, components - len(shape.vertices) + len(shape.edges) - len(shape.triangles)


def area(shape):
    return shapely.area(shapely.polygons(shape.vertices[shape.triangles])).sum()


FRAME_AND_DOT = Drawing(areas=[[square(10, 11)], [square(0, 6), square(2, 4)]])


@pytest.mark.parametrize(
    ("region", "components", "expected", "filled"),
    [
        ("auto", "auto", (3, 3), 0),
        ("holes", "largest", (2, 2), 0),
        ("outline", "all", (2, 2), 0),
        ("outline", "largest", (1, 1), 0),
        ("filled", "all", (2, 1), 33),
        ("filled", "largest", (1, 1), 32),
    ],
)
def test_regions_and_components(region, components, expected, filled):
    shape = build(FRAME_AND_DOT, region=region, components=components)
    assert (topology(shape), area(shape), shape.vertices.min()) == (expected, filled, 0)


def test_a_mesh_gives_its_boundary_on_request():
    mesh = Drawing(graph=build(FRAME_AND_DOT, region="filled"))
    assert [topology(build(mesh, region=r)) for r in ("auto", "holes", "outline")] == [
        (2, 1),
        (3, 3),
        (2, 2),
    ]


def test_a_region_and_its_outline_have_different_diagrams():
    arch = Drawing(areas=[[np.array([(0, 0), (4, 0), (4, 5), (2, 1), (0, 5)], float)]])
    counts = [
        len(hg.pht(named(build(arch, region=r), "", None)).diagram(np.pi / 2))
        for r in ("outline", "filled")
    ]
    assert counts == [2, 1]


@pytest.mark.parametrize(
    ("ring", "expected"),
    [
        ([(0, 0), (2, 2), (2, 0), (0, 2)], 2),
        ([(0, 0), (2, 0), (2, 2), (5, 5), (2, 2), (0, 2)], 4),
        ([(0, 0), (5, 5)], 0),
    ],
)
def test_filling_loses_nothing_of_an_invalid_ring(ring, expected):
    shape = build(Drawing(areas=[[np.array(ring, float)]]), region="filled")
    assert (topology(shape), area(shape), shape.vertices.max()) == ((1, 0), expected, np.max(ring))


def test_the_largest_part_of_a_graph_is_the_longest():
    drawing = Drawing(paths=[square(0, 1), np.array([(5.0, 5), (9, 5)]), np.array([(7.0, 7)])])
    assert build(drawing, components="largest").vertices.tolist() == [[5, 5], [9, 5]]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([[(0, 0), (1, 1)], [(2, 0), (1, 1)], [(1, 1), (1, 1), (1, 5)]], (1, 0)),
        ([[(0, 0), (1, 1), (2, 0)], [(1, 5), (1, 1)]], (1, 0)),
        ([[(0, 0), (1, 1), (2, 0)], [(2, 0), (-0.0, 0)]], (1, 1)),
        ([[(0, 0), (1, 1)], [(1, 1), (0, 0)]], (1, 0)),
        ([[(0, 0), (1, 1), (2, 2)], [(0, 2), (1, 1), (2, 0)]], (2, 0)),
        ([[(0, 0), (1, 1)], [(1, 1 + 1e-15), (2, 0)]], (2, 0)),
        ([[(0, 0), (1, 1), (2, 0), (0, 0)]], (1, 0)),
    ],
)
def test_a_line_is_joined_to_the_vertex_of_another_that_it_ends_at(lines, expected):
    assert topology(build(Drawing(paths=[np.array(line, float) for line in lines]))) == expected


@pytest.mark.parametrize(("region", "holes"), [("auto", 2), ("filled", 1)])
def test_the_largest_area_keeps_its_stalk(region, holes):
    stalk, stray = np.array([(-3.0, 0), (0, 0)]), np.array([(20.0, 0), (90, 0)])
    drawing = Drawing(FRAME_AND_DOT.areas, [stray, stalk])
    shape = build(drawing, region=region, components="largest")
    assert (topology(shape), np.ptp(shape.vertices[:, 0])) == ((holes, holes), 9)


def test_crossings_are_joined_on_request():
    lines = [[(0, 0), (2, 2)], [(0, 2), (2, 0)], [(0.5, 0.5)], [(2, 2), (2, 0)]]
    drawing = Drawing(paths=[np.array(line, float) for line in lines])
    assert topology(build(drawing)) == (2, 0)
    joined = build(drawing, crossings="join")
    assert (topology(joined), joined.vertices[-1].tolist()) == ((1, 1), [1, 1])


def test_a_path_is_joined_to_the_region_that_it_enters():
    drawing = Drawing([[square(0, 6)]], [np.array([(3.0, 1), (9, 1)]), np.array([(1.0, 2)])])
    shape = build(drawing, region="filled", crossings="join")
    assert (topology(shape), area(shape), shape.vertices.max()) == ((1, 0), 36, 9)


@pytest.mark.parametrize("kind", ["lattice", "random"])
@pytest.mark.parametrize("seed", range(15))
def test_joining_keeps_the_points_and_is_final(kind, seed):
    shape = graphs(seed, kind, 14)[0]
    joined = join_crossings(shape)
    before, after = (shapely.GeometryCollection(line_parts(s)) for s in (shape, joined))
    assert shapely.hausdorff_distance(before, after, densify=0.25) < 1e-12
    assert (joined.vertices[: len(shape.vertices)] == shape.vertices).all()
    assert join_crossings(joined) is joined
    assert topology(joined)[0] == len(shapely.get_parts(before.buffer(1e-9)))
