"""Half a turn against the whole turn and against Hera, on degenerate outlines. It needs no data."""

import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import hourglass as hg
from benchmarks.common import header, row
from hourglass.compare.comparison import Comparison
from hourglass.geometry.grid import to_grid
from hourglass.validation import referee
from hourglass.vines.pieces import Graph, sublevel_pieces
from hourglass.vines.vines import Vines, vines_of

PAIRS = 50_000
METRICS = ("bottleneck", "wasserstein-1", "wasserstein-2")


def degenerate_outline(rng, components):
    """Cycles on a small lattice, with repeated points, parallel edges and crossings.

    A cycle may have only one vertex or two. The vertices and edges are in a random order.
    """
    lengths = rng.integers(1, 14, components)
    reach = rng.choice([1, 2, 4, 8])
    points = rng.integers(-reach, reach + 1, (lengths.sum(), 2))
    stays = np.flatnonzero(rng.random(len(points)) < 0.15)
    points[stays] = points[stays - 1]
    cycles = np.split(np.arange(len(points)), np.cumsum(lengths)[:-1])
    edges = np.concatenate([np.column_stack([cycle, np.roll(cycle, 1)]) for cycle in cycles])
    number = rng.permutation(len(points))
    return hg.Shape(points[np.argsort(number)], rng.permutation(number[edges]))


def degenerate_pair(seed):
    rng = np.random.default_rng(seed)
    components = rng.choice([1, 1, 2, 3])
    return degenerate_outline(rng, components), degenerate_outline(rng, components), rng


def whole_turn_vines(shape):
    """Return the vines that the shape would have if it were no outline, which are swept as such."""
    exponent = vines_of(shape, extended=False).exponent
    (pieces,) = sublevel_pieces([Graph(to_grid(shape.vertices, exponent), shape.edges)])
    vines = Vines(shape, pieces, exponent)
    vines.is_outline = False
    return vines


def gaps(seed):
    """Return a pair's differences from the whole turn and from the referee, for each metric.

    They are of the distance to the power of its order, as shares of that of the lattice's radius.
    """
    a, b, rng = degenerate_pair(seed)
    halved = [vines_of(shape, extended=False) for shape in (a, b)]
    whole = [whole_turn_vines(shape) for shape in (a, b)]
    assert all(vines.is_outline for vines in halved)
    radius = max(vines.radius for vines in halved) or 1
    by_metric = []
    for metric in METRICS:
        comparison = Comparison(metric=metric)
        ours, theirs = (comparison.engine.curve(*pair) for pair in (halved, whole))
        starts = np.concatenate([ours._columns["start"], theirs._columns["start"]])
        angles = np.concatenate([starts, rng.uniform(0, math.tau, 8)])
        # A breakpoint, where heights tie, and any other direction, each on both halves.
        asked = [rng.choice(starts) % math.pi, rng.uniform(0, math.pi)]
        asked += [angle + math.pi for angle in asked]
        refereed = [referee.distance_at(a, b, angle, order=comparison.order) for angle in asked]
        pairs = [
            ([*ours(angles), ours.integral], [*theirs(angles), theirs.integral]),
            ([ours.maximum, ours(ours.argmax)], [theirs.maximum] * 2),
            (ours(np.array(asked)), refereed),
        ]
        powers = [(np.array(pair) / radius) ** comparison.integral_power for pair in pairs]
        on_curve, at_maximum, on_referee = (np.abs(x - y).max() for x, y in powers)
        by_metric.append((max(on_curve, at_maximum), on_referee))
    return by_metric


def main():
    gaps(0)  # Compiles.
    with ProcessPoolExecutor(2) as pool:
        worst = np.max(list(pool.map(gaps, range(PAIRS), chunksize=500)), axis=0)
    header("Metric", "Outlines", "Worst from the whole turn", "Worst from the referee")
    for metric, (from_whole, from_referee) in zip(METRICS, worst, strict=True):
        row(metric, f"{2 * PAIRS:,}", f"{from_whole:.0e}", f"{from_referee:.0e}")
