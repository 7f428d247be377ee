import math

import numpy as np
import pytest
from disguises import box, disguised, sphere, with_vertices
from solids import SOLIDS, blob

import hourglass as hg
from hourglass.analysis.prose.descriptions import WORDS
from hourglass.errors import InputError
from hourglass.shapes.graphs import side_by_side


def measures(shape):
    shape = hg.Shape(shape.vertices, shape.edges, triangles=shape.triangles)
    return hg.measure([shape]).iloc[0].dropna().to_dict()


def test_a_box():
    def spread(a, b, c):
        return math.sqrt(a**2 * (b * c / 4 + a * (b + c) / 12))

    assert measures(box(3, 2, 1)) == pytest.approx(
        {
            "elongation": spread(3, 2, 1) / spread(2, 3, 1),
            "flatness": spread(2, 3, 1) / spread(1, 2, 3),
            "solidity": 1,
            "sphericity": math.cbrt(36 * math.pi * 6**2) / 22,
            "relative_area": 1,
        }
    )


def test_a_sphere_has_1_for_all_even_with_a_pinhole():
    ball = sphere()
    for triangles in (ball.triangles, ball.triangles[1:]):
        found = measures(hg.Shape(ball.vertices, [], triangles=triangles))
        assert list(found.values()) == pytest.approx([1] * 5, abs=3e-3)


def test_an_open_surface_has_no_volume():
    cube = box(2, 2, 2)
    is_lid = (cube.vertices[cube.triangles][..., 2] > 0).all(axis=1)
    found = measures(hg.Shape(cube.vertices, [], triangles=cube.triangles[~is_lid]))
    assert found.keys() == {"elongation", "flatness", "relative_area"}
    assert found["relative_area"] == pytest.approx(5 / 6)


def test_a_cavity_counts_against_the_volume_and_a_second_part_for_it_however_they_are_wound():
    rng = np.random.default_rng(0)
    small = box(1, 1, 1)
    hollow = side_by_side([box(2, 2, 2), with_vertices(small, small.vertices + 0.2)])
    apart = side_by_side([small, with_vertices(small, np.add(-small.vertices, [3, 0, 0]))])
    for shape, solidity in ((hollow, 7 / 8), (apart, 2 / 4)):
        rewound = hg.Shape(shape.vertices, [], triangles=rng.permuted(shape.triangles, axis=1))
        assert measures(shape)["solidity"] == pytest.approx(solidity)
        assert measures(rewound)["solidity"] == pytest.approx(solidity)


def test_trees_lines_and_points():
    arms = np.diag([3.0, 2.0, 2.0])
    cross = hg.Shape([(0, 0, 0), *arms, *-arms], [(0, k) for k in range(1, 7)])
    found = measures(cross)
    assert [found[name] for name in ("elongation", "flatness", "tips", "junctions")] == (
        pytest.approx([1.5**1.5, 1, 6, 1])
    )
    assert measures(hg.Shape([(0, 0, 0), (1, 2, 3)], [(0, 1)])) == pytest.approx(
        {"elongation": math.inf, "tips": 2, "junctions": 0, "relative_length": 2}
    )
    assert measures(hg.Shape([(1, 2, 3)], [])) == {}


@pytest.mark.parametrize("kind", SOLIDS)
def test_no_measure_changes_with_place_size_angle_or_hand(kind):
    shape = SOLIDS[kind](0)
    copy = with_vertices(shape, 1e100 * (shape.vertices + 3))
    copy = disguised(copy, np.random.default_rng(0), mirrored=True)
    assert measures(copy) == pytest.approx(measures(shape), rel=1e-9)
    assert measures(shape).keys() <= WORDS.keys()


def test_there_is_no_mean_surface():
    with pytest.raises(InputError, match="mean_shape is for planar outlines"):
        hg.mean_shape([blob(0), blob(1)])
