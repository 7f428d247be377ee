"""What a sweep writes down: the integral and maximum, and on request the curve's pieces."""

import math
from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.cover import FLOOR, Cover, Hall, Root, family_of, has_sources_in_b
from hourglass.engines.lazy.essentials import Floor
from hourglass.engines.lazy.upper_bulb import bottleneck_edge
from hourglass.geometry.predicates import Vector, before, cross, dot, minus, negated, same, unit
from hourglass.jit.compiled import kernel
from hourglass.vines.index import Entries
from hourglass.vines.pairing.contraction import NONE


class Tally(NamedTuple):
    """The totals up to the unit vector `since`, where the root took its present form."""

    integral: float
    maximum: float
    argmax: Vector
    since: Vector


@kernel
def empty_tally() -> Tally:
    return Tally(0.0, 0.0, Vector(1.0, 0.0), Vector(1.0, 0.0))


@kernel
def add_arc(tally: Tally, form: Vector, until: Vector) -> Tally:
    """Add an arc, within one quadrant, on which the distance is one form."""
    u, w = tally.since, unit(until)
    maximum, argmax = tally.maximum, tally.argmax
    if dot(form, u) > maximum:
        maximum, argmax = dot(form, u), u
    if before(u, form) and before(form, w):
        crest = math.sqrt(dot(form, form))
        if crest > maximum:
            maximum, argmax = crest, unit(form)
    if dot(form, w) > maximum:
        maximum, argmax = dot(form, w), w
    return Tally(tally.integral + max(cross(form, minus(w, u)), 0.0), maximum, argmax, w)


@kernel
def both_halves(first: Tally, second: Tally) -> Tally:
    """Add up two tallies of one arc, of which the second stands for the opposite directions."""
    integral = first.integral + second.integral
    if second.maximum > first.maximum:
        return Tally(integral, second.maximum, negated(second.argmax), first.since)
    return Tally(integral, first.maximum, first.argmax, first.since)


class Track(NamedTuple):
    """A curve as far as it has been swept: its present form, and the totals before that."""

    form: Vector
    tally: Tally


@kernel
def closed(track: Track, now: Vector) -> Track:
    return Track(track.form, add_arc(track.tally, track.form, now))


@kernel
def followed(track: Track, form: Vector, now: Vector) -> Track:
    """Go on with this form.

    Totals grow only when the form changes, so their bits do not depend on which other events a
    sweep meets: the distance from a to b is the distance from b to a.
    """
    return track if same(form, track.form) else Track(form, closed(track, now).tally)


@kernel
def vertices_of(entries: Entries, entry: int) -> tuple[int, int]:
    if entry == NONE:
        return NONE, NONE
    return entries[entry].birth_vertex, entries[entry].death_vertex


@kernel
def write_row(
    row: np.record, cover: Cover, hall: Hall, root: Root, floor: Floor, now: Vector
) -> None:
    """Record the root from now on, and the vertices of the points that realise it."""
    row.start_x, row.start_y = now
    row.x, row.y = root.form
    row.family = family_of(root.cover)
    x, y = bottleneck_edge(cover, hall, root, now)
    source = vertices_of(cover.sources.entries, x)
    target = vertices_of(cover.targets.entries, y)
    row.a_birth, row.a_death = target if has_sources_in_b(root.cover) else source
    row.b_birth, row.b_death = source if has_sources_in_b(root.cover) else target
    if root.cover == FLOOR:
        row.a_birth = floor.a
        row.b_birth = floor.b
