"""Holding shapes' stored diagrams against the referee's."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hourglass.shapes.bundle import Bundle
from hourglass.validation import referee
from hourglass.validation.checks import TOLERANCE, Mismatch, allowance
from hourglass.validation.referee import Diagrams, Direction
from hourglass.vines.pieces import alive_at, all_pieces
from hourglass.vines.vines import Vines, points_of

Numbers = NDArray[np.float64]


def angles_to_check(vines: Vines, rng: Generator) -> tuple[float, float]:
    """Return a random angle, and one at which a piece starts."""
    piece = vines.pieces[rng.integers(len(vines.pieces))]
    return rng.uniform(0, math.tau), math.atan2(piece["start_y"], piece["start_x"]) % math.tau


def gaps_in_order(ours: Diagrams, theirs: Diagrams, allowed: Numbers) -> Numbers:
    """Return an upper bound on the bottleneck distance between each shape's two diagrams.

    Points within `allowed` of the diagonal go there, and the rest are matched in sorted order.
    That nearly always shows that the two agree, far sooner than Hera.
    """
    bounds = np.zeros(len(allowed))
    kept = []
    for owners, points in (ours, theirs):
        births, deaths = points.T
        halves = np.abs(deaths - births) / 2
        is_short = halves <= allowed[owners]
        np.maximum.at(bounds, owners[is_short], halves[is_short])
        order = np.lexsort((births, births + math.pi * deaths, owners))
        order = order[~is_short[order]]
        kept.append(Diagrams(owners[order], points[order]))
    our_counts, their_counts = (np.bincount(owners, minlength=len(allowed)) for owners, _ in kept)
    are_as_many = our_counts == their_counts
    first, second = (points[are_as_many[owners]] for owners, points in kept)
    differences = np.subtract(first, second, out=np.zeros(first.shape), where=first != second)
    owners = kept[0].owners[are_as_many[kept[0].owners]]
    np.maximum.at(bounds, owners, np.abs(differences).max(axis=1))
    return np.where(are_as_many, bounds, math.inf)


def diagram_gap(ours: referee.Diagram, theirs: referee.Diagram, allowed: float) -> float:
    """Return the bottleneck distance, or an upper bound on it that is already within `allowed`."""
    first, second = (Diagrams(np.zeros(len(each), np.int64), each) for each in (ours, theirs))
    (bound,) = gaps_in_order(first, second, np.array([allowed])).tolist()
    return bound if bound <= allowed else referee.bottleneck(ours, theirs)


def check_diagram(vines: Vines, theta: float, direction: Direction) -> float:
    """Compare ours at an angle on its circle with the referee's that way. Return the error."""
    allowed = allowance(vines)
    worst = 0.0
    for family, theirs in referee.diagrams(vines.shape, direction, vines.extended).items():
        ours = vines.diagram_at(math.cos(theta), math.sin(theta), family)
        error = diagram_gap(ours, theirs, allowed)
        if not error <= allowed:
            raise Mismatch([vines.name], direction, f"its diagram is {error!r} away from gudhi's")
        worst = max(worst, error)
    return worst


def stored_diagrams(many: Sequence[Vines], directions: Numbers) -> Diagrams:
    """Return each one's plain diagram along its own unit vector. Points on the diagonal stay."""
    pieces, owners = all_pieces([vines.pieces for vines in many])
    each = zip(many, directions.tolist(), strict=True)
    is_alive = np.concatenate([alive_at(vines.pieces, x, y) for vines, (x, y) in each])
    owners = owners[is_alive]
    exponents = np.array([[vines.exponent] for vines in many], np.int32)[owners]
    x, y = directions[owners].T
    return Diagrams(owners, points_of(pieces[is_alive], x, y, exponents))


def check_shapes(many: Sequence[Vines], generators: Sequence[Generator]) -> float:
    """Compare each planar shape's diagrams at two angles, and return the largest error.

    Plain diagrams are first compared all together. Any that this leaves in doubt is taken alone.
    """
    bundle = Bundle.of([vines.shape for vines in many])
    allowed = TOLERANCE * bundle.radii()
    is_plain = not any(vines.extended for vines in many)
    worst = 0.0
    for angles in zip(*map(angles_to_check, many, generators), strict=True):
        errors = np.full(len(many), math.inf)
        if is_plain:
            directions = np.array([(math.cos(theta), math.sin(theta)) for theta in angles])
            theirs = referee.diagrams_of_bundle(bundle, directions)
            errors = gaps_in_order(stored_diagrams(many, directions), theirs, allowed)
        for k in np.flatnonzero(~(errors <= allowed)).tolist():
            errors[k] = check_diagram(many[k], angles[k], angles[k])
        worst = max(worst, float(errors.max()))
    return worst
