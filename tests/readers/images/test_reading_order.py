import numpy as np
import pytest

import hourglass as hg
from hourglass.readers.objects import in_reading_order

# Middle and half width, in reading order. Two are concentric, and one is level with their floor.
SQUARES = {"outer": (0, 0, 3), "inner": (0, 0, 1), "level": (7, -3, 1), "under": (-5, -9, 1)}


@pytest.mark.parametrize("seed", range(8))
def test_neither_rounding_nor_the_files_order_renumbers_objects(seed):
    rng = np.random.default_rng(seed)
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    shapes = [
        hg.Shape.from_outline(
            0.1 * (half * corners + (x, y)) + rng.normal(size=(4, 2)) * 1e-16, name=name
        )
        for name, (x, y, half) in SQUARES.items()
    ]
    rng.shuffle(shapes)
    assert [shape.name for shape in in_reading_order(shapes)] == list(SQUARES)
