"""Many numbers as text, several times as fast as `repr` and with the same digits."""

import msgspec
import numpy as np
from numpy.typing import NDArray


def with_commas(values: NDArray[np.float64]) -> str:
    """Return the `repr` of each, with commas between."""
    sizes = np.abs(values)
    # Outside this range, JSON has other ways to write an exponent, and none for an infinity.
    if ((sizes == 0) | ((sizes >= 1e-4) & (sizes < 1e15))).all():
        return msgspec.json.encode(values.tolist())[1:-1].decode()
    return ",".join(map(repr, values.tolist()))
