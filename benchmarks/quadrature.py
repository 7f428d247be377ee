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


def sampled_integrals(shapes, count):
    diagrams = [sampled_diagrams(shape, count) for shape in shapes]
    values = np.array([[*map(referee.bottleneck, a, b)] for a, b in combinations(diagrams, 2)])
    return 4 * math.pi * values.mean(axis=1)


def errors(title, shapes):
    right = sampled_integrals(shapes, DENSE)
    upper = np.triu_indices(len(shapes), 1)
    found = [hg.distance_matrix(shapes, circles=count)[upper] for count in CIRCLES]
    found.append(sampled_integrals(shapes, SAMPLED))
    row(title, len(right), *(f"{np.sqrt(np.mean((each / right - 1) ** 2)):.2%}" for each in found))


def main():
    header("Shapes", "Pairs", *(f"{count} circles" for count in CIRCLES), f"{SAMPLED} directions")
    errors("Molars", some(scans.molars(), 10))
    errors("Neurons", some(scans.neurons(), 8, most_vertices=2000))  # Hera is slow on the others.
    with tempfile.TemporaryDirectory() as scratch:
        errors("Spines", some(scans.spines(scratch), 12))
