"""A matrix's nearest neighbours, which are found for a block of rows at a time."""

import numpy as np
import pytest

from hourglass.analysis import distances


@pytest.mark.parametrize("cells", [1, 40, 10_000])
def test_the_nearest_are_others_at_a_finite_distance_and_ties_go_by_place(monkeypatch, cells):
    monkeypatch.setattr(distances, "CELLS_AT_ONCE", cells)
    rng = np.random.default_rng(0)
    plain = rng.choice([0, 1, 2, np.inf, np.inf], (20, 20))
    matrix = plain + rng.uniform(0, 1e-12, plain.shape)
    rows, columns = list(range(1, 20, 2)), list(range(0, 20, 3))
    lists = distances.Distances(lambda: iter(matrix), 0, 1e-9).nearest(rows, columns, 4)
    for i in rows:
        others = sorted((plain[i, j], j) for j in columns if j != i and plain[i, j] < np.inf)
        assert lists[i] == [(j, matrix[i, j]) for _, j in others[:4]]
    assert {len(own) for own in lists.values()} > {4}
