"""A shape's exact vines against gudhi's 64 diagrams, and their growth with the vertices."""

import tracemalloc

import numpy as np

import hourglass as hg
from benchmarks.common import DIRECTIONS, header, in_turns, row, silhouettes
from hourglass.pipeline import referee


def finer(shape, rng):
    """Return the outline with ten times the vertices, rough at their scale so that none is idle."""
    points, places = shape.vertices @ [1, 1j], np.arange(10 * len(shape.vertices)) / 10
    along = np.interp(places, np.arange(len(points)), points, period=len(points))
    along += np.abs(np.diff(along, append=along[0])) * (rng.normal(size=(len(along), 2)) @ [1, 1j])
    return hg.Shape.from_outline(np.column_stack([along.real, along.imag]))


def peak_bytes(shape):
    tracemalloc.start()  # numba allocates through Python, so its arrays are counted.
    hg.pht(shape)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    shapes, rng = [hg.normalize(shape) for shape in silhouettes()], np.random.default_rng(0)
    (theirs, _), (ours, _) = in_turns(
        lambda: [referee.diagram(shape, theta) for shape in shapes for theta in DIRECTIONS],
        lambda: [hg.pht(shape) for shape in shapes],
    )
    header("gudhi's 64 diagrams", "Exact vines", "Ratio")
    row(*(f"{1e3 * t / len(shapes):.1f} ms" for t in (theirs, ours)), f"{theirs / ours:.1f} ×")

    larger = [finer(shape, rng) for shape in shapes]
    runs = in_turns(*(lambda group=group: [hg.pht(s) for s in group] for group in (shapes, larger)))
    small, large = (
        np.array([sum(len(t._pieces) for t in transforms), seconds, sum(map(peak_bytes, group))])
        for (seconds, transforms), group in zip(runs, (shapes, larger), strict=True)
    )
    print()
    header("Vertices", "Pieces", "Time", "Peak memory")
    row("10 ×", *(f"{growth:.1f} ×" for growth in large / small))
