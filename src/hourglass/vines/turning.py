"""A transform in another pose, without computing its vines again.

Turning a shape turns the points and arcs of its pieces, and changes no pairing. Both are rounded
here, as the turned vertices would be. Moments keep their order, so each direction gets the whole
pairing of one within 2⁻⁴⁷ of it, and no height is off by more than 10⁻¹⁴ of the radius.

Rounding can leave a point just under the diagonal at the end of its arc, as a change of grid can.
The bottleneck allows that, and the Wasserstein engine does not.
"""

import numpy as np

from hourglass.geometry.grid import GRID_BITS
from hourglass.geometry.predicates import Vector, in_quadrant
from hourglass.jit.compiled import Records, allocating, entry_point, kernel
from hourglass.jit.sorting import sort_by
from hourglass.vines.index import ESSENTIAL, birth, count_vines, death, end, quadrant_of, start
from hourglass.vines.pieces import PIECE, Pieces

# Time in ticks. On its quadrant's axes, tick t is the moment (QUARTER − t, t).
QUARTER = 2**52
TURN = 4 * QUARTER
# Moments are first rounded to multiples of this. Turning leaves them at least half as far apart
# and is off by at most three ticks, so it cannot change their order.
SPACING = 16
LARGEST = 2.0**GRID_BITS


@kernel
def tick_of(moment: Vector, quadrant: int, spacing: int) -> int:
    """Round a moment of this quadrant, or at its end.

    For whole coordinates that is one correctly rounded division, so moments keep their order and
    equal ones stay equal, whatever their lengths.
    """
    x, y = in_quadrant(-quadrant, moment.x, moment.y)
    return quadrant * QUARTER + spacing * int(np.rint(y / (x + y) * (QUARTER / spacing)))


@kernel
def moment_at(tick: int) -> Vector:
    within = tick & (QUARTER - 1)
    return in_quadrant(tick // QUARTER, float(QUARTER - within), float(within))


@kernel
def turned(p: Vector, turn: Vector) -> Vector:
    return Vector(turn.x * p.x - turn.y * p.y, turn.y * p.x + turn.x * p.y)


@kernel
def turned_tick(tick: int, turn: Vector) -> int:
    moment = turned(moment_at(tick), turn)
    return tick_of(moment, quadrant_of(moment), 1) % TURN


@kernel
def turned_arc(piece: np.record, turn: Vector, mirrored: bool, origin: int) -> tuple[int, int]:
    """Return the ticks of a piece's new arc, from the new place of angle 0 up to a turn later."""
    quadrant = quadrant_of(start(piece))
    opens = tick_of(start(piece), quadrant, SPACING)
    closes = tick_of(end(piece), quadrant, SPACING)
    if mirrored:  # Time runs backwards.
        opens, closes = TURN - closes, TURN - opens
    if opens == closes:
        return origin, origin
    since = (turned_tick(opens, turn) - origin) % TURN
    until = (turned_tick(closes, turn) - origin) % TURN if closes < TURN else TURN
    return origin + since, origin + until


@kernel
def turned_point(p: Vector, turn: Vector, mirrored: bool) -> Vector:
    x, y = turned(Vector(p.x, -p.y if mirrored else p.y), turn)
    return Vector(min(max(np.rint(x), -LARGEST), LARGEST), min(max(np.rint(y), -LARGEST), LARGEST))


@allocating
def numbers_after_the_cut(pieces: Pieces, mirrored: bool) -> Records:
    """Return each vine's number from the new place of angle 0 on, where all vines were cut.

    An essential class may not end inside a quadrant, so it goes on from the one that ends at the
    same height. The others get new numbers.
    """
    count = count_vines(pieces)
    numbers = np.empty(count, np.int64)
    ranks = np.empty((2, count), np.int64)
    heights = np.empty((2, count))
    essentials = 0
    for piece in pieces:
        numbers[piece.vine] = count + piece.vine
        if piece.family == ESSENTIAL:
            # A vine's last piece is the last to write this.
            heights[1, piece.vine] = piece.birth_x
            if piece.start_y == 0 and piece.start_x > 0:
                heights[0, piece.vine] = piece.birth_x
                ranks[0, essentials] = ranks[1, essentials] = piece.vine
                essentials += 1
    for side in range(2):
        sort_by(heights[side], ranks[side, :essentials])
    for rank in range(essentials):
        starting, ending = ranks[0, rank], ranks[1, rank]
        numbers[ending if mirrored else starting] = starting if mirrored else ending
    return numbers


@entry_point
def turned_pieces(pieces: Pieces, cos: float, sin: float, mirrored: bool) -> Pieces:
    """Mirror `pieces`, (n,) of PIECE by vine and time, in the x axis if asked, and turn them.

    The result (m,) is cut at the new axes. Each vine's pieces are in the order of time, though
    others may lie between them.
    """
    turn = Vector(cos, sin)
    origin = turned_tick(0, turn)
    numbers = numbers_after_the_cut(pieces, mirrored)
    arcs = np.empty((len(pieces), 2), np.int64)
    count = 0
    for p, piece in enumerate(pieces):
        opens, closes = turned_arc(piece, turn, mirrored, origin)
        arcs[p, 0], arcs[p, 1] = opens, closes
        if opens < closes:
            count += (closes - 1) // QUARTER - opens // QUARTER + 1
    moved = np.empty(count, PIECE)
    count = 0
    # What has gone past a whole turn now comes first.
    for lap in (TURN, 0):
        for step in range(len(pieces)):
            p = len(pieces) - 1 - step if mirrored else step
            piece = pieces[p]
            opens = max(arcs[p, 0] - lap, 0)
            closes = min(arcs[p, 1] - lap, TURN)
            while opens < closes:
                until = min(closes, (opens // QUARTER + 1) * QUARTER)
                moved[count] = piece
                copy = moved[count]
                copy.birth_x, copy.birth_y = turned_point(birth(piece), turn, mirrored)
                copy.death_x, copy.death_y = turned_point(death(piece), turn, mirrored)
                copy.start_x, copy.start_y = moment_at(opens)
                copy.end_x, copy.end_y = moment_at(until)
                copy.vine = piece.vine if lap else numbers[piece.vine]
                opens = until
                count += 1
    return moved
