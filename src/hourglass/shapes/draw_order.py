"""Drawing shapes as if at random, by a lot that each takes from its own form.

A lot does not change with the shape's name, label, place, size, angle, hand, order of vertices or
last bits, nor with the other shapes. So a draw of k from n changes with one more shape only if that
one is drawn, which has a chance of k in n + 1.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hourglass.base.digests import digest
from hourglass.shapes.bundle import Bundle, bundles
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.planar.wire import WireMoments, wire_moments
from hourglass.shapes.spatial.mass import at_unit_size, body_of

STEPS = 1e6
# Traits are rounded at this offset from a step, where no round number lies.
OFFSET = (3 - math.sqrt(5)) / 2


class Lot(NamedTuple):
    form: str
    # Tells copies apart, by their size, hand, place and angle.
    position: list[int]


def in_steps(*traits: float) -> list[int]:
    return [math.floor(trait * STEPS + OFFSET) for trait in traits]


def lots_of(bundle: Bundle) -> list[Lot]:
    if bundle.shapes[0].dimensions == 3:
        return list(map(spatial_lot, bundle.shapes))
    return list(map(planar_lot, bundle.shapes, wire_moments(bundle)))


def lot_of(shape: Complex) -> Lot:
    return lots_of(Bundle.of([shape]))[0]


def spatial_lot(shape: Complex) -> Lot:
    """The traits are moments of its mass, which splitting an edge or a triangle leaves be."""
    points, extent = at_unit_size(shape)
    if not extent:
        return Lot("", in_steps(*np.arcsinh(shape.vertices[0])))
    body = body_of(shape, points)
    centre = body.centre()
    second = body.second_moments(centre)
    spread = math.sqrt(second.trace())
    second /= spread**2
    third = body.skew(centre) / spread**3

    form = in_steps(
        math.log1p(body.mass / spread**2),
        float(np.linalg.norm(second)),
        float(np.linalg.det(3 * second)),
        float(np.linalg.norm(third)),
    )
    # The third moment is small even for a shape that is far from its mirror image.
    lean = third / (np.linalg.norm(third) + 1 / STEPS)
    hand = np.linalg.det([lean, second @ lean, second @ second @ lean])
    place = np.arcsinh((shape.vertices[0] / extent + centre) / spread)
    position = in_steps(math.log(extent * spread), float(hand), *place, *third, *second.ravel())
    return Lot(digest(form), position)


def planar_lot(shape: Complex, wire: WireMoments) -> Lot:
    """The traits are moments of the shape as a wire, which extra vertices on an edge leave be."""
    anchor = complex(*shape.vertices[0].tolist())
    extent, length, square, centre, second, third = wire
    if not extent:
        return Lot("", in_steps(math.asinh(anchor.real), math.asinh(anchor.imag)))
    spread = math.sqrt(square) or 1.0
    second /= spread**2
    third /= spread**3

    form = in_steps(math.log1p(length / spread), abs(second), abs(third))
    hand = (third**2 * second.conjugate() ** 3).imag
    place = (anchor / extent + centre) / spread
    position = in_steps(
        math.log(extent * spread), hand, math.asinh(place.real), math.asinh(place.imag)
    )
    return Lot(digest(form), position + in_steps(third.real, third.imag, second.real, second.imag))


def turning_order(shape: Complex) -> tuple[Lot, str]:
    """Of two shapes in one set, the one with the lesser key is turned onto the other.

    The other way round gives other last bits, and may choose another of equally good poses. So the
    key follows neither the shapes' names nor, but for copies, their last bits.
    """
    return lot_of(shape), content_digest(shape)


def by_lot(shapes: Iterable[Complex]) -> list[int]:
    """Return the shapes' places in the order in which they are drawn.

    A copy tells nothing that its first did not, so every form is drawn once before any twice.
    """
    lots = [lot for bundle in bundles(shapes) for lot in lots_of(bundle)]
    first_of_a_form: dict[str, int] = {}
    copies = []
    for place in sorted(range(len(lots)), key=lots.__getitem__):
        if first_of_a_form.setdefault(lots[place].form, place) != place:
            copies.append(place)
    return [*first_of_a_form.values(), *copies]
