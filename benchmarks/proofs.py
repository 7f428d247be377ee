"""What a proof to 1% costs, and how far the maximum on 16 circles is from the sphere's."""

import random
import tempfile
from functools import partial

import numpy as np

import hourglass as hg
from benchmarks import faceted, scans
from benchmarks.circles import some
from benchmarks.common import data, douglas_peucker, header, in_cpu_turns, read, row

# Bounds so close stand for the truth.
CLOSE = 0.001


def in_pairs(shapes):
    return list(zip(shapes[::2], shapes[1::2], strict=True))


def cost(title, shapes, objective, **options):
    """Both start from the shapes."""
    times = [
        [
            seconds
            for seconds, _ in in_cpu_turns(
                partial(hg.distance, a, b, objective, **options),
                partial(hg.bounds, a, b, objective, **options),
            )
        ]
        for a, b in in_pairs(shapes)
    ]
    searched, proved = np.array(times).T
    ratios = proved / searched
    row(
        title,
        len(ratios),
        *(f"{1e3 * np.median(seconds):.1f} ms" for seconds in (searched, proved)),
        f"{np.median(ratios):.0f} ×, {ratios.max():.0f} ×",
    )


def shortfall(title, shapes):
    """From the upper bound, so that the true shortfall is up to `CLOSE` less."""
    shares = np.array(
        [
            1 - hg.distance(a, b, "max") / hg.bounds(a, b, "max", tolerance=CLOSE)[1]
            for a, b in in_pairs(shapes)
        ]
    )
    row(
        title,
        len(shares),
        f"{np.median(shares):.1%}",
        f"{np.mean(shares < 0.01):.0%}",
        f"{shares.max():.1%}",
    )


def main():
    cells = random.Random(0).sample(read(data("cells/cells.txt")), 100)
    cells = hg.normalize([douglas_peucker(cell) for cell in cells])
    molars = some(scans.molars(), 40)
    header("Proof", "Pairs", "Search", "Proof", "Ratio: median, worst")
    cost("The maximum of two molars", molars[:20], "max")
    for objective in ("integral", "max"):
        for reflections in (False, True):
            title = f"Two simplified cells, {objective}{', with reflections' * reflections}"
            cost(title, cells, objective, rotations="any", reflections=reflections)
    print()
    header("Shapes", "Pairs", "Maximum short by: median", "Under 1%", "Worst")
    shortfall("Molars", molars)
    shortfall("Neurons", some(scans.neurons(), 12, most_vertices=2000))
    with tempfile.TemporaryDirectory() as scratch:
        shortfall("Spines", some(scans.spines(scratch), 80))
    solids = faceted.convex_solids() + faceted.concave_solids()
    shortfall("Solids, as they lie", hg.normalize(random.Random(0).sample(solids, 76)))
