import pickle

import numpy as np
import pytest
from samples import KINDS, graphs, moved, pixel_outline, rotation

import hourglass as hg

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize(
    ("vertices", "edges", "cause"),
    [
        ([(0, 0), (1, np.nan)], [], "vertex 1 has y = NaN"),
        ([(np.inf, 0)], [], "vertex 0 has x = inf"),
        ([], [], "empty"),
        ([(0, 0, 0, 0)], [], r"\(n, 2\) or \(n, 3\)"),
        ([(0, 0), (1,)], [], "rows of real numbers"),
        (np.array([(1j, 0)]), [], "real numbers"),
        (SQUARE, [(0, 1), (2, 4)], r"edge 1: vertex index 4 is out of range \(0 to 3\)"),
        (SQUARE, [(-1, 1)], "index -1 is out of range"),
        (SQUARE, [(0, 1.5)], "not a whole number"),
        (SQUARE, [(0, 1, 2)], r"\(m, 2\)"),
    ],
)
def test_bad_input_gets_one_line(vertices, edges, cause):
    with pytest.raises(ValueError, match=f"^shape 'leaf': .*{cause}") as caught:
        hg.Shape(vertices, edges, name="leaf")
    assert "\n" not in str(caught.value)


def test_outlines():
    ring = [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert hg.Shape.from_outline(SQUARE).edges.tolist() == ring
    assert hg.Shape.from_outline([*SQUARE, SQUARE[0]]).edges.tolist() == ring
    assert hg.Shape.from_outline(SQUARE, closed=False).edges.tolist() == ring[:3]
    assert hg.Shape.from_outline(SQUARE[:1]).edges.shape == (0, 2)


def test_a_shape_owns_its_arrays():
    points = np.array(SQUARE, float)
    shape = hg.Shape.from_outline(points, name="a", label="b")
    points[0] = 9
    for copy in (shape, pickle.loads(pickle.dumps(shape))):
        assert (copy.vertices[0].tolist(), copy.name, copy.label) == ([0, 0], "a", "b")
        assert not copy.vertices.flags.writeable


def test_normalising_by_hand():
    def normalised(points):
        return hg.normalize(hg.Shape(points, [])).vertices

    np.testing.assert_allclose(normalised(SQUARE), (np.array(SQUARE) - 0.5) * np.pi / 2)
    np.testing.assert_allclose(normalised([(0, 5), (1, 5), (4, 5)])[:, 0] * 4 / np.pi, [-2, -1, 2])
    assert normalised([(3, 3), (3, 3)]).tolist() == [[0, 0], [0, 0]]
    # The exterior angles of this triangle weigh its corners 2 : 3 : 3.
    corner = -3 / 8 * 2 * np.pi / (2 + np.sqrt(2))
    np.testing.assert_allclose(normalised([(0, 0), (1, 0), (0, 1)])[0], [corner, corner])


@pytest.mark.parametrize("shape", [pixel_outline(0), *(graphs(0, k, 20)[0] for k in KINDS)])
@pytest.mark.parametrize("scale", [1e-250, 0.37, 1e250])
def test_normalising_commutes_with_similarities(shape, scale):
    copy = moved(shape, np.multiply(rotation(1), scale), (5 * scale, -scale))
    expected = moved(hg.normalize(shape), rotation(1)).vertices
    np.testing.assert_allclose(hg.normalize(copy).vertices, expected, atol=1e-13)
