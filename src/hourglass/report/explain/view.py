"""Two diagrams in one direction, with an optimal matching: what plots and pages both show."""

from typing import NamedTuple

import numpy as np

from hourglass.report.explain.matchings import Link, bottleneck_links, wasserstein_links
from hourglass.shapes.complex import Points
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import FAMILY_NAMES, MIRRORED, Family, Pieces
from hourglass.vines.vines import Vines

# The heights in a view are rounded, by less than 2 to this power of grid steps.
ROUNDING_BITS = 6
# Under this share of the bottleneck, a point's link to the diagonal is only clutter.
LEAST_SHOWN = 1 / 4


class Heading(NamedTuple):
    """A direction, as an angle on a great circle. The plane has one circle."""

    circle: int
    theta: float


class Match(NamedTuple):
    """Two matched points in one direction. The diagonal has no vertices, and NONE for both."""

    heading: Heading
    family: str
    vertices: tuple[tuple[int, int], tuple[int, int]]  # of birth and death, in each shape


class View(NamedTuple):
    pieces: tuple[Pieces, Pieces]
    points: tuple[Points, Points]
    # The costliest first, unless another was asked for. Points without a link go to the diagonal.
    links: list[Link]

    def ends(self, link: Link) -> Points:
        """Return the link as a segment. A point goes to its projection on the diagonal."""
        ends = [side[i] for side, i in zip(self.points, link.places, strict=True) if i != NONE]
        if len(ends) == 1:
            ends.append(np.full(2, ends[0].mean()))
        return np.array(ends)

    def responsible(self, side: int) -> list[int]:
        """Return the birth vertex and any death vertex at one end of the costliest link."""
        place = self.links[0].places[side] if self.links else NONE
        if place == NONE:
            return []
        piece = self.pieces[side][place]
        vertices = [int(v) for v in (piece["birth_vertex"], piece["death_vertex"]) if v != NONE]
        return vertices[::-1] if piece["family"] in MIRRORED else vertices


def places_of(match: Match, sides: tuple[Pieces, Pieces]) -> tuple[int, int] | None:
    """Return None if rounding has put the direction past one of its points' pieces."""
    places = []
    for pieces, (birth, death) in zip(sides, match.vertices, strict=True):
        is_there = (pieces["birth_vertex"] == birth) & (pieces["death_vertex"] == death)
        own = [
            k for k in np.flatnonzero(is_there) if FAMILY_NAMES[pieces[k]["family"]] == match.family
        ]
        if birth != NONE and not own:
            return None
        places.append(int(own[0]) if own else NONE)
    return places[0], places[1]


def view_at(
    a: Vines, b: Vines, theta: float, distance: float, order: int = 0, first: Match | None = None
) -> View:
    """`distance` is the exact curve's value there, so only the matching has to be found.

    `order` is that of a Wasserstein distance, or 0 for the bottleneck. `first` is an edge of an
    optimal matching. Other edges may cost as much, and this one then leads them, at that distance.
    """
    a_pieces, a_points = a.points_at(np.cos(theta), np.sin(theta))
    b_pieces, b_points = b.points_at(np.cos(theta), np.sin(theta))
    limit = distance + 2.0 ** (max(a.exponent, b.exponent) + ROUNDING_BITS)
    fixed = first and places_of(first, (a_pieces, b_pieces))
    a_fixed, b_fixed = fixed or (NONE, NONE)
    links = []
    for family in Family if np.isfinite(distance) else ():
        in_a = np.flatnonzero(a_pieces["family"] == family)
        in_b = np.flatnonzero(b_pieces["family"] == family)
        in_a, in_b = in_a[in_a != a_fixed], in_b[in_b != b_fixed]
        if order:
            found = wasserstein_links(a_points[in_a], b_points[in_b], order, limit)
        else:
            found = bottleneck_links(a_points[in_a], b_points[in_b], limit)
        for link in found:
            a_place = NONE if link.a == NONE else int(in_a[link.a])
            b_place = NONE if link.b == NONE else int(in_b[link.b])
            links.append(Link(float(link.cost), a_place, b_place))
    links.sort(reverse=True)
    if fixed:
        links.insert(0, Link(distance, *fixed))
    if links and not order:
        least = LEAST_SHOWN * links[0].cost
        links = [link for link in links if NONE not in link.places or link.cost > least]
    for pieces, points in ((a_pieces, a_points), (b_pieces, b_points)):
        under = np.isin(pieces["family"], MIRRORED)
        points[under] = points[under, ::-1]
    return View((a_pieces, b_pieces), (a_points, b_points), links)
