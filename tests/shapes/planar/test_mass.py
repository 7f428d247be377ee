import numpy as np
import pytest
import shapely
from samples import KINDS, graphs, moved, pixel_outline, regular_polygon, rotation

import hourglass as hg
from hourglass.prepare.planar import axes
from hourglass.shapes.planar.arrangement import join_crossings

FRAME = shapely.box(0, 0, 6, 4) - shapely.box(1, 1, 3, 3)
REGIONS = {
    "frame": FRAME,
    "parts": shapely.union_all([FRAME, shapely.box(8, 0, 9, 7), shapely.box(1.5, 1.5, 2, 2)]),
    "touching hole": shapely.box(0, 0, 6, 4) - shapely.Polygon([(0, 0), (3, 1), (1, 3)]),
}


def frame_of(shape):
    """Return the centre and the radius that normalising by mass took."""
    after = hg.normalize(shape, by="mass").vertices
    radius = np.ptp(shape.vertices[:, 0]) / np.ptp(after[:, 0])
    return [*(shape.vertices[0] - radius * after[0]), radius]


def by_pixels(region):
    points = (np.mgrid[0:900, 0:700].reshape(2, -1).T + np.array([0.5, 0.499])) / 100
    points = points[shapely.contains_xy(region, *points.T)]
    return pytest.approx([*points.mean(axis=0), np.sqrt(2 * points.var(axis=0).sum())], rel=1e-3)


@pytest.mark.parametrize("region", ["holes", "filled"])
@pytest.mark.parametrize("name", REGIONS)
def test_the_area_less_its_holes(name, region):
    assert frame_of(hg.Shape.from_shapely(REGIONS[name], region=region)) == by_pixels(REGIONS[name])


def test_both_lobes_of_an_outline_that_crosses_itself_count():
    corners = [(0, 0), (6, 4), (6, 0), (0, 2)]
    bow = hg.Shape.from_outline(corners)
    assert frame_of(bow) == by_pixels(shapely.make_valid(shapely.Polygon(corners)))
    assert frame_of(join_crossings(bow)) == pytest.approx(frame_of(bow))


def test_a_disc_a_circle_and_a_ring_of_points_all_have_radius_one():
    disc = moved(regular_polygon(2000, 7), offset=(3, 4))
    for edges in (disc.edges, disc.edges[1:], []):
        assert frame_of(hg.Shape(disc.vertices, edges)) == pytest.approx([3, 4, 7], rel=2e-3)


def test_a_tree_that_crosses_itself_and_a_flat_outline_go_by_their_edges():
    cross = hg.Shape([(-3, 0), (3, 0), (0, -3), (0, 3)], [(0, 1), (2, 3)])
    flat = hg.Shape.from_outline([(-3, 0), (1, 0), (3, 0)])
    assert frame_of(cross) == frame_of(flat) == pytest.approx([0, 0, 3**0.5])
    alpha = hg.Shape.from_outline([(0, 0), (4, 0), (4, 2), (2, 2), (2, -2)], closed=False)
    assert frame_of(alpha)[:2] == pytest.approx([(8 + 8 + 6 + 8) / 12, (2 + 4) / 12])


def test_a_spike_hardly_matters():
    box, spiked = [(0, 0), (4, 0), (4, 4), (0, 4)], [(0, 0), (4, 0), (4, 2), (9, 2), (4, 2.001)]
    assert frame_of(hg.Shape.from_outline(spiked + box[2:])) == pytest.approx(
        frame_of(hg.Shape.from_outline(box)), rel=2e-3
    )


@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("factor", [2.0**-600, 3, 2.0**600])
def test_position_and_size_play_no_part(kind, seed, factor):
    shape = graphs(seed, kind, 12)[0]
    copy = moved(shape, np.eye(2) * factor, np.array([5, -9]) * factor)
    assert hg.normalize(copy, by="mass").vertices == pytest.approx(
        hg.normalize(shape, by="mass").vertices, abs=1e-9
    )


def test_a_list_says_when_its_shapes_are_weighed_differently():
    with pytest.warns(UserWarning, match="2 by their area, 1 by their edges"):
        hg.normalize(
            [*map(pixel_outline, (0, 1)), hg.Shape.from_outline([(0, 0), (1, 1)])], by="mass"
        )
    with pytest.raises(ValueError, match="by must be one of 'hull', 'mass'"):
        hg.normalize(pixel_outline(0), by="area")


def lie_at_all_angles(shapes):
    return axes.lie_at_all_angles(axes.stretches_of(shapes))


def test_shapes_at_all_angles_are_told_from_upright_ones():
    rng = np.random.default_rng(0)
    long = [moved(pixel_outline(seed), np.diag([3, 1])) for seed in range(40)]
    assert not lie_at_all_angles(long)
    assert not lie_at_all_angles(
        [moved(s, rotation(n % 2 * np.pi / 2)) for n, s in enumerate(long)]
    )
    assert not lie_at_all_angles([regular_polygon(9, turn=turn) for turn in range(40)])
    scattered = [moved(shape, rotation(rng.uniform(0, 7))) for shape in long]
    assert lie_at_all_angles(scattered)
    assert not lie_at_all_angles(scattered[:5])
