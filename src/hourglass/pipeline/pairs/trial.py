"""A few shapes on trial, from which a run's work is estimated."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import nsmallest

import numpy as np

from hourglass.pipeline.plan.listing import Overlaps
from hourglass.prepare.preparer import Preparer
from hourglass.shapes.complex import Complex
from hourglass.validation import referee

MOST_TRIALS = 8
DIRECTIONS = 4


def overlap_count(shape: Complex) -> float:
    """Return the mean number of ordered pairs of finite points whose intervals overlap."""
    counts = []
    for direction in np.random.default_rng(0).normal(size=(DIRECTIONS, shape.dimensions)):
        points = referee.diagram(shape, direction / np.linalg.norm(direction))
        births, deaths = np.sort(points[np.isfinite(points[:, 1])].T)
        born_before_its_end = np.searchsorted(births, deaths)
        dead_by_its_start = np.searchsorted(deaths, births, "right")
        counts.append(born_before_its_end.sum() - dead_by_its_start.sum())
    return float(np.mean(counts))


def on_trial(
    shapes: Sequence[Complex], digests: Sequence[str], preparer: Preparer
) -> tuple[float, Overlaps]:
    """Return the share of the vertices that simplifying keeps, and the overlaps for each vertex.

    Those with the lowest digests are tried, so one more shape seldom changes the plan.
    """
    count = preparer.trials if len(shapes[0].triangles) else MOST_TRIALS
    whole = [shapes[i] for i in nsmallest(count, range(len(shapes)), key=digests.__getitem__)]
    before = sum(len(shape.vertices) for shape in whole)
    as_read = sum(map(overlap_count, whole)) / before
    if not preparer.settings.simplify:
        return 1.0, Overlaps(as_read, as_read)
    # Measuring the move by a Wasserstein distance would be the very work that is to be announced.
    quick = type(preparer)(replace(preparer.settings, metric="bottleneck"))
    kept = [item.shape for item in quick.prepare(whole)]
    after = sum(len(shape.vertices) for shape in kept)
    return after / before, Overlaps(as_read, sum(map(overlap_count, kept)) / before)
