"""A kinetic tournament: the largest of many forms, and the next moment at which any may change.

The leaves are the second half of the array, and node k plays nodes 2k and 2k + 1.
"""

import numpy as np

from hourglass.geometry.predicates import (
    Vector,
    before,
    earlier,
    first_failure,
    just_after,
    minus,
    negated,
    same,
)
from hourglass.jit.compiled import Records, kernel, record
from hourglass.vines.pairing.contraction import NONE, position

# The winning form and its leaf. Nothing in the subtree changes before `due`.
GAME = record("x y due_x due_y", "leaf")
TOP = 1


@kernel
def due(tree: Records, at: int) -> Vector:
    return Vector(tree[at].due_x, tree[at].due_y)


@kernel
def write(game: np.record, form: Vector, until: Vector, leaf: int) -> None:
    game.x, game.y = form
    game.due_x, game.due_y = until
    game.leaf = leaf


@kernel
def replay(tree: Records, at: int, now: Vector) -> bool:
    """Return whether the node changed."""
    lead = minus(position(tree, 2 * at), position(tree, 2 * at + 1))
    winner = 2 * at
    if just_after(lead, now) < 0:
        lead = negated(lead)
        winner += 1
    until = first_failure(lead, earlier(due(tree, 2 * at), due(tree, 2 * at + 1)))
    form = position(tree, winner)
    leaf = tree[winner].leaf
    if leaf == tree[at].leaf and same(until, due(tree, at)) and same(form, position(tree, at)):
        return False
    write(tree[at], form, until, leaf)
    return True


@kernel
def replay_upwards(tree: Records, at: int, now: Vector) -> None:
    while at and replay(tree, at, now):
        at >>= 1


@kernel
def replay_all(tree: Records, now: Vector) -> None:
    for at in range(len(tree) // 2 - 1, 0, -1):
        replay(tree, at, now)


@kernel
def seat(tree: Records, leaf: int, form: Vector, until: Vector) -> None:
    """Set a leaf, ahead of `replay_all`."""
    write(tree[len(tree) // 2 + leaf], form, until, leaf)


@kernel
def enter(tree: Records, leaf: int, form: Vector, until: Vector, now: Vector) -> None:
    seat(tree, leaf, form, until)
    replay_upwards(tree, (len(tree) // 2 + leaf) >> 1, now)


@kernel
def next_due(tree: Records, now: Vector) -> int:
    """Replay the games that are due. Return a leaf that is, or NONE once the top holds."""
    leaves = len(tree) // 2
    while not before(now, due(tree, TOP)):
        at = TOP
        while at < leaves:
            child = 2 * at + 1 if before(now, due(tree, 2 * at)) else 2 * at
            if before(now, due(tree, child)):
                break
            at = child
        if at >= leaves:
            return at - leaves
        replay_upwards(tree, at, now)
    return NONE
