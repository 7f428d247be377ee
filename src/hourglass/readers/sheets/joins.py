"""What the rows of a sample sheet name, if one of its columns is taken for the key."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hourglass.readers.parsing import headers
from hourglass.readers.parsing.headers import says
from hourglass.readers.sheets.lookup import Lookup, Match, Target, is_text
from hourglass.readers.sheets.parse import Column
from hourglass.readers.tables.columns import LABEL
from hourglass.readers.tables.decimals import to_numbers

# Centroids in another unit or frame hit some shapes by chance, but not this share of them.
NEARLY_ALL = 0.9
NO_PLACES: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Join:
    """What each row names if `key` is the key. The first row may be the header."""

    key: Column
    matches: list[Match | None]
    # The column that picks one shape of a row's file, and any that would pick otherwise.
    within: tuple[Column, ...] = ()
    within_by: str = "ids"

    @property
    def has_header(self) -> bool:
        return self.matches[0] is None

    @cached_property
    def places(self) -> list[frozenset[int]]:
        return [match.places if match else NO_PLACES for match in self.matches]

    @cached_property
    def distinct(self) -> int:
        """How many different shapes, files or images are named."""
        return len(set(filter(None, self.places)))

    @cached_property
    def shapes(self) -> int:
        return len(frozenset().union(*set(self.places)))

    @cached_property
    def cells(self) -> list[str]:
        """The key's cells that match."""
        return [cell for cell, match in zip(self.key.cells, self.matches, strict=True) if match]

    @cached_property
    def target(self) -> Target:
        return Counter(match.target for match in self.matches if match).most_common(1)[0][0]

    @cached_property
    def has_names(self) -> bool:
        """Text matches by no accident, unless it is a label that the files are named after."""
        has_text = 2 * sum(map(is_text, self.cells)) > len(self.cells)
        return has_text and not LABEL.fullmatch(self.key.header)

    @property
    def has_repeats(self) -> bool:
        return self.distinct < len(self.cells)

    @property
    def is_plain(self) -> bool:
        return self.has_names or has_key_header(self.key)

    def first_dispute(self, other: "Join") -> int | None:
        """Return the first row that the two give to different shapes."""
        disputes = {(a, b) for a, b in self.pairs_with(other) if a and b and a.isdisjoint(b)}
        rows = enumerate(zip(self.places, other.places, strict=True))
        return next((row for row, pair in rows if pair in disputes), None)

    def refines(self, other: "Join") -> bool:
        """Tell whether this names single shapes where the other names only their files."""
        if self.distinct <= other.distinct:
            return False
        return all(ours and ours <= theirs for ours, theirs in self.pairs_with(other) if theirs)

    def pairs_with(self, other: "Join") -> set[tuple[frozenset[int], frozenset[int]]]:
        """Return what the two make of a row. Many rows may name one large file: it comes once."""
        return set(zip(self.places, other.places, strict=True))


def has_key_header(column: Column) -> bool:
    return says(column.header, headers.FILE, headers.SHAPE, headers.SAMPLE)


def has_id_header(column: Column) -> bool:
    """Also accept `leaf_id`, which may as well be the id of something else."""
    return has_key_header(column) or says(column.header, headers.ANY_ID)


def whole(cell: str) -> str:
    """pandas writes 4 as 4.0 in a column that has a gap."""
    digits = cell.removesuffix(".0")
    return digits if digits.isdecimal() else cell


def is_row_numbers(column: Column) -> bool:
    # A filter or a sort leaves gaps and disorder, and stacked tables repeat their numbers.
    are_whole = (whole(cell).isdecimal() for cell in column.cells[1:] if cell)
    return says(column.header, headers.ROW_NUMBERS) and all(are_whole)


