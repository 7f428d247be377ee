"""Decide whether gaps between rows divide shapes, or are strays within one."""

from itertools import pairwise

import numpy as np

from hourglass.shapes.building.drawing import steps_of
from hourglass.shapes.complex import Points

# One reading must beat the other by this factor.
MARGIN = 1.5


def true_cuts(points: Points, gaps: list[int], closed: bool) -> list[int] | None:
    """Return the gaps at which a new shape starts, or None if the points leave that open.

    A gap is the position of the first point after it.
    """
    blocks = np.split(points, gaps)
    if not closed:
        return open_cuts(blocks, gaps)
    if sum(len(block) >= 3 for block in blocks) < 2:
        return []
    gaps = without_fragments(blocks, gaps)
    blocks = np.split(points, gaps)
    several = are_several(blocks)
    if not several:
        return None if several is None else []
    # A file of many may have a stray gap too. Such a gap lies between blocks that run on.
    sure = [
        at
        for at, (a, b) in enumerate(pairwise(blocks), 1)
        if not runs_on(a, b) or (is_loop(a) and is_loop(b))
    ]
    cuts = []
    for first, last in pairwise([0, *sure, len(blocks)]):
        if last - first > 1 and are_several(blocks[first:last]) is not False:
            cuts += gaps[first : last - 1]
        cuts += gaps[last - 1 : last]
    return cuts


def open_cuts(blocks: list[Points], gaps: list[int]) -> list[int] | None:
    if sum(len(block) >= 2 for block in blocks) < 2:
        return []
    joins = [runs_on(a, b) for a, b in pairwise(blocks)]
    if not any(joins):
        return gaps
    # Strokes of two points have no direction to run on in, and a repeated point ends a stroke.
    strokes = all(len(block) == 2 for block in blocks)
    touching = any(distance(a[-1], b[0]) == 0 for a, b in pairwise(blocks))
    return [] if all(joins) and not strokes and not touching else None


def without_fragments(blocks: list[Points], gaps: list[int]) -> list[int]:
    """Join each block that is too short for an outline to the nearer block that it continues."""
    jumps = [distance(a[-1], b[0]) for a, b in pairwise(blocks)]
    dropped = set()
    for at, block in enumerate(blocks):
        if len(block) < 3:
            near = min((gap for gap in (at - 1, at) if 0 <= gap < len(gaps)), key=jumps.__getitem__)
            if runs_on(blocks[near], blocks[near + 1]):
                dropped.add(near)
    return [gap for at, gap in enumerate(gaps) if at not in dropped]


def are_several(blocks: list[Points]) -> bool | None:
    """Compare the edges that close each block with those that would chain them all."""
    if len(blocks) == 1:
        return False
    closing = sum(distance(block[-1], block[0]) for block in blocks)
    jumps = [distance(a[-1], b[0]) for a, b in pairwise(blocks)]
    chaining = sum(jumps) + distance(blocks[-1][-1], blocks[0][0])
    loops = sum(map(is_loop, blocks))
    if MARGIN * chaining < closing:
        stride = max(map(longest_step, blocks))
        return False if loops < len(blocks) and max(jumps) <= 3 * stride else None
    return True if MARGIN * closing < chaining or 2 * loops > len(blocks) else None


def is_loop(block: Points) -> bool:
    closing = distance(block[-1], block[0])
    length = steps_of(block).sum()
    return len(block) >= 3 and closing <= min(MARGIN * longest_step(block), 0.34 * length)


def runs_on(a: Points, b: Points) -> bool:
    return distance(a[-1], b[0]) <= MARGIN * max(longest_step(a), longest_step(b))


def longest_step(block: Points) -> float:
    return float(steps_of(block).max(initial=0))


def distance(a: Points, b: Points) -> float:
    return float(np.hypot(*(a - b)))


def ring_cuts(points: Points) -> list[int]:
    """Return where rings start, if the points fall wholly into rings that end where they began."""
    rows = points.tolist()
    starts = [0]
    while starts[-1] < len(rows):
        try:
            starts.append(rows.index(rows[starts[-1]], starts[-1] + 3) + 1)
        except ValueError:
            return []
        # Some programs pad a ring to a fixed length with its last point.
        if all(rows[at] == rows[starts[-1] - 1] for at in range(starts[-1], len(rows))):
            starts[-1] = len(rows)
    return starts[1:-1]
