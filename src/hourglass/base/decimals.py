"""Many numbers as text, several times as fast as `repr` and with the same digits."""

import msgspec
import numpy as np
from numpy.typing import NDArray


def with_commas(values: NDArray[np.float64]) -> str:
    """Return the `repr` of each, with commas between."""
    text = msgspec.json.encode(values.tolist())[1:-1].decode()
    sizes = np.abs(values)
    # Outside this range, JSON has other ways to write an exponent, and none for an infinity.
    is_alike = (sizes == 0) | ((sizes >= 1e-4) & (sizes < 1e15))
    if is_alike.all():
        return text
    texts = text.split(",")
    for place in np.flatnonzero(~is_alike).tolist():
        texts[place] = repr(float(values[place]))
    return ",".join(texts)