def joined_on(key: Column, columns: list[Column], lookup: Lookup, is_chosen: bool = False) -> Join:
    """Read the key in each way that its header allows, and keep the one that matches most rows."""
    cells = set(key.cells) - {""}
    spellings = Counter(cell.casefold() for cell in cells)

    def read(find: Callable[[str], Match | None]) -> Join:
        matches = {cell: find(cell) for cell in cells}
        for cell in [cell for cell in cells if not matches[cell]]:
            if cell != whole(cell):
                matches[cell] = find(whole(cell))
            elif spellings[cell.casefold()] == 1 and is_text(cell) and cell != key.header:
                matches[cell] = find(lookup.respelt(cell))
        return Join(key, [matches.get(cell) for cell in key.cells])

    if says(key.header, headers.IMAGE_ID):
        ways = [read(lookup.by_image_id), read(lookup.by_file_or_text)]
    elif says(key.header, headers.FILE):
        ways = [read(lookup.by_file_or_text), read(lookup.by_image_id)]
    elif says(key.header, headers.SHAPE):
        ways = [read(lookup.by_name)]
    else:
        # 1 may be a file and a shape in it. The reading that leaves fewer shapes out comes first.
        ways = sorted([read(lookup.by_name), read(lookup.by_file)], key=lambda way: -way.shapes)
    if not all(ways[0].matches[1:]):
        trimmed = read(lookup.by_trimmed_file)
        # A bare number is what is left of too many names, such as `leaf1`.
        if is_chosen or has_id_header(key) or any(map(is_text, trimmed.cells)):
            ways.append(trimmed)
    return narrowed(max(ways, key=lambda way: len(way.cells)), columns, lookup)


def narrowed(join: Join, columns: list[Column], lookup: Lookup) -> Join:
    """Where a row names a file of many shapes, its id or else its centroid may pick one."""
    rows_for = Counter(places for places in join.places if len(places) > 1)
    if not rows_for:
        return join
    # One row for each file is about the files, unless it says otherwise.
    has_several = max(rows_for.values()) > 1
    header = headers.ID_WITHIN_FILE if has_several else headers.OBJECT_ID
    named = [c for c in columns if says(c.header, header) and not is_row_numbers(c)]
    least = min(rows_for.total(), join.shapes) / 2
    ways = [way for c in named if (way := by_id(join, c, lookup)).distinct > least]
    if has_several and all(len(way.cells) < len(join.cells) for way in ways):
        placed = (by_centroid(join, axes, lookup) for axes in centroid_columns(columns))
        ways += [way for way in placed if way.distinct >= NEARLY_ALL * len(join.cells)]
    if has_several and not ways:
        numbered = (by_id(join, c, lookup) for c in columns if is_row_numbers(c))
        ways = [way for way in numbered if way.refines(join)]
    if not ways:
        return join
    best = max(ways, key=lambda way: way.distinct)
    rivals = [w for w in ways if w.distinct == best.distinct and w.first_dispute(best) is not None]
    return replace(best, within=best.within + tuple(way.within[0] for way in rivals))


def picking(join: Join, picks: Iterable[int | None], column: Column, by: str) -> Join:
    matches = [
        Match(match.target, frozenset([place])) if match and place is not None else None
        for match, place in zip(join.matches, picks, strict=True)
    ]
    return Join(join.key, matches, (column,), by)


def by_id(join: Join, column: Column, lookup: Lookup) -> Join:
    known: dict[tuple[frozenset[int], str | None], int | None] = {}
    for places in set(join.places):
        for place in places:
            address = (places, lookup.origins[place].object_id)
            known[address] = None if address in known else place
    rows = zip(join.places, column.cells, strict=True)
    picks = (known.get((places, cell), known.get((places, whole(cell)))) for places, cell in rows)
    return picking(join, picks, column, "ids")


def centroid_columns(columns: list[Column]) -> Iterator[list[Column]]:
    """Yield each set of x, y and any z."""
    named = {headers.words(column.header): column for column in columns}
    for name in filter(headers.CENTROID_X.fullmatch, named):
        before, _, after = name.rpartition("x")
        if before + "y" + after in named:
            yield [named[own] for axis in "xyz" if (own := before + axis + after) in named]


def by_centroid(join: Join, axes: list[Column], lookup: Lookup) -> Join:
    texts = ([cell.replace(",", ".") for cell in axis.cells] for axis in axes)
    points = np.column_stack([to_numbers(cells, ";", "point") for cells in texts])
    rows_of = defaultdict(list)
    for row in np.flatnonzero(np.isfinite(points).all(axis=1)).tolist():
        rows_of[join.places[row]].append(row)
    picks: dict[int, int | None] = {}
    for places, rows in rows_of.items():
        picks.update(zip(rows, lookup.at_centroids(sorted(places), points[rows]), strict=True))
    return picking(join, map(picks.get, range(len(points))), axes[0], "centroids")
