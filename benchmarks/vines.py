"""A shape's exact vines against gudhi's 64 diagrams, and their growth with the vertices."""

import tracemalloc

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d

import hourglass as hg
from benchmarks.common import DIRECTIONS, gudhi_diagram, header, in_cpu_turns, row, silhouettes


def resampled(shape, count):
    """Return points at equal steps along the outline, as complex numbers."""
    points = shape.vertices @ [1, 1j]
    along = np.cumsum(np.abs(points - np.roll(points, 1)))
    return np.interp(np.arange(count) * along[-1] / count, along, points, period=along[-1])


def rough(shape, factor):
    """In general position, and rough at the scale of its edges, so that no vertex is idle."""
    points = resampled(shape, factor * len(shape.vertices))
    noise = np.random.default_rng(0).normal(size=(len(points), 2))
    steps = np.abs(points - np.roll(points, 1))
    return hg.Shape.from_outline(np.c_[points.real, points.imag] + steps.mean() * noise)


def scanned(shape, factor):
    """Smoothed and traced on a finer lattice, as if the silhouette had more pixels."""
    points = resampled(shape, round(factor * shapely.LinearRing(shape.vertices).length))
    points = gaussian_filter1d(np.c_[points.real, points.imag], 3 * factor, axis=0, mode="wrap")
    return hg.Shape.from_outline(np.rint(factor * points))


def walk(shape, factor):
    """A closed random walk. Its minima nest deeply, which is the slow case."""
    steps = np.random.default_rng(len(shape.vertices)).normal(
        size=(factor * len(shape.vertices), 2)
    )
    return hg.Shape.from_outline(steps.cumsum(axis=0))


def peak_bytes(shape):
    tracemalloc.start()  # numba allocates through Python, so its arrays are counted.
    hg.pht(shape)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    outlines = silhouettes()
    shapes = [hg.normalize(shape) for shape in outlines]
    (theirs, _), (ours, _) = in_cpu_turns(
        lambda: [gudhi_diagram(shape, theta) for shape in shapes for theta in DIRECTIONS],
        lambda: [hg.pht(shape) for shape in shapes],
    )
    header("gudhi's 64 diagrams", "Exact vines", "Ratio")
    row(*(f"{1e3 * t / len(shapes):.1f} ms" for t in (theirs, ours)), f"{theirs / ours:.1f} ×")

    print()
    header("Outlines", "Vertices", "Pieces", "Time", "Peak memory", "Time ÷ pieces")
    for kind in (scanned, rough, walk):
        groups = [[hg.normalize(kind(s, factor)) for s in outlines] for factor in (1, 10)]
        runs = in_cpu_turns(
            *(lambda g=g: sum(len(hg.pht(s)._vines.pieces) for s in g) for g in groups)
        )
        small, large = (
            np.array([sum(len(s.vertices) for s in g), pieces, seconds, sum(map(peak_bytes, g))])
            for (seconds, pieces), g in zip(runs, groups, strict=True)
        )
        growth = large / small
        row(kind.__name__, *(f"{g:.1f} ×" for g in (*growth, growth[2] / growth[1])))
