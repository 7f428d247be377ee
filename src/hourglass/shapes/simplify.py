"""Fewer vertices, with a bound on how far any diagram moves.

Douglas–Peucker alone gives no such bound: the path 0, 3, 1, 4 along a line lies on the segment from
0 to 4, yet has a point of persistence 2. Here a run of vertices is replaced by a segment only if
they can be paired with points of it *in order*, each within the tolerance. That bounds the Fréchet
distance, hence the change in every height, and by stability the change in every diagram.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import shapely

from hourglass.shapes.complex import Complex, Points, replace
from hourglass.shapes.graphs import degrees_of, distinct_edges, loose_part, restricted
from hourglass.shapes.planar.arrangement import areas_of, filled, line_parts, polygon_parts
from hourglass.shapes.ties import TIE, ties_for_most
from hourglass.shapes.walks import cycle_walk, path_walk

# One of the two functions below, whichever suits the points.
Farthest = Callable[[Points], tuple[int, float]]


def chains(shape: Complex) -> Iterator[list[int]]:
    """Yield the paths between vertices that do not have two neighbours, then the bare cycles."""
    waiting: list[list[int]] = [[] for _ in shape.vertices]
    for u, v in distinct_edges(shape.edges).tolist():
        waiting[u].append(v)
        waiting[v].append(u)
    passing = [len(neighbours) == 2 for neighbours in waiting]
    for first in sorted(range(len(waiting)), key=passing.__getitem__):
        while waiting[first]:
            chain = [first]
            while len(chain) == 1 or (passing[chain[-1]] and chain[-1] != first):
                chain.append(waiting[chain[-1]].pop())
                waiting[chain[-1]].remove(chain[-2])
            yield chain


def farthest_in_plane(run: Points) -> tuple[int, float]:
    """Pair the inner points with the chord in order. Return the first worst one and its gap."""
    points = run.view(complex)[:, 0]
    inner = points[1:-1] - points[0]
    chord = points[-1] - points[0]
    along = np.minimum(np.maximum((inner / chord).real, 0), 1) if chord else np.zeros(len(inner))
    if len(inner) == 1:  # One point is always in order.
        return 1, float(np.abs(inner - along * chord)[0])
    in_order = (np.maximum.accumulate(along) + np.minimum.accumulate(along[::-1])[::-1]) / 2
    gaps = np.abs(inner - in_order * chord)
    worst = float(gaps.max())
    return int(ties_for_most(gaps, worst + abs(chord)).argmax()) + 1, worst


def farthest_in_space(points: Points) -> tuple[int, float]:
    """Lengths along the chord and away from it make a planar chain with the same gaps."""
    offsets = points - points[0]
    length = float(np.hypot.reduce(offsets[-1]))
    direction = offsets[-1] / (length or 1)
    along = offsets @ direction
    aside = np.hypot.reduce(offsets - along[:, None] * direction, axis=1)
    aside[-1] = 0
    return farthest_in_plane(np.column_stack([along, aside]))


def is_within(gap: float, tolerance: float) -> bool:
    """A gap between pixels often equals the tolerance. That is within it, however it is rounded."""
    return gap <= (1 + TIE) * tolerance


def simplify_chain(
    points: Points, tolerance: float, farthest: Farthest, is_cycle: bool
) -> tuple[list[int], float]:
    """Return the places that stay, and the largest distance moved. A cycle keeps three."""
    kept, moved, runs = {0, len(points) - 1}, 0.0, [(0, len(points) - 1)]
    while runs:
        first, last = runs.pop()
        if last - first > 1:
            place, gap = farthest(points[first : last + 1])
            if is_within(gap, tolerance) and not (is_cycle and len(kept) < 4):
                moved = max(moved, gap)
            else:
                kept.add(first + place)
                runs += [(first, first + place), (first + place, last)]
    return sorted(kept), moved


def thinned_chains(
    shape: Complex, tolerance: float, farthest: Farthest
) -> Iterator[tuple[list[int], list[int], float]]:
    """Yield each chain's vertices, the places along it that stay, and how far it moves."""
    degrees = degrees_of(shape)
    for unordered in chains(shape):
        walk = cycle_walk if degrees[unordered[0]] == 2 else path_walk
        chain = [unordered[place] for place in walk(shape.vertices[unordered])]
        yield (
            chain,
            *simplify_chain(shape.vertices[chain], tolerance, farthest, chain[0] == chain[-1]),
        )


def simplify_graph(shape: Complex, tolerance: float, farthest: Farthest) -> tuple[Complex, float]:
    """Return a smaller graph, and a bound within the tolerance on how far any diagram has moved."""
    keep, moved = np.ones(len(shape.vertices), bool), 0.0
    edges: list[tuple[int, int]] = []
    for chain, places, gap in thinned_chains(shape, tolerance, farthest):
        stay = [chain[place] for place in places]
        keep[chain], keep[stay] = False, True
        edges += pairwise(stay)
        moved = max(moved, gap)
    return restricted(replace(shape, edges=edges), keep), moved


def simplify_region(shape: Complex, tolerance: float) -> Complex:
    """Simplify a filled shape's rings, and fill them again. This comes with no bound.

    A thin fold can change sides within the tolerance, which turns a bay into a cape.
    """

    def shorter(ring: Points) -> Points:
        ring = ring[cycle_walk(ring)]
        return ring[simplify_chain(ring, tolerance, farthest_in_plane, is_cycle=True)[0]]

    parts = [p for area in areas_of(shape) for p in polygon_parts([*map(shorter, area)])]
    parts += line_parts(loose_part(shape))
    if shapely.is_empty(parts).all():
        return shape
    return replace(filled(parts), name=shape.name, label=shape.label)
