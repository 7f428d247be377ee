import numpy as np
import pytest
import shapely

import hourglass as hg
from benchmarks.slide import simulated_cells
from hourglass.report.html import thumbnails
from hourglass.report.html.specimens import packed
from hourglass.shapes.pictures.sketch import Box

CELLS = [hg.Shape.from_outline(points) for points in simulated_cells(1000)[0]]


@pytest.mark.parametrize("room", [28_000, 35_000, 50_000, 200_000])
def test_thumbnails_fit_what_the_page_leaves(room):
    most_points = thumbnails.points_for_each(len(CELLS), thumbnails.PAGE_BYTES - room)
    assert len(packed({"": list(thumbnails.thumbnails(CELLS, most_points))})) < room
    assert thumbnails.points_for_each(len(CELLS), thumbnails.PAGE_BYTES + room) == 0


def test_each_thumbnail_is_of_its_own_shape():
    branch = hg.Shape([(0, 0), (4, 0), (4, 3)], [(0, 1), (1, 2)])
    shapes = [*CELLS[:5], branch, *CELLS[5:10]]
    for shape, path in zip(shapes, thumbnails.thumbnails(shapes, 100), strict=True):
        steps = np.array(path[1:].replace("l", " ").replace("-", " -").split(), int).reshape(-1, 2)
        drawn = shapely.linestrings(steps.cumsum(axis=0))
        own = Box.around(shape.vertices, thumbnails.SIZE).place(shape.vertices)
        assert shapely.distance(drawn, shapely.points(own)).max() < 1.4
