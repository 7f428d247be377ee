"""The search over all rotations, with reflections: how near the best it is, and what it costs."""

import random

import numpy as np

import hourglass as hg
from benchmarks.common import data, header, in_turns, read, row, silhouettes
from hourglass.shapes.pose import posed

ANY = {"rotations": "any", "reflections": True}


def quality(title, shapes, objective):
    """On 10 × 50 pairs."""
    rng = np.random.default_rng(0)
    turned = [posed(shape, rng.uniform(0, 2 * np.pi), rng.random() < 0.5) for shape in shapes]
    found, again = (
        hg.distance_matrix(s[:10], s[50:], objective, -1, **ANY) for s in (shapes, turned)
    )
    best = hg.distance_matrix(shapes[:10], shapes[50:], objective, rotations=512, reflections=True)
    copy = max(hg.distance(*pair, objective, **ANY) for pair in zip(shapes, turned, strict=True))
    row(
        title,
        objective,
        f"{copy:.0e}",
        f"{np.mean(np.abs(again / found - 1) < 0.001):.1%}",
        f"{np.mean(found < 1.01 * best):.1%}",
        f"{(found / best).max() - 1:.1%}",
    )


def cost(title, shapes):
    (one, _), (every, _), (near, _) = in_turns(
        lambda: hg.distance_matrix(shapes),
        lambda: hg.distance_matrix(shapes, **ANY),
        lambda: hg.nearest(shapes, **ANY),
    )
    row(title, f"{one:.2f} s", f"{every:.1f} s", f"{every / one:.0f} ×", f"{near / one:.0f} ×")


def main():
    cells = random.Random(0).sample(read(data("cells/cells.txt")), 100)
    sets = {"Cells": hg.normalize(cells), "MPEG-7": hg.normalize(silhouettes(100))}
    header(
        "Shapes", "Objective", "Worst copy", "Under 0.1% when turned", "Within 1% of 512", "Worst"
    )
    for title, shapes in sets.items():
        for objective in ("integral", "max"):
            quality(title, shapes, objective)
    print()
    header("100 shapes", "Unaligned matrix", "Any rotation", "Ratio", "Nearest 5, ratio")
    for title, shapes in sets.items():
        cost(title, shapes)
