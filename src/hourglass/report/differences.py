"""What differs between two shapes, in plain words: the features that decide their distance."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.curve import Curve
from hourglass.report.matchings import Link
from hourglass.report.view import View
from hourglass.shapes.drawing import Points
from hourglass.shapes.mass import enclosed_region
from hourglass.vines.contraction import NONE
from hourglass.vines.pieces import FAMILY_NAMES
from hourglass.vines.vines import Vines

MOST = 4
# A difference under this share of the largest is left out.
LEAST_SHARE = 0.3
# So is one this near another, as a share of the shapes' radius.
LEAST_APART = 0.15
# And a place with under this share of a Wasserstein distance.
LEAST_CONTRIBUTION = 0.005
# A distance under this share of the radius is rounding.
NO_DISTANCE = 1e-12


class Match(NamedTuple):
    """Two matched points in one direction. The diagonal has no vertices, and NONE for both."""

    theta: float
    family: str
    vertices: tuple[tuple[int, int], tuple[int, int]]  # of birth and death, in each shape


class Difference(NamedTuple):
    sentence: str
    theta: float  # the direction in which it counts
    side: int  # the shape that has the feature
    place: Points
    toward: Points | None  # the direction in which it reaches further, where that is the point
    base: Points | None = None  # where a feature with no counterpart ends

    @property
    def ends(self) -> list[Points]:
        return [self.place] if self.base is None else [self.place, self.base]


def kind_of(
    region: shapely.Geometry | None, family: str, tip: Points, outward: Points, radius: float
) -> str:
    """An outline has a lowest point at the tip of a lobe, and also at the bottom of a notch."""
    if family == "component":
        return "separate part"
    if family == "hole":
        return "hole or enclosed space"
    if region is None:
        return "branch or bend"
    just_beyond = tip + 1e-9 * radius * outward
    return "notch" if shapely.intersects_xy(region, *just_beyond) else "lobe"


class Describer:
    """Puts matches between two shapes into words. A side is 0 for the first, and 1 the second."""

    def __init__(self, a: Vines, b: Vines) -> None:
        self.sides = (a, b)
        self.regions = [enclosed_region(side.shape) for side in self.sides]

    def kind(self, side: int, family: str, tip: Points, outward: Points) -> str:
        return kind_of(self.regions[side], family, tip, outward, self.sides[side].radius)

    def difference(self, match: Match) -> Difference:
        up = np.array([math.cos(match.theta), math.sin(match.theta)])
        ends = [
            [side.shape.vertices[v] for v in vertices if v != NONE]
            for side, vertices in zip(self.sides, match.vertices, strict=True)
        ]
        # A relative point is an ordinary one of the opposite direction.
        if match.family == "relative":
            up = -up
            ends = [end[::-1] for end in ends]
        if ends[0] and ends[1]:
            return self.further(match, ends, up)
        side = 0 if ends[0] else 1
        return self.unmatched(match, side, ends[side], up)

    def unmatched(self, match: Match, side: int, ends: list[Points], up: Points) -> Difference:
        family = match.family
        tip, base = ends
        extent = "across" if family in ("component", "hole") else "deep"
        sentence = (
            f"This {self.kind(side, family, tip, -up)} of {self.sides[side].name}, "
            f"{(base - tip) @ up:.2g} {extent}, has no counterpart in {self.sides[1 - side].name}."
        )
        return Difference(sentence, match.theta, side, tip, None, base)

    def further(self, match: Match, ends: list[list[Points]], up: Points) -> Difference:
        """Name the shape whose birth is the lower or whose death is the higher."""
        family = match.family
        gaps = [float((in_a - in_b) @ up) for in_a, in_b in zip(*ends, strict=True)]
        end = int(np.argmax(np.abs(gaps)))
        is_death = end == 1
        a_is_higher = gaps[end] > 0
        side = 0 if a_is_higher == is_death else 1
        toward = up if is_death else -up
        place = ends[side][end]
        name = self.sides[side].name
        reaches = f"reaches {abs(gaps[end]):.2g} further this way"
        if family in ("essential", "component"):
            sentence = f"{name} {reaches}."
        elif family == "hole":
            sentence = f"A space enclosed by {name} {reaches}."
        else:
            kind = self.kind(side, "ordinary", place, toward)
            sentence = f"This {kind} of {name} {reaches} than its counterpart."
        return Difference(sentence, match.theta, side, place, toward)


def peaks(curve: Curve) -> list[tuple[float, float, int]]:
    """Return the highest value of each piece, its direction and the piece, highest first."""
    start, end, cos, sin = (curve._columns[key] for key in ("start", "end", "cos", "sin"))
    at = np.array([start, end, np.clip(np.arctan2(sin, cos) % math.tau, start, end)])
    values = cos * np.cos(at) + sin * np.sin(at)
    thetas = at[values.argmax(axis=0), np.arange(len(start))]
    return sorted(zip(values.max(axis=0), thetas, range(len(start)), strict=True), reverse=True)


def match_of_piece(curve: Curve, piece: int, theta: float) -> Match:
    row = {key: column[piece] for key, column in curve._columns.items()}
    vertices = (row["a_birth"], row["a_death"]), (row["b_birth"], row["b_death"])
    return Match(theta, row["family"], vertices)


def differences(a: Vines, b: Vines, curve: Curve) -> list[Difference]:
    """Return the largest differences of a bottleneck curve that lie in different places."""
    radius = max(a.radius, b.radius)
    if not NO_DISTANCE * radius < curve.maximum < math.inf:
        return []
    describer = Describer(a, b)
    found: list[Difference] = []
    for value, theta, piece in peaks(curve):
        if len(found) == MOST or value < LEAST_SHARE * curve.maximum:
            break
        new = describer.difference(match_of_piece(curve, piece, theta))
        # A notch is also the side of a lobe, and is named once.
        taken = [end for old in found for end in old.ends]
        if all(math.dist(p, q) > LEAST_APART * radius for p in new.ends for q in taken):
            found.append(new)
    return found


def match_of_link(view: View, link: Link, theta: float) -> Match:
    vertices = []
    for pieces, place in zip(view.pieces, link.places, strict=True):
        if place == NONE:
            vertices.append((NONE, NONE))
        else:
            vertices.append((pieces[place]["birth_vertex"], pieces[place]["death_vertex"]))
            family = FAMILY_NAMES[pieces[place]["family"]]
    return Match(theta, family, (vertices[0], vertices[1]))


def birthplace(a: Vines, b: Vines, match: Match) -> Points:
    (a_birth, _), (b_birth, _) = match.vertices
    return a.shape.vertices[a_birth] if b_birth == NONE else b.shape.vertices[b_birth]


def contributions(a: Vines, b: Vines, views: dict[float, View], order: int) -> list[Difference]:
    """Return the features with the largest shares of a Wasserstein distance, in these directions.

    The costliest link not yet named is a feature, with every link that starts near it.
    """
    radius = max(a.radius, b.radius)
    costed = [
        (link.cost / (radius or 1), match_of_link(view, link, theta))
        for theta, view in views.items()
        for link in view.links
    ]
    costed.sort(key=lambda item: -item[0])
    if not costed or costed[0][0] < NO_DISTANCE:
        return []
    costs = np.array([cost for cost, _ in costed]) ** order
    matches = [match for _, match in costed]
    places = np.array([birthplace(a, b, match) for match in matches])

    describer = Describer(a, b)
    shared: list[tuple[float, Difference]] = []
    is_left = np.ones(len(matches), bool)
    while is_left.any() and len(shared) < 4 * MOST:
        costliest = int(is_left.argmax())
        new = describer.difference(matches[costliest])
        gaps = [np.hypot(*(places - end).T) for end in (places[costliest], *new.ends)]
        is_near = np.min(gaps, axis=0) <= LEAST_APART * radius
        shared.append((costs[is_near & is_left].sum() / costs.sum(), new))
        is_left &= ~is_near
    shared.sort(key=lambda item: -item[0])
    return [
        new._replace(sentence=f"{new.sentence} This place makes about {share:.0%} of the total.")
        for share, new in shared[:MOST]
        if share >= LEAST_CONTRIBUTION
    ]
