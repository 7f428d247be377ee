"""The error of the quadrature over great circles, against gudhi and Hera in many directions."""

import math
import tempfile
from itertools import combinations

import numpy as np

import hourglass as hg
from benchmarks import scans
from benchmarks.circles import SAMPLED, sampled_diagrams, some
from benchmarks.common import header, row
from hourglass.validation import referee

DENSE = 1000
CIRCLES = (6, 16, 49)


def sampled_totals(shapes, count):
    diagrams = [sampled_diagrams(shape, count) for shape in shapes]
    values = np.array([[*map(referee.bottleneck, a, b)] for a, b in combinations(diagrams, 2)])
    return 4 * math.pi * values.mean(axis=1), values.max(axis=1)


def root_mean_square(found, right):
    return f"{np.sqrt(np.mean((found / right - 1) ** 2)):.2%}"


def errors(title, shapes):
    right, largest = sampled_totals(shapes, DENSE)
    curves = {}
    for count in CIRCLES:
        transforms = [hg.pht(shape, circles=count) for shape in shapes]
        curves[count] = [hg.distance_curve(a, b) for a, b in combinations(transforms, 2)]
    integrals = {count: np.array([c.integral for c in curves[count]]) for count in CIRCLES}
    maxima = {count: np.array([c.maximum for c in curves[count]]) for count in CIRCLES}
    estimates = np.array([curve.integral_error for curve in curves[16]])
    is_covered = np.abs(integrals[16] - right) <= estimates
    sampled, sampled_maxima = sampled_totals(shapes, SAMPLED)
    largest = np.max([largest, sampled_maxima, *maxima.values()], axis=0)
    row(
        title,
        len(right),
        *(root_mean_square(integrals[count], right) for count in CIRCLES),
        root_mean_square(sampled, right),
        f"{np.median(estimates / right):.1%}, {np.mean(is_covered):.0%}",
        ", ".join(f"{np.mean(1 - found / largest):.1%}" for found in (maxima[16], sampled_maxima)),
    )


def main():
    header(
        "Shapes",
        "Pairs",
        *(f"{count} circles" for count in CIRCLES),
        f"{SAMPLED} directions",
        "Estimate at 16: median, covers",
        f"Maximum short by: 16 circles, {SAMPLED} directions",
    )
    errors("Molars", some(scans.molars(), 10))
    errors("Neurons", some(scans.neurons(), 8, most_vertices=2000))  # Hera is slow on the others.
    with tempfile.TemporaryDirectory() as scratch:
        errors("Spines", some(scans.spines(scratch), 12))
