"""From distances to positions: the order of a heat map, and the map of a data set."""

import base64
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.cluster import hierarchy
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import squareform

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
    return np.sqrt(np.maximum(products.diagonal() + products.diagonal()[:, None] - 2 * products, 0))


def cluster_order(distances: Matrix) -> NDArray[np.intp]:
    if len(distances) < 3:
        return np.arange(len(distances))
    tree = hierarchy.linkage(
        squareform(distances, checks=False), "average", optimal_ordering=len(distances) <= 300
    )
    return hierarchy.leaves_list(tree)


def scaling(distances: Matrix) -> Matrix:
    """Return the two leading coordinates of classical multidimensional scaling."""
    count, squares = len(distances), distances**2
    if count < 2:
        return np.zeros((count, 2))
    centred = (squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()) / 2
    if count > 200 and centred.any():
        values, vectors = eigsh(centred, 2, which="LA", v0=np.random.default_rng(0).random(count))
    else:
        values, vectors = (part[..., -2:] for part in np.linalg.eigh(centred))
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), [0, 1]])
    return (vectors * signs * np.sqrt(np.maximum(values, 0)))[:, ::-1]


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
