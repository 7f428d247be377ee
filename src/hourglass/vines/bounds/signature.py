"""A few exact integrals of a transform, whose differences bound a distance from below.

Matching two diagrams at cost d moves the mean essential birth by at most d, and likewise each
family's k-th largest half persistence and its landscape at any height. So on any arc, the integral
of the bottleneck distance is at least the difference between the two integrals of such a feature.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hourglass.geometry.predicates import (
    Vector,
    advanced,
    before,
    cross,
    earlier,
    exceeds,
    later,
    minus,
    unit,
)
from hourglass.jit.compiled import Records, entry_point, kernel
from hourglass.vines.bounds.landscape import landscape_integrals
from hourglass.vines.index import (
    ESSENTIAL,
    ROUNDING,
    Entries,
    Index,
    birth,
    boundary,
    end,
    estimate,
    first_rise,
    half_persistence,
    is_alive,
    on_diamond,
    start,
)
from hourglass.vines.pairing.contraction import NONE

SECTORS = 64
RANKS = 2
_steps = np.arange(SECTORS // 4 + 1)
WIDTHS = np.tile(np.diff(np.arctan2(_steps, _steps[::-1])), 4)


@kernel
def half_or_zero(entries: Entries, entry: int) -> Vector:
    return Vector(0.0, 0.0) if entry == NONE else half_persistence(entries[entry])


@kernel
def rank(entries: Entries, span: Records, top: Records, now: Vector) -> None:
    """Fill `top` with the most persistent entries just after now, and NONE where they run out."""
    for k in range(RANKS):
        top[k] = NONE
    for e in range(span[0], span[1]):
        lowest = estimate(half_or_zero(entries, top[RANKS - 1]), on_diamond(now))
        if entries[e].peak < lowest - ROUNDING:
            break
        k = RANKS if is_alive(entries[e], now) else 0
        while k and exceeds(half_persistence(entries[e]), half_or_zero(entries, top[k - 1]), now):
            k -= 1
            if k + 1 < RANKS:
                top[k + 1] = top[k]
            top[k] = e


@kernel
def rank_horizon(
    entries: Entries, span: Records, top: Records, now: Vector, horizon: Vector
) -> Vector:
    """Return the first moment at which `top` may change, or the horizon."""
    for k in range(RANKS):
        if top[k] != NONE:
            horizon = earlier(horizon, end(entries[top[k]]))
            if k:
                horizon = first_rise(
                    entries[top[k]], half_or_zero(entries, top[k - 1]), now, horizon
                )
    last = half_or_zero(entries, top[RANKS - 1])
    lowest = min(estimate(last, on_diamond(now)), estimate(last, on_diamond(horizon)))
    for e in range(span[0], span[1]):
        if entries[e].peak < lowest - ROUNDING:
            break
        is_ranked = False
        for k in range(RANKS):
            is_ranked |= top[k] == e
        if not is_ranked:
            horizon = first_rise(entries[e], last, now, horizon)
    return horizon


@entry_point
def family_integrals(entries: Entries, offsets: Records, family: int) -> NDArray[np.float64]:
    """Return each sector's integral of each rank, or of the sum of the essential births.

    `entries` (n,) of ENTRY and `offsets` (families, sectors, 2) are an `Index`'s, whose lists fall
    by peak. The result is (SECTORS, RANKS), in grid units; the essential family fills only its
    first column. The ranking is exact, and only the integrals are rounded.
    """
    integrals = np.zeros((SECTORS, RANKS))
    top = np.empty(RANKS, np.int64)
    arcs = max(SECTORS, offsets.shape[1])
    now = Vector(1.0, 0.0)
    for arc in range(arcs):
        span = offsets[family, arc * offsets.shape[1] // arcs]
        row = arc * SECTORS // arcs
        until = boundary(arc + 1, arcs // 4)
        if family == ESSENTIAL:
            for entry in entries[span[0] : span[1]]:
                opens, closes = later(now, start(entry)), earlier(until, end(entry))
                if before(opens, closes):
                    integrals[row, 0] += cross(birth(entry), minus(unit(closes), unit(opens)))
            now = until
        while before(now, until):
            rank(entries, span, top, now)
            horizon = rank_horizon(entries, span, top, now, until)
            for k in range(RANKS):
                integrals[row, k] += cross(
                    half_or_zero(entries, top[k]), minus(unit(horizon), unit(now))
                )
            now = advanced(now, horizon)
    return integrals


def signature(index: Index, families: Sequence[int]) -> NDArray[np.float64]:
    """Return a row for each feature and a column for each sector, in grid units.

    The landscapes come last. Their heights follow the grid, so they compare only on one grid.
    """
    features = []
    landscapes = []
    for family in map(int, families):
        integrals = family_integrals(index.entries, index.offsets, family).T
        if family == ESSENTIAL:
            first = index.entries[slice(*index.offsets[family, 0])]
            essentials = np.count_nonzero(first["start_y"] == 0)
            integrals = integrals[:1] / essentials
        else:
            landscapes.append(landscape_integrals(index.entries, index.offsets[family], SECTORS))
        features.append(integrals)
    return np.ascontiguousarray(np.concatenate(features + landscapes))


def gridless_rows(families: Sequence[int]) -> int:
    """Return how many features come before the landscapes."""
    return sum(1 if family == ESSENTIAL else RANKS for family in families)


@entry_point
def largest_gaps(ours: Records, theirs: Records, rows: Records) -> Records:
    """Return the largest gap between two signatures, as (others, poses, SECTORS).

    `ours` is (poses, features, SECTORS) and `theirs` (others, features, SECTORS). `rows`
    (others, poses) says how many of the first features each pair may compare. Up to rounding,
    no gap is over the integral of that pair's bottleneck distance on that sector.
    """
    bounds = np.zeros((len(theirs), len(ours), SECTORS))
    for other in range(len(theirs)):
        for pose in range(len(ours)):
            for row in range(rows[other, pose]):
                for s in range(SECTORS):
                    gap = abs(ours[pose, row, s] - theirs[other, row, s])
                    bounds[other, pose, s] = max(bounds[other, pose, s], gap)
    return bounds
