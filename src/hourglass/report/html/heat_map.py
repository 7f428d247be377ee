"""The report's heat map of the distances, ordered by their dendrogram."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from hourglass.report.html.render import data_address
from hourglass.stats.clusters import Tree, tree_of
from hourglass.stats.ordination import Matrix

RAMP = ("#08264a", "#1f6fb2", "#8fc6dd", "#fdf8e4")
INFINITE = (200, 120, 140)
# So few keep the image small.
TONES = 64
# Of the dendrogram, in the page's units: along the leaves, and from them to the root.
TREE_SIZE = (800, 100)


@dataclass(frozen=True)
class HeatMap:
    image: str  # a data address
    rows: list[int]  # the shapes' numbers, as they are drawn
    columns: list[int]
    top: float  # the distance with the lightest tone
    tree: str  # an SVG path
    infinite: str | None  # the colour of infinite distances, if there are any
    ramp: tuple[str, ...] = RAMP


def bounded(matrix: Matrix) -> Matrix:
    """Scale to at most 1, with infinite distances a little beyond the largest finite one."""
    finite = np.isfinite(matrix)
    return np.where(finite, matrix / (1.25 * matrix[finite].max(initial=0) or 1), 1.0)


def among_rows(matrix: Matrix, is_square: bool) -> Matrix:
    """Return finite distances. In a rectangle, rows differ by their distances to the columns."""
    scaled = bounded(matrix)
    if is_square:
        return scaled
    products = scaled @ scaled.T
    squares = products.diagonal() + products.diagonal()[:, None] - products - products.T
    return np.sqrt(np.maximum(np.minimum(squares, squares.T), 0))


def heat_map(matrix: Matrix, rows: list[int], columns: list[int], is_square: bool) -> HeatMap:
    """`rows` and `columns` are the numbers of the shapes in this part of the matrix."""
    tree = tree_of(among_rows(matrix, is_square))
    across = tree.order if is_square else tree_of(among_rows(matrix.T, is_square)).order
    positive = matrix[np.isfinite(matrix) & (matrix > 0)]
    # A few outliers should not use up the colours.
    top = float(np.quantile(positive, 0.99)) if len(positive) else 1.0
    return HeatMap(
        image=heat_image(matrix[np.ix_(tree.order, across)], top),
        rows=[rows[i] for i in tree.order],
        columns=[columns[j] for j in across],
        top=top,
        tree=tree_path(tree),
        infinite="rgb({},{},{})".format(*INFINITE) if np.isinf(matrix).any() else None,
    )


def tree_path(tree: Tree) -> str:
    """The leaves run down the page, and the root is on the right."""
    extent = [len(tree.order), tree.brackets[..., 1].max(initial=0) or 1]
    brackets = (np.add(tree.brackets, [0.5, 0]) / extent * TREE_SIZE).round(1)
    return "".join(
        f"M{low} {first}H{joined}V{second}H{other_low}"
        for (first, low), (_, joined), (second, _), (_, other_low) in brackets
    )


def heat_image(matrix: Matrix, top: float) -> str:
    """Return a PNG as a data address, with a pixel for each distance."""
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP])
    places = np.linspace(0, len(RAMP) - 1, TONES)
    ramp = np.column_stack([np.interp(places, range(len(RAMP)), part) for part in stops.T])
    tones = np.rint((TONES - 1) * np.minimum(matrix / top, 1))
    image = Image.fromarray(np.where(np.isfinite(matrix), tones, TONES).astype(np.uint8))
    image.putpalette([*ramp.astype(int).ravel().tolist(), *INFINITE])
    return data_address(image)
