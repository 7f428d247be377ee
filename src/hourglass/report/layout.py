"""From distances to pictures: the heat map, and room on the map of a data set."""

import base64
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Matrix = NDArray[np.float64]
RAMP = ("#08264a", "#1f6fb2", "#8fc6dd", "#fdf8e4")
INFINITE = (200, 120, 140)


def bounded(matrix: Matrix) -> Matrix:
    """Scale to at most 1, with infinite distances a little beyond the largest finite one."""
    finite = np.isfinite(matrix)
    return np.where(finite, matrix / (1.25 * matrix[finite].max(initial=0) or 1), 1.0)


def between_rows(matrix: Matrix) -> Matrix:
    """For a rectangle: how much two rows differ in their distances to the columns."""
    products = matrix @ matrix.T
    squares = products.diagonal() + products.diagonal()[:, None] - products - products.T
    return np.sqrt(np.maximum(np.minimum(squares, squares.T), 0))


def with_room(points: Matrix, spacing: float) -> list[int]:
    """Choose points at least this far apart, the outermost first."""
    chosen: list[int] = []
    for i in np.argsort(-np.hypot(*(points - points.mean(axis=0)).T), kind="stable").tolist():
        if not chosen or np.abs(points[chosen] - points[i]).max(axis=1).min() >= spacing:
            chosen.append(i)
    return chosen


def heat_image(matrix: Matrix, top: float) -> str:
    """Return a PNG as a data address, a pixel for each distance. 64 tones keep it small."""
    stops: Any = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP]).T
    ramp = [np.interp(np.linspace(0, len(RAMP) - 1, 64), range(len(RAMP)), part) for part in stops]
    tones = np.where(np.isfinite(matrix), np.rint(63 * np.minimum(matrix / top, 1)), 64)
    image, file = Image.fromarray(tones.astype(np.uint8)), io.BytesIO()
    image.putpalette([*np.transpose(ramp).astype(int).ravel().tolist(), *INFINITE])
    image.save(file, "PNG", compress_level=3)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
