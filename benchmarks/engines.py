"""Events and time against the number of edges, for heap, hanger and lazy."""

import numpy as np

import hourglass as hg
from benchmarks.common import exponent, header, row, timed
from hourglass.engines.flight_plans import flight_plan_rows
from hourglass.engines.lazy.engine import sweep_pair
from hourglass.engines.paper import hourglass_of, sweep_flight_plans

CORNERS = (6, 10, 16, 26, 42, 68)
PAIRS = 3


def star(rng, corners):
    angles = (np.arange(corners) + rng.uniform(0, 1, corners)) * 2 * np.pi / corners
    points = rng.uniform(0.3, 1, corners) * [np.cos(angles), np.sin(angles)]
    return hg.pht(hg.normalize(hg.Shape.from_outline(points.T)))._vines


def full(rows, queue):
    hourglass = hourglass_of(rows, queue)
    sweep_flight_plans(hourglass, 0)
    return hourglass.counts["swaps"] + len(hourglass.events)


def measure(a, b):
    rows, stop = list(flight_plan_rows(a.pieces, b.pieces)), np.zeros(1, np.uint8)
    runs = (
        timed(lambda: full(rows, "heap")),
        timed(lambda: full(rows, "hanger")),
        timed(lambda: sweep_pair(a, b, stop)[1], repeats=20),
    )
    edges = len({(r.left, r.right) for r in rows})
    return edges, *(events for _, events in runs), *(1e3 * seconds for seconds, _ in runs)


def main():
    rng, engines = np.random.default_rng(0), ("Heap", "Hanger", "Lazy")
    header("Edges m", *(f"{e} events" for e in engines), *(f"{e} ms" for e in engines))
    means = []
    for corners in CORNERS:
        pairs = [(star(rng, corners), star(rng, corners)) for _ in range(PAIRS)]
        means.append(np.mean([measure(*pair) for pair in pairs], axis=0))
        row(*(f"{value:,.0f}" if value > 2 else f"{value:.3f}" for value in means[-1]))
    edges, *columns = np.transpose(means)
    row("Fitted growth", *(f"m^{exponent(edges, column):.2f}" for column in columns))
