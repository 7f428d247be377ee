"""The pair stage against sampling 64 directions with gudhi, on one thread."""

from itertools import combinations

import gudhi
import numpy as np

import hourglass as hg
from benchmarks.common import DIRECTIONS, douglas_peucker, header, row, silhouettes, timed
from hourglass.pipeline import referee

COLUMNS = (
    "Shapes",
    "Vertices",
    "Pieces",
    "Baseline",
    "Exact",
    "Ratio",
    "Sampled integral, maximum off by",
)


def sample(diagrams):
    return np.array(
        [
            [gudhi.bottleneck_distance(p, q, 1e-3) for p, q in zip(a, b, strict=True)]
            for a, b in combinations(diagrams, 2)
        ]
    )


def compare(title, shapes, repeats=3):
    """Both sides start from their finished per-shape work: diagrams, or transforms."""
    shapes = [hg.normalize(shape) for shape in shapes]
    transforms = [hg.pht(shape) for shape in shapes]
    diagrams = [[referee.diagram(shape, theta) for theta in DIRECTIONS] for shape in shapes]
    upper = np.triu_indices(len(shapes), 1)
    maxima = hg.distance_matrix(transforms, objective="max")[upper]
    baseline, sampled = timed(lambda: sample(diagrams), repeats)
    exact, integrals = timed(lambda: hg.distance_matrix(transforms)[upper], repeats)
    row(
        title,
        f"{np.median([len(shape.vertices) for shape in shapes]):.0f}",
        f"{np.median([len(transform._pieces) for transform in transforms]):.0f}",
        f"{1e3 * baseline / len(maxima):.2f} ms",
        f"{1e3 * exact / len(maxima):.3f} ms",
        f"{baseline / exact:.3g} ×",
        f"{np.abs(2 * np.pi * sampled.mean(axis=1) / integrals - 1).max():.1%}, "
        f"{np.abs(sampled.max(axis=1) / maxima - 1).max():.1%}",
    )


def main():
    outlines = silhouettes()
    header(*COLUMNS)
    compare("MPEG-7, simplified to 1 pixel", [douglas_peucker(shape) for shape in outlines])
    compare("MPEG-7, full resolution", outlines)
