"""What differs between two shapes, in plain words: the features that decide their distance."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.curve import Curve
from hourglass.report.explain.matchings import Link
from hourglass.report.explain.view import Heading, Match, View
from hourglass.shapes.complex import Points
from hourglass.shapes.planar.mass import enclosed_region
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import FAMILY_NAMES
from hourglass.vines.sphere import ShapeVines
from hourglass.vines.vines import Vines

MOST = 4
MOST_TRIED = 32
# Where two pieces of a curve meet, either feature counts. A direction is taken so far inside one.
INSIDE = 1e-7
# A difference under this share of the largest is left out.
LEAST_SHARE = 0.3
# So is a place with under this share of a Wasserstein distance.
LEAST_CONTRIBUTION = 0.005
# A distance under this share of the radius is rounding.
NO_DISTANCE = 1e-12


class Difference(NamedTuple):
    match: Match
    side: int  # the shape that has the feature
    vertex: int
    place: Points  # of that vertex
    outward: Points  # the direction in which the feature points
    length: float  # by which it reaches further that way, or its depth if it has no partner
    is_death: bool = False
    partner: Points | None = None  # in the other shape
    base: Points | None = None  # where a feature with no partner ends
    joint: Points | None = None  # the death that differs, where `place` is the feature's birth
    sentence: str = ""

    @property
    def toward(self) -> Points | None:
        """The direction in which it reaches further, where that is the point."""
        return self.outward if self.base is None else None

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


class Describer(ABC):
    """Puts matches between two shapes into words. A side is 0 for the first, and 1 the second."""

    # A difference this near a larger one, as a share of the shapes' radius, is in the same place.
    least_apart = 0.15

    def __init__(self, a: ShapeVines, b: ShapeVines) -> None:
        self.sides = (a, b)
        self.names = [a.name, b.name]
        self.radius = max(a.radius, b.radius)

    @abstractmethod
    def up(self, heading: Heading) -> Points:
        """Return the unit vector."""

    @abstractmethod
    def kind(self, difference: Difference) -> str:
        """Return a noun for the feature."""

    def located(self, match: Match) -> Difference:
        """Find the place. Of two matched points, that is the lower birth or the higher death."""
        up = self.up(match.heading)
        vertices = [[v for v in own if v != NONE] for own in match.vertices]
        # A relative point is an ordinary one of the opposite direction.
        if match.family == "relative":
            up = -up
            vertices = [own[::-1] for own in vertices]
        ends = [side.shape.vertices[own] for side, own in zip(self.sides, vertices, strict=True)]
        if not all(vertices):
            side = 0 if vertices[0] else 1
            tip, base = ends[side]
            return Difference(
                match, side, vertices[side][0], tip, -up, (base - tip) @ up, base=base
            )

        gaps = [float((in_a - in_b) @ up) for in_a, in_b in zip(*ends, strict=True)]
        end = int(np.argmax(np.abs(gaps)))
        is_death = end == 1
        a_is_higher = gaps[end] > 0
        side = 0 if a_is_higher == is_death else 1
        return Difference(
            match,
            side,
            vertices[side][end],
            place=ends[side][end],
            outward=up if is_death else -up,
            length=abs(gaps[end]),
            is_death=is_death,
            partner=ends[1 - side][end],
        )

    def sentence(self, difference: Difference) -> str:
        family = difference.match.family
        name = self.names[difference.side]
        if difference.base is not None:
            extent = "across" if family in ("component", "hole") else "deep"
            return (
                f"This {self.kind(difference)} of {name}, {difference.length:.2g} {extent}, has no "
                f"match in {self.names[1 - difference.side]}."
            )
        reaches = f"reaches {difference.length:.2g} further this way"
        if family in ("essential", "component"):
            heights = self.sides[difference.side].shape.vertices @ difference.outward
            if heights.max() - heights[difference.vertex] > NO_DISTANCE * self.radius:
                return f"A separate part of {name}, or the rim of a hole in it, {reaches}."
            return f"{name} {reaches}."
        if family == "hole":
            return f"A space enclosed by {name} {reaches}."
        return f"This {self.kind(difference)} of {name} {reaches} than {self.partner(difference)}."

    def partner(self, difference: Difference) -> str:
        """The matching knows only heights, so a partner need not be the same part of a body."""
        return f"the feature of {self.names[1 - difference.side]} that it is matched with by height"

    def spots(self, difference: Difference) -> list[Points]:
        """Return the places at which it is marked."""
        return difference.ends

    def are_in_one_place(self, one: Difference, other: Difference) -> bool:
        """A notch is also the side of a lobe, and is named once."""
        gaps = (math.dist(p, q) for p in self.spots(one) for q in self.spots(other))
        return min(gaps) <= self.least_apart * self.radius


class PlanarDescriber(Describer):
    def __init__(self, a: Vines, b: Vines) -> None:
        super().__init__(a, b)
        self.regions = [enclosed_region(side.shape) for side in self.sides]

    def up(self, heading: Heading) -> Points:
        return np.array([math.cos(heading.theta), math.sin(heading.theta)])

    def kind(self, difference: Difference) -> str:
        side = difference.side
        return kind_of(
            self.regions[side],
            difference.match.family,
            difference.place,
            difference.outward,
            self.sides[side].radius,
        )


def peaks(curve: Curve) -> list[tuple[float, float, int]]:
    """Return the highest value of each piece, its direction and the piece, highest first."""
    start, end, cos, sin = (curve._columns[key] for key in ("start", "end", "cos", "sin"))
    at = np.array([start, end, np.clip(np.arctan2(sin, cos) % math.tau, start, end)])
    values = cos * np.cos(at) + sin * np.sin(at)
    thetas = at[values.argmax(axis=0), np.arange(len(start))]
    margins = np.minimum((end - start) / 2, INSIDE)
    thetas = np.clip(thetas, start + margins, end - margins)
    return sorted(zip(values.max(axis=0), thetas, range(len(start)), strict=True), reverse=True)


def match_of_piece(curve: Curve, piece: int, theta: float) -> Match:
    row = {key: column[piece] for key, column in curve._columns.items()}
    vertices = (row["a_birth"], row["a_death"]), (row["b_birth"], row["b_death"])
    return Match(Heading(int(row.get("circle", 0)), float(theta)), row["family"], vertices)


def differences(describer: Describer, curve: Curve) -> list[Difference]:
    """Return the largest differences of a bottleneck curve that lie in different places."""
    radius = describer.radius
    if not NO_DISTANCE * radius < curve.maximum < math.inf:
        return []
    found: list[Difference] = []
    for value, theta, piece in peaks(curve):
        if len(found) == MOST or value < LEAST_SHARE * curve.maximum:
            break
        new = describer.located(match_of_piece(curve, piece, theta))
        if not any(describer.are_in_one_place(new, old) for old in found):
            found.append(new._replace(sentence=describer.sentence(new)))
    return found


def match_of_link(view: View, link: Link, heading: Heading) -> Match:
    vertices = []
    for pieces, place in zip(view.pieces, link.places, strict=True):
        if place == NONE:
            vertices.append((NONE, NONE))
        else:
            vertices.append((pieces[place]["birth_vertex"], pieces[place]["death_vertex"]))
            family = FAMILY_NAMES[pieces[place]["family"]]
    return Match(heading, family, (vertices[0], vertices[1]))


def birthplace(a: ShapeVines, b: ShapeVines, match: Match) -> Points:
    (a_birth, _), (b_birth, _) = match.vertices
    return a.shape.vertices[a_birth] if b_birth == NONE else b.shape.vertices[b_birth]


def contributions(
    describer: Describer,
    views: Mapping[Heading, View],
    order: int,
    weights: Sequence[float] = (1.0,),
) -> list[Difference]:
    """Return the features with the largest shares of a Wasserstein distance, in these directions.

    The costliest link not yet named is a feature, with every link that starts near it. Each circle
    has a weight, and as many views as the others.
    """
    radius = describer.radius
    costed = [
        (link.cost / (radius or 1), match_of_link(view, link, heading))
        for heading, view in views.items()
        for link in view.links
    ]
    costed.sort(key=lambda item: -item[0])
    if not costed or costed[0][0] < NO_DISTANCE:
        return []
    costs = np.array([weights[match.heading.circle] * cost**order for cost, match in costed])
    matches = [match for _, match in costed]
    places = np.array([birthplace(*describer.sides, match) for match in matches])

    shared: list[tuple[float, Difference]] = []
    is_left = np.ones(len(matches), bool)
    for _ in range(MOST_TRIED):
        if not is_left.any():
            break
        costliest = int(is_left.argmax())
        new = describer.located(matches[costliest])
        gaps = [np.hypot.reduce(places - end, axis=1) for end in (places[costliest], *new.ends)]
        is_near = np.min(gaps, axis=0) <= describer.least_apart * radius
        share = costs[is_near & is_left].sum() / costs.sum()
        for k, (earlier, old) in enumerate(shared):
            if describer.are_in_one_place(new, old):
                shared[k] = earlier + share, old
                break
        else:
            shared.append((share, new))
        is_left &= ~is_near
    shared.sort(key=lambda item: -item[0])
    return [
        new._replace(
            sentence=f"{describer.sentence(new)} This place makes about {share:.0%} of the total."
        )
        for share, new in shared[:MOST]
        if share >= LEAST_CONTRIBUTION
    ]
