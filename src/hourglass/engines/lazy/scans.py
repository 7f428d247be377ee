"""Going through a sector's entries, past those that rough tests rule out a batch at a time."""

from typing import NamedTuple

import numpy as np

from hourglass.engines.lazy.cover import Side
from hourglass.geometry.batches import BATCH, COARSE_ROUNDING, at_least, lowest_bit
from hourglass.geometry.predicates import Vector
from hourglass.jit.compiled import kernel
from hourglass.vines.index import (
    ARCS,
    BIRTHS,
    DEATHS,
    HALVES,
    PEAKS,
    birth,
    death,
    estimate,
    on_diamond,
)
from hourglass.vines.pairing.contraction import NONE


class Scan(NamedTuple):
    """The entry that was found, or NONE at the end, and a bit for each that waits in its batch."""

    entry: int
    batch: int
    waiting: int


class Reach(NamedTuple):
    """In this direction, a partner within reach is born by one height and lives to another."""

    direction: Vector
    latest_birth: float
    earliest_death: float


@kernel
def scan_of(side: Side) -> Scan:
    return Scan(NONE, side.first - BATCH, 0)


@kernel
def reach(point: np.record, radius: Vector, moment: Vector) -> Reach:
    direction = on_diamond(moment)
    margin = estimate(radius, direction) + COARSE_ROUNDING
    return Reach(
        direction,
        estimate(birth(point), direction) + margin,
        estimate(death(point), direction) - margin,
    )


@kernel
def on_arc(side: Side, batch: int, u: Vector, w: Vector) -> int:
    """Mark the entries that may be alive between two directions."""
    return (
        at_least(side.sketch, ARCS, batch, -1.0, 0.0, -max(u.x, w.x))
        & at_least(side.sketch, ARCS, batch, 0.0, 1.0, min(u.x, w.x))
        & ((1 << min(side.last - batch, BATCH)) - 1)
    )


@kernel
def in_reach(side: Side, batch: int, first: Reach, last: Reach) -> int:
    """Leave out the entries that are born too late, or die too early, at both ends of an arc."""
    born = lives = 0
    for u, latest_birth, earliest_death in (first, last):
        born |= at_least(side.sketch, BIRTHS, batch, -u.x, -u.y, -latest_birth)
        lives |= at_least(side.sketch, DEATHS, batch, u.x, u.y, earliest_death)
    return born & lives & on_arc(side, batch, first.direction, last.direction)


@kernel
def next_in_reach(side: Side, scan: Scan, first: Reach, last: Reach) -> Scan:
    """Find the next entry that may come within reach on an arc."""
    batch = scan.batch
    waiting = scan.waiting
    span = min(first.earliest_death - first.latest_birth, last.earliest_death - last.latest_birth)
    while not waiting:
        batch += BATCH
        if batch >= side.last or side.sketch[PEAKS, batch] < span / 2:
            return Scan(NONE, batch, 0)
        waiting = in_reach(side, batch, first, last)
    return Scan(batch + lowest_bit(waiting), batch, waiting & (waiting - 1))


@kernel
def narrowed(side: Side, scan: Scan, first: Reach, last: Reach) -> Scan:
    return Scan(scan.entry, scan.batch, scan.waiting & in_reach(side, scan.batch, first, last))


@kernel
def next_over(side: Side, scan: Scan, level: Vector, opens: Vector, closes: Vector) -> Scan:
    """Find the next entry whose half persistence may be over a level on an arc."""
    batch = scan.batch
    waiting = scan.waiting
    u = on_diamond(opens)
    w = on_diamond(closes)
    at_u = estimate(level, u) - COARSE_ROUNDING
    at_w = estimate(level, w) - COARSE_ROUNDING
    while not waiting:
        batch += BATCH
        if batch >= side.last or side.sketch[PEAKS, batch] < min(at_u, at_w):
            return Scan(NONE, batch, 0)
        waiting = on_arc(side, batch, u, w) & (
            at_least(side.sketch, HALVES, batch, u.x, u.y, at_u)
            | at_least(side.sketch, HALVES, batch, w.x, w.y, at_w)
        )
    return Scan(batch + lowest_bit(waiting), batch, waiting & (waiting - 1))
