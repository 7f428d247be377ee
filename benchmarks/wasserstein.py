"""The Wasserstein engine against sampling 64 directions, on one thread."""

import random
import time
from itertools import combinations, product

import gudhi.wasserstein
import numpy as np
from scipy.optimize import linear_sum_assignment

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
    timed,
)


def prepared(diagram, order):
    """All that can be done for one diagram beforehand."""
    essential, finite = diagram[np.isinf(diagram[:, 1]), 0], diagram[np.isfinite(diagram[:, 1])]
    births, deaths = np.ascontiguousarray(finite.T)
    alone = (2 * ((deaths - births) / 2) ** order).sum()
    parts = (births, deaths) if order == 1 else (deaths - births, (deaths + births) / 2**0.5)
    return essential[0], alone, *parts


def assignment(a, b, order):
    """The fastest sampling that we found: the heaviest matching of the n × m gains."""
    if order == 1:
        gains = 2 * (np.minimum.outer(a[3], b[3]) - np.maximum.outer(a[2], b[2]))
    else:
        gains = np.multiply.outer(a[2], b[2]) - np.subtract.outer(a[3], b[3]) ** 2
    np.maximum(gains, 0, out=gains)
    best = gains[linear_sum_assignment(gains, maximize=True)].sum()
    return abs(a[0] - b[0]) ** order + a[1] + b[1] - best


def compare(title, shapes, order):
    shapes, metric = hg.normalize(shapes), f"wasserstein-{order}"
    transforms = [hg.pht(shape) for shape in shapes]
    diagrams = [[gudhi_diagram(shape, theta) for theta in DIRECTIONS] for shape in shapes]
    ready = [[prepared(diagram, order) for diagram in each] for each in diagrams]
    pairs, upper = list(combinations(range(len(shapes)), 2)), np.triu_indices(len(shapes), 1)
    hg.distance_matrix(transforms[:2], transforms, metric=metric)
    (sampling, powers), (exact, integrals) = in_cpu_turns(
        lambda: [
            [assignment(*both, order) for both in zip(ready[i], ready[j], strict=True)]
            for i, j in pairs
        ],
        lambda: hg.distance_matrix(transforms, metric=metric)[upper],
    )
    few = random.Random(0).sample(pairs, 10)
    # gudhi's other one, Hera's, is approximate, and may never end if a diagram is empty.
    own, _ = timed(
        lambda: [
            gudhi.wasserstein.wasserstein_distance(p, q, order=order, internal_p=order)
            for i, j in few
            for p, q in zip(diagrams[i], diagrams[j], strict=True)
        ],
        repeats=2,
        clock=time.process_time,
    )
    sampled = (2 * np.pi * np.mean(powers, axis=1)) ** (1 / order)
    times = (
        f"{1e3 * t:.3g} ms" for t in (own / len(few), sampling / len(pairs), exact / len(pairs))
    )
    row(
        title,
        order,
        *times,
        f"{sampling / exact:.2g} ×",
        f"{np.abs(sampled / integrals - 1).max():.1%}",
    )


def main():
    outlines = silhouettes(24)
    sets = {
        "MPEG-7, simplified to 1 pixel": [douglas_peucker(shape) for shape in outlines],
        "MPEG-7, full resolution": outlines,
        "Cells": random.Random(0).sample(read(data("cells/cells.txt")), 24),
    }
    header("Shapes", "Order", "gudhi", "SciPy", "Exact", "SciPy ÷ exact", "Sampled integral off by")
    for title, shapes in sets.items():
        for order in (1, 2):
            compare(title, shapes, order)
    print()
    header("Any rotation, 24 pairs of cells", "Objective", "Worst excess over 128 rotations")
    cells = hg.normalize(sets["Cells"][:14])
    for metric, objective in product(("wasserstein-1", "wasserstein-2"), ("integral", "max")):
        found, best = (
            hg.distance_matrix(
                cells[:2], cells[2:], objective, -1, rotations=n, reflections=True, metric=metric
            )
            for n in ("any", 128)
        )
        row(metric, objective, f"{(found / best).max() - 1:.1%}")
