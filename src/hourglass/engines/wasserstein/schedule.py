"""When one shape's points appear, change their piece and vanish, quadrant by quadrant.

Within a quadrant, time s runs from 0 to 1 in the direction (1 − s, s) of that quadrant's axes.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.grid import GRID_BITS
from hourglass.jit.compiled import Records, entry_point, record
from hourglass.jit.pointers import loan_of
from hourglass.vines.pairing.contraction import NONE
from hourglass.vines.pieces import Family, Pieces

# From `time` to `end`, the point in `slot` has this piece. A family of NONE empties the slot.
# Positions are on the quadrant's axes, in units that make the shape's radius at most 1.
CHANGE = record("time end birth_x birth_y death_x death_y", "quadrant family slot")
# The address and number of a schedule's changes, its slots, and the exponent of its shape's grid.
LOAN = record(integers="changes count slots exponent")


class Schedule(NamedTuple):
    changes: Records
    slots: int  # the most points at one time. Essential classes have the first, half by half.
    loan: bytes  # good for as long as the schedule is held


def schedule_of(pieces: Pieces, exponent: int, halved: bool) -> Schedule:
    """If `halved`, it has two quadrants, and each also has the opposite one's essential classes."""
    start, end, birth, death = (
        pieces[f"{name}_x"] + 1j * pieces[f"{name}_y"]
        for name in ("start", "end", "birth", "death")
    )
    is_lower = (start.imag < 0) | ((start.imag == 0) & (start.real < 0))
    is_late_in_its_half = np.where(is_lower, -start.real, start.real) <= 0
    quadrant = np.where(is_lower, 2, 0) + np.where(is_late_in_its_half, 1, 0)
    back = np.array([1, -1j, -1, 1j])[quadrant]
    changes = np.empty(len(pieces), CHANGE)
    changes["quadrant"] = quadrant
    changes["family"] = pieces["family"]
    changes["slot"] = pieces["vine"]
    # One correctly rounded division, so moments keep their order and equal ones stay equal.
    for name, moment in (("time", start * back), ("end", end * back)):
        changes[name] = moment.imag / (moment.real + moment.imag) + 0.0
    for name, point in (("birth", birth * back), ("death", death * back)):
        changes[f"{name}_x"], changes[f"{name}_y"] = np.ldexp([point.real, point.imag], -GRID_BITS)
    is_kept = changes["time"] < changes["end"]
    if halved:
        is_kept &= ~is_lower | (pieces["family"] == Family.ESSENTIAL)
        changes["quadrant"] %= 2
        changes["slot"][is_lower] += pieces["vine"].max() + 1
    changes = changes[is_kept]
    changes = changes[np.lexsort([changes[key] for key in ("time", "slot", "quadrant")])]

    goes_on = (np.diff(changes["slot"]) == 0) & (changes["end"][:-1] == changes["time"][1:])
    endings = changes[~np.append(goes_on, False) & (changes["end"] < 1)]
    endings["time"] = endings["end"]
    endings["family"] = NONE
    changes = np.concatenate([endings, changes]).view(CHANGE)
    changes = changes[np.lexsort([changes[key] for key in ("family", "time", "quadrant")])]
    slots = number_slots(changes)
    return Schedule(changes, slots, loan_of(changes, len(changes), slots, exponent))


@entry_point
def number_slots(changes: Records) -> int:
    """Replace each vine's number by that of a slot, and return the most slots in use at once.

    `changes` is (n,) of CHANGE, not empty, sorted by quadrant, time and family, and is changed in
    place. No two live vines share a slot, which is used again once its vine has ended. Each
    quadrant starts afresh, so the essential classes get the first slots.
    """
    slot_of = np.full(changes["slot"].max() + 1, NONE)
    spare = np.empty(len(changes), np.int64)
    most = used = spares = quadrant = 0
    for change in changes:
        if change.quadrant != quadrant:
            slot_of[:] = NONE
            used = 0
            spares = 0
            quadrant = change.quadrant
        vine = change.slot
        if slot_of[vine] == NONE and spares:
            slot_of[vine] = spare[spares - 1]
            spares -= 1
        elif slot_of[vine] == NONE:
            slot_of[vine] = used
            used += 1
        change.slot = slot_of[vine]
        most = max(most, used)
        if change.family == NONE:
            spare[spares] = change.slot
            spares += 1
            slot_of[vine] = NONE
    return most
