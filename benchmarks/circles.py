"""3D shapes on 16 circles against gudhi at 128 directions, on one thread."""

import math
import random
from itertools import combinations

import gudhi
import numpy as np

import hourglass as hg
from benchmarks import scans
from benchmarks.common import gudhi_diagram, header, in_cpu_turns, row

SAMPLED = 128
TIMED = 8


def spiral(count):
    """Return evenly spread unit vectors."""
    heights = (2 * np.arange(count) + 1) / count - 1
    around = np.sqrt(1 - heights**2) * np.exp(1j * math.pi * (3 - 5**0.5) * np.arange(count))
    return np.column_stack([around.real, around.imag, heights])


def sampled_diagrams(shape, count):
    return [gudhi_diagram(shape, direction) for direction in spiral(count)]


def some(of_a_set, count, most_vertices=math.inf):
    shapes = [shape for shape in of_a_set.shapes() if len(shape.vertices) <= most_vertices]
    return hg.normalize(random.Random(0).sample(shapes, count), by="mass")


def sampled_pairs(diagrams):
    return [
        [gudhi.bottleneck_distance(p, q, 1e-3) for p, q in zip(a, b, strict=True)]
        for a, b in combinations(diagrams, 2)
    ]


def speed(title, shapes):
    """The first few are timed as they are prepared, and then all pairs."""
    few = shapes[:TIMED]
    (theirs, diagrams), (ours, transforms) = in_cpu_turns(
        lambda: [sampled_diagrams(shape, SAMPLED) for shape in few],
        lambda: [hg.pht(shape) for shape in few],
    )
    diagrams += [sampled_diagrams(shape, SAMPLED) for shape in shapes[TIMED:]]
    transforms += [hg.pht(shape) for shape in shapes[TIMED:]]
    (their_pairs, _), (our_pairs, _) = in_cpu_turns(
        lambda: sampled_pairs(diagrams), lambda: hg.distance_matrix(transforms), rounds=5
    )
    pairs = math.comb(len(shapes), 2)
    row(
        title,
        f"{np.median([len(shape.vertices) for shape in shapes]):.0f}",
        *(f"{1e3 * seconds / len(few):.0f} ms" for seconds in (theirs, ours)),
        f"{theirs / ours:.1f} ×",
        *(f"{1e3 * seconds / pairs:.3g} ms" for seconds in (their_pairs, our_pairs)),
        f"{their_pairs / our_pairs:.3g} ×",
    )


def main():
    hg.distance(*some(scans.molars(), 2))  # Compiles.
    header("Shapes", "Vertices", "gudhi", "Ours", "Ratio", "gudhi, a pair", "Ours", "Ratio")
    speed("Molars", some(scans.molars(), 40))
    speed("Neurons", some(scans.neurons(), 8))
