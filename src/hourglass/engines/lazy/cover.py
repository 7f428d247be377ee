"""The state of a sweep.

By the Mendelsohn–Dulmage theorem the two diagrams can be treated one at a time. A *cover* sends
each point of one diagram (a source) to the diagonal or to its own point of the other (a target).
There are two covers for each family but the essential one, and the distance is the largest of their
least costs and that family's.
"""

from typing import NamedTuple

from hourglass.geometry.predicates import Vector, before
from hourglass.jit.compiled import Records, kernel, record
from hourglass.vines.index import ESSENTIAL, Entries, end
from hourglass.vines.pairing.contraction import NONE

# One for each vine. As a source: its `entry` and its `partner`'s, while it is matched. As a target:
# the vine that is its `owner`, whether it is `in_hall`, and its `slot` on the search's frontier.
NODE = record(integers="entry partner owner in_hall slot")
# One for each cover: its level (x, y), the moment its certificates against that level first fail,
# the length of its matched list, whether it has anything to place, and whether it is a `crowd`.
STATUS = record("x y valid_until_x valid_until_y", "matched needed is_crowd")
# A target entry that the search can reach, at this cost, from the source vine `via`.
STEP = record("x y", "target via")
# In place of a cover's number, where the essential classes give the root. Real covers come after.
FLOOR = 2 * ESSENTIAL
FIRST_COVER = 2 * ESSENTIAL + 2


class Side(NamedTuple):
    """One family of one transform. Entries `first` up to `last` are the current sector's."""

    entries: Entries
    sketch: Records
    nodes: Records
    first: int
    last: int


class Cover(NamedTuple):
    number: int
    sources: Side
    targets: Side
    matched: Records
    tree: Records  # in use while it is a crowd
    status: Records


class Hall(NamedTuple):
    """Room for the Hall set's entries, and for those of the targets that it may use."""

    sources: Records
    targets: Records


class Root(NamedTuple):
    """The distance, and the cover and size of its Hall set. Zero and the floor need none."""

    form: Vector
    cover: int
    sources: int
    targets: int


@kernel
def valid_until(status: Records, cover: int) -> Vector:
    return Vector(status[cover].valid_until_x, status[cover].valid_until_y)


@kernel
def set_valid_until(status: Records, cover: int, moment: Vector) -> None:
    status[cover].valid_until_x, status[cover].valid_until_y = moment


@kernel
def zero_root() -> Root:
    return Root(Vector(0.0, 0.0), NONE, 0, 0)


@kernel
def current(entries: Entries, entry: int, now: Vector) -> int:
    """Follow an entry's vine up to now. NONE if it has ended."""
    return entry if before(now, end(entries[entry])) else entries[entry].successor


@kernel
def release(cover: Cover, vine: int) -> None:
    """Unmatch a source vine, and free its partner if it has one."""
    node = cover.sources.nodes[vine]
    if node.partner != NONE:
        cover.targets.nodes[cover.targets.entries[node.partner].vine].owner = NONE
        node.partner = NONE


@kernel
def family_of(cover: int) -> int:
    """Family f has the covers numbered 2f and 2f + 1."""
    return cover >> 1


@kernel
def has_sources_in_b(cover: int) -> bool:
    """Even covers place a's points, and odd ones b's."""
    return cover & 1 == 1
