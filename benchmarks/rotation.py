"""The search over all rotations, with reflections: how near the best it is, and what it costs."""

import math
import random

import numpy as np

import hourglass as hg
from benchmarks.common import data, douglas_peucker, header, in_cpu_turns, read, row, silhouettes
from benchmarks.proofs import CLOSE
from hourglass.compare.comparison import Comparison
from hourglass.compare.rows import results
from hourglass.shapes.pose import posed

ANY = {"rotations": "any", "reflections": True}


def thinned(shape, count):
    kept = np.linspace(0, len(shape.vertices), count, endpoint=False).astype(int)
    return hg.Shape.from_outline(shape.vertices[kept])


def quality(title, shapes, objective):
    """On 10 × 20 pairs."""
    rng = np.random.default_rng(0)
    turned = [posed(shape, rng.uniform(0, 2 * np.pi), rng.random() < 0.5) for shape in shapes]
    found, again = (
        hg.distance_matrix(s[:10], s[80:], objective, -1, **ANY) for s in (shapes, turned)
    )
    vines = [hg.pht(shape) for shape in shapes]
    # The lower bound, so that the true excess is up to `CLOSE` less.
    best = [
        [hg.bounds(a, b, objective, tolerance=CLOSE, **ANY)[0] for b in vines[80:]]
        for a in vines[:10]
    ]
    excess = found / best - 1
    copy = max(hg.distance(*pair, objective, **ANY) for pair in zip(shapes, turned, strict=True))
    row(
        title,
        objective,
        f"{copy:.0e}",
        f"{np.mean(np.abs(again / found - 1) < 0.001):.1%}",
        f"{np.mean(excess < 0.01):.1%}",
        f"{excess.max():.1%}",
    )


def cost(title, shapes):
    """All pairs of 40 shapes, as rows of a run. Their transforms and previews are finished."""
    vines = [hg.pht(shape)._vines for shape in shapes[:40]]
    comparisons = Comparison(), Comparison(**ANY, maximum_search=False), Comparison(**ANY)
    stop = np.zeros(1, np.uint8)

    def rows(comparison):
        return lambda: [results(comparison, a, vines[i + 1 :], stop) for i, a in enumerate(vines)]

    rows(comparisons[1])()
    one, without, both = (s for s, _ in in_cpu_turns(*map(rows, comparisons), rounds=9))
    pairs = math.comb(len(vines), 2)
    row(
        title,
        f"{np.median([len(each.shape.vertices) for each in vines]):.0f}",
        f"{1e6 * one / pairs:.0f} µs",
        *(f"{1e6 * t / pairs:.0f} µs, {t / one:.1f} ×" for t in (without, both)),
    )


def from_shapes(title, shapes):
    """The integral alone, with each shape's own work included."""
    (one, _), (every, _), (near, _) = in_cpu_turns(
        lambda: hg.distance_matrix(shapes),
        lambda: hg.distance_matrix(shapes, **ANY),
        lambda: hg.nearest(shapes, **ANY),
    )
    row(title, f"{every / one:.1f} ×", f"{near / one:.1f} ×")


def main():
    cells = random.Random(0).sample(read(data("cells/cells.txt")), 100)
    sets = {
        "Cells, simplified to 1 pixel": hg.normalize([douglas_peucker(cell) for cell in cells]),
        "Cells": hg.normalize(cells),
        "MPEG-7": hg.normalize(silhouettes(100)),
    }
    header("Shapes", "Vertices", "One pose", "Without the maximum's search", "With it")
    cost("Cells, at 25 of their vertices", hg.normalize([thinned(cell, 25) for cell in cells]))
    for title, shapes in sets.items():
        cost(title, shapes)
    print()
    header("Time ÷ the unaligned matrix of the 100", "Matrix", "Nearest 5")
    for title, shapes in sets.items():
        from_shapes(title, shapes)
    print()
    header(
        "Shapes",
        "Objective",
        "Worst copy",
        "Under 0.1% when turned",
        "Within 1% of the best",
        "Worst",
    )
    for title, shapes in sets.items():
        for objective in ("integral", "max"):
            quality(title, shapes, objective)
