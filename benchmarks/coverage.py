"""How often `integral_error` covers the true error of the integral on 16 circles."""

import math
import tempfile
from itertools import combinations

import numpy as np

import hourglass as hg
from benchmarks import faceted, scans
from benchmarks.circles import some
from benchmarks.common import header, row
from hourglass.compare.comparison import Comparison
from hourglass.compare.quadrature import circles_integral
from hourglass.vines.circles import great_circles
from hourglass.vines.sphere import vines_by_circle

# So many circles stand for the truth. They follow a spiral, which is in step with no solid.
DENSE = 400


def dense_integrals(shapes, metric, count):
    """One circle at a time, since the transforms on them all would fill the memory."""
    comparison = Comparison(metric=metric)
    stop = np.zeros(1, np.uint8)
    by_circle = []
    for vines in vines_by_circle(shapes, False, count):
        rows = [comparison.engine.row(a, vines[i + 1 :], stop) for i, a in enumerate(vines[:-1])]
        by_circle.append(np.concatenate(rows)[:, 0])
    return circles_integral(great_circles(count), np.array(by_circle), comparison.integral_power)


def errors(shapes, metric="bottleneck", dense=DENSE):
    """Return the true and the stated error of each pair that differs, as shares of the truth."""
    transforms = [hg.pht(shape) for shape in shapes]
    curves = [hg.distance_curve(a, b, metric) for a, b in combinations(transforms, 2)]
    found, stated = np.array([(curve.integral, curve.integral_error) for curve in curves]).T
    right = dense_integrals(shapes, metric, dense)
    differs = right > 1e-9
    return np.abs(found - right)[differs] / right[differs], stated[differs] / right[differs]


def coverage(title, shapes, metric="bottleneck"):
    true, stated = errors(shapes, metric)
    row(
        title,
        len(true),
        f"{math.sqrt(np.mean(true**2)):.1%}, {true.max():.1%}",
        f"{np.median(stated):.1%}",
        f"{np.mean(true <= stated):.1%}",
        f"{(true / stated).max():.2f}",
    )


def main():
    header("Shapes", "Pairs", "Error: rms, worst", "Stated: median", "Covered", "Worst ÷ stated")
    solids = {"Convex": faceted.convex_solids(), "Concave": faceted.concave_solids()}
    for kind, shapes in solids.items():
        for by in ("hull", "mass"):
            coverage(f"{kind} solids by {by}, as they lie", hg.normalize(shapes, by=by))
        coverage(f"{kind} solids, turned", hg.normalize(faceted.turned(shapes)))
    for metric in ("wasserstein-1", "wasserstein-2"):
        coverage(f"Concave solids as they lie, {metric}", hg.normalize(solids["Concave"]), metric)
    coverage("Molars", some(scans.molars(), 55))
    coverage("Neurons", some(scans.neurons(), 20, most_vertices=2000))
    with tempfile.TemporaryDirectory() as scratch:
        coverage("Spines", some(scans.spines(scratch), 60))
