"""The pair stage against sampling 64 directions with gudhi, on one thread."""

import random
from itertools import combinations

import gudhi
import numpy as np

import hourglass as hg
from benchmarks.common import (
    DIRECTIONS,
    data,
    douglas_peucker,
    gudhi_diagram,
    header,
    in_cpu_turns,
    read,
    row,
    silhouettes,
)
from hourglass.vines.previews.bottleneck import estimates
from hourglass.vines.previews.preview import preview_of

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


def compare(title, shapes, rounds=3):
    """Both sides start from their finished per-shape work: diagrams, or transforms."""
    shapes = [hg.normalize(shape) for shape in shapes]
    transforms = [hg.pht(shape) for shape in shapes]
    diagrams = [[gudhi_diagram(shape, theta) for theta in DIRECTIONS] for shape in shapes]
    upper = np.triu_indices(len(shapes), 1)
    maxima = hg.distance_matrix(transforms, objective="max")[upper]
    (baseline, sampled), (exact, integrals) = in_cpu_turns(
        lambda: sample(diagrams), lambda: hg.distance_matrix(transforms)[upper], rounds=rounds
    )
    row(
        title,
        f"{np.median([len(shape.vertices) for shape in shapes]):.0f}",
        f"{np.median([len(transform._vines.pieces) for transform in transforms]):.0f}",
        f"{1e3 * baseline / len(maxima):.2f} ms",
        f"{1e3 * exact / len(maxima):.3f} ms",
        f"{baseline / exact:.0f} ×",
        f"{np.abs(2 * np.pi * sampled.mean(axis=1) / integrals - 1).max():.1%}, "
        f"{np.abs(sampled.max(axis=1) / maxima - 1).max():.1%}",
    )


def exactness(title, shapes):
    """The sweep beside our own previews, read in the baseline's 64 directions."""
    transforms = [hg.pht(hg.normalize(shape)) for shape in shapes]
    vines = [transform._vines for transform in transforms]
    previews = [
        [np.ldexp(table, v.exponent) for table in preview_of(v.pieces, v.essentials, 1, 0.0)]
        for v in vines
    ]
    upper = np.triu_indices(len(shapes), 1)
    as_they_lie = np.array([0])

    def read_previews(is_maximum):
        return [
            estimates(*a, *b, as_they_lie, 16, is_maximum, False, 1)
            for a, b in combinations(previews, 2)
        ]

    maxima = hg.distance_matrix(transforms, objective="max")[upper]
    largest = read_previews(True)
    (sampling, sums), (exact, integrals) = in_cpu_turns(
        lambda: read_previews(False), lambda: hg.distance_matrix(transforms)[upper], rounds=21
    )
    row(
        title,
        f"{1e6 * sampling / len(maxima):.1f} µs",
        f"{1e6 * exact / len(maxima):.0f} µs",
        f"{exact / sampling:.0f} ×",
        f"{np.abs(np.ravel(sums) / integrals - 1).max():.1%}, "
        f"{np.abs(np.ravel(largest) / maxima - 1).max():.1%}",
    )


def main():
    outlines = silhouettes()
    header(*COLUMNS)
    simplified = [douglas_peucker(shape) for shape in outlines]
    compare("MPEG-7, simplified to 1 pixel", simplified, rounds=5)
    compare("MPEG-7, full resolution", outlines)
    compare("Cells", random.Random(0).sample(read(data("cells/cells.txt")), 40))
    neurons = ("EC3-60126.CNG.swc", "Image001-005-01.CNG.swc")
    first, second = (read(data("formats/swc") / name)[0] for name in neurons)
    compare("Two neurons", [first, second])
    turn = [[np.cos(0.02), np.sin(0.02)], [-np.sin(0.02), np.cos(0.02)]]
    compare(
        "A neuron, and itself turned by 0.02",
        [first, hg.Shape(first.vertices @ turn, first.edges)],
        1,
    )
    print()
    header("Shapes", "Previews", "Exact", "Exact ÷ previews", "Previews' integral, maximum off by")
    exactness("MPEG-7, simplified to 1 pixel", simplified)
