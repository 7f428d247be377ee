"""When one shape's points appear, change their piece and vanish, quadrant by quadrant.

Within a quadrant, time s runs from 0 to 1 in the direction (1 − s, s) of that quadrant's axes.
"""

from typing import NamedTuple

import numpy as np

from hourglass.geometry.compiled import Records, entry_point, record
from hourglass.geometry.grid import GRID_BITS
from hourglass.vines.contraction import NONE
from hourglass.vines.pieces import Pieces

# From `time` to `end`, the point in `slot` has this piece. A family of NONE empties the slot.
# Positions are on the quadrant's axes, in units that make the shape's radius at most 1.
CHANGE = record("time end birth_x birth_y death_x death_y", "quadrant family slot")


class Schedule(NamedTuple):
    changes: Records
    slots: int  # the most points at one time. Essential classes have the first.


def schedule_of(pieces: Pieces) -> Schedule:
    start, end, birth, death = (
        pieces[f"{name}_x"] + 1j * pieces[f"{name}_y"]
        for name in ("start", "end", "birth", "death")
    )
    is_lower = (start.imag < 0) | ((start.imag == 0) & (start.real < 0))
    quadrant = 2 * is_lower + (np.where(is_lower, -start.real, start.real) <= 0)
    back = np.array([1, -1j, -1, 1j])[quadrant]
    changes = np.empty(len(pieces), CHANGE)
    changes["quadrant"], changes["family"], changes["slot"] = (
        quadrant,
        pieces["family"],
        pieces["vine"],
    )
    # One correctly rounded division, so moments keep their order and equal ones stay equal.
    for name, moment in (("time", start * back), ("end", end * back)):
        changes[name] = moment.imag / (moment.real + moment.imag) + 0.0
    for name, point in (("birth", birth * back), ("death", death * back)):
        changes[f"{name}_x"], changes[f"{name}_y"] = np.ldexp([point.real, point.imag], -GRID_BITS)
    changes = changes[changes["time"] < changes["end"]]
    changes = changes[np.lexsort([changes[key] for key in ("time", "slot", "quadrant")])]

    goes_on = (np.diff(changes["slot"]) == 0) & (changes["end"][:-1] == changes["time"][1:])
    endings = changes[~np.append(goes_on, False) & (changes["end"] < 1)]
    endings["time"], endings["family"] = endings["end"], NONE
    changes = np.concatenate([endings, changes]).view(CHANGE)
    changes = changes[np.lexsort([changes[key] for key in ("family", "time", "quadrant")])]
    return Schedule(changes, number_slots(changes))


@entry_point
def number_slots(changes: Records) -> int:
    """Replace each vine's number by that of a slot, which is used again once the vine has ended."""
    slot_of, spare = np.full(changes["slot"].max() + 1, NONE), np.empty(len(changes), np.int64)
    most = used = spares = quadrant = 0
    for change in changes:
        if change.quadrant != quadrant:
            slot_of[:], used, spares, quadrant = NONE, 0, 0, change.quadrant
        vine = change.slot
        if slot_of[vine] == NONE and spares:
            slot_of[vine], spares = spare[spares - 1], spares - 1
        elif slot_of[vine] == NONE:
            slot_of[vine], used = used, used + 1
        change.slot, most = slot_of[vine], max(most, used)
        if change.family == NONE:
            spare[spares], spares, slot_of[vine] = change.slot, spares + 1, NONE
    return most
