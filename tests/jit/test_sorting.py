import numba
import numpy as np
import pytest

from hourglass.jit.sorting import RUN, sort_by


@numba.njit
def sort(keys, order):
    sort_by(keys, order)


@pytest.mark.parametrize("count", [0, 1, RUN, RUN + 1, 2 * RUN, 5 * RUN + 3, 1000])
def test_equal_keys_keep_their_order(count):
    rng = np.random.default_rng(count)
    keys = rng.integers(0, 9, count).astype(float)
    order = rng.permutation(count)
    expected = order[np.argsort(keys[order], kind="stable")]
    sort(keys, order)
    assert order.tolist() == expected.tolist()
