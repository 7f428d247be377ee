"""Find the column of a sample sheet that names the shapes, and join its rows to them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from hourglass.errors import InputError
from hourglass.readers.parsing import headers
from hourglass.readers.parsing.headers import says
from hourglass.readers.sheets.lookup import EXTENSION, Lookup, Match, Target, is_text
from hourglass.readers.sheets.parse import Column
from hourglass.readers.tables.columns import LABEL

# A column has clearly fewer matches than another if it has at most this share of them.
CLEARLY_FEWER = 0.75
NO_PLACES: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Join:
    """What each row names if `key` is the key. The first row may be the header."""

    key: Column
    matches: list[Match | None]
    # The column that picks one shape of a row's file, and any that would pick otherwise.
    within: tuple[Column, ...] = ()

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

    @property
    def plainness(self) -> tuple[bool, bool, bool]:
        return self.has_names, self.target is not Target.TRIMMED, has_id_header(self.key)

    def first_dispute(self, other: "Join") -> int | None:
        """Return the first row that the two give to different shapes."""
        pairs = self.pairs_with(other)
        disputes = {(a, b) for a, b in pairs if a and b and a.isdisjoint(b)}
        rows = enumerate(zip(self.places, other.places, strict=True))
        return next((row for row, pair in rows if pair in disputes), None)

    def pairs_with(self, other: "Join") -> set[tuple[frozenset[int], frozenset[int]]]:
        """Return what the two make of a row. Many rows may name one large file: it comes once."""
        return set(zip(self.places, other.places, strict=True))

    def only_narrows(self, other: "Join") -> bool:
        """Ids that start again in each file are no key without the column of files."""
        if self.within or self.key not in other.within:
            return False
        return self.has_repeats or self.distinct <= other.distinct

    def refines(self, other: "Join") -> bool:
        """Tell whether this names single shapes where the other names only their files."""
        pairs = self.pairs_with(other)
        is_inside = all(ours and ours <= theirs for ours, theirs in pairs if theirs)
        return is_inside and self.distinct > other.distinct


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
    are_whole = all(whole(cell).isdecimal() for cell in column.cells[1:] if cell)
    return are_whole and says(column.header, headers.ROW_NUMBERS)


def joined_on(key: Column, columns: list[Column], lookup: Lookup, is_chosen: bool = False) -> Join:
    """Read the key in each way that its header allows, and keep the one that matches most rows."""

    def read(find: Callable[[str], Match | None]) -> Join:
        found = {cell: find(cell) for cell in set(key.cells) if cell}
        for cell in found:
            if not found[cell] and cell != whole(cell):
                found[cell] = find(whole(cell))
        return Join(key, [found.get(cell) for cell in key.cells])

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
    """Where a file has several rows, another column may give each the id of one shape."""
    rows_for = Counter(places for places in join.places if len(places) > 1)
    if max(rows_for.values(), default=1) == 1:
        return join
    by_id: dict[tuple[frozenset[int], str | None], frozenset[int]] = {}
    for places in set(join.places):
        for place in places:
            address = (places, lookup.origins[place].id)
            by_id[address] = frozenset() if address in by_id else frozenset([place])

    def narrowed_by(column: Column) -> Join:
        matches: list[Match | None] = []
        for match, cell in zip(join.matches, column.cells, strict=True):
            places = match and (
                by_id.get((match.places, cell)) or by_id.get((match.places, whole(cell)))
            )
            matches.append(Match(match.target, places) if match and places else None)
        return Join(join.key, matches, (column,))

    named = [c for c in columns if says(c.header, headers.ID_WITHIN_FILE) and not is_row_numbers(c)]
    least = min(rows_for.total(), join.shapes) / 2
    ways = [way for way in map(narrowed_by, named) if way.distinct > least]
    if not ways:
        numbered = map(narrowed_by, filter(is_row_numbers, columns))
        ways = [way for way in numbered if way.refines(join)]
    if not ways:
        return join
    best = max(ways, key=lambda way: way.distinct)
    rivals = [w for w in ways if w.distinct == best.distinct and w.first_dispute(best) is not None]
    return replace(best, within=best.within + tuple(way.within[0] for way in rivals))


def best_join(joins: list[Join], lookup: Lookup) -> Join:
    """Choose the key among the columns, or refuse."""
    matching = [join for join in joins if join.distinct]
    meant = [join.key for join in joins if not join.distinct and is_meant_as_key(join.key)]
    if not matching:
        message = f"no column names the shapes, such as {lookup.names[0]!r}. Add one"
        if meant:
            message = f"no column names the shapes; {on_no_match(meant[0], lookup)}"
        raise InputError(message)
    best = plainest(matching)
    check_guess(best, meant, lookup)
    return best


def plainest(joins: list[Join]) -> Join:
    """Rank the columns by the rules under "How a sheet is joined" in docs/inputs.md."""
    joins = [join for join in joins if not any(join.only_narrows(other) for other in joins)]
    most = max(join.distinct for join in joins)
    numbered = [join for join in joins if is_row_numbers(join.key)]
    named = [join for join in joins if not is_row_numbers(join.key)]
    fitting = [join for join in named if fits(join, most)]
    fitting = [join for join in fitting if not any(other.refines(join) for other in fitting)]
    if not fitting:
        # Row numbers, days and the like are left, and nothing ranks them but their matches.
        best = max(numbered + named, key=lambda join: join.distinct)
        for rival in joins:
            if not rival.has_repeats and rival.distinct > CLEARLY_FEWER * best.distinct:
                require_agreement(best, rival)
        return best
    best = max(fitting, key=lambda join: (join.plainness, join.distinct, join.shapes))
    for rival in fitting + numbered:
        if not outranks(best, rival):
            require_agreement(best, rival)
    # Of columns that say the same, one may have fewer gaps.
    alike = [join for join in fitting if join is best or completes(join, best)]
    return max(alike, key=lambda join: join.shapes)


def require_agreement(one: Join, other: Join) -> None:
    if (row := one.first_dispute(other)) is not None:
        raise InputError(
            f"the columns {one.key} and {other.key} both name shapes, but disagree: one row has "
            f"{one.key.cells[row]!r} and {other.key.cells[row]!r}. Set labels.id to "
            f"{one.key.setting!r} or {other.key.setting!r}, whichever holds the shapes' names"
        )


def completes(join: Join, other: Join) -> bool:
    """Tell whether the two match alike wherever the other has a cell."""
    rows = zip(join.places, other.places, other.key.cells, strict=True)
    return all(ours is theirs or ours == theirs for ours, theirs, cell in rows if cell)


def fits(join: Join, most: int) -> bool:
    """Tell a possible key from a column whose numbers happen to be names too."""
    if join.has_names or has_key_header(join.key):
        return True
    if says(join.key.header, headers.DESIGN):
        return False
    return join.distinct == most if join.has_repeats else 2 * join.distinct >= most


def outranks(best: Join, rival: Join) -> bool:
    """Tell whether `best` is the key even if the two disagree."""
    if is_row_numbers(rival.key):
        is_sure = best.has_names or (has_key_header(best.key) and not best.has_repeats)
        return is_sure or best.distinct > CLEARLY_FEWER * rival.distinct
    # An exact match does not outweigh a header that says otherwise.
    if best.has_names == rival.has_names and has_id_header(rival.key) > has_id_header(best.key):
        return False
    if best.plainness == rival.plainness:
        return rival.distinct <= CLEARLY_FEWER * best.distinct
    return best.distinct >= (rival.distinct / 2 if best.is_plain else rival.distinct)


def is_meant_as_key(column: Column) -> bool:
    cells = [cell for cell in column.cells[1:] if cell]
    if not cells:
        return False
    if says(column.header, headers.FILE) or all(map(EXTENSION.search, cells)):
        return True
    are_distinct = len(set(cells)) == len(cells)
    return has_id_header(column) and are_distinct and not LABEL.fullmatch(column.header)


def check_guess(join: Join, unmatched: list[Column], lookup: Lookup) -> None:
    """Refuse numbers that fit by chance, beside a column that is meant as the key."""
    is_numbered = is_row_numbers(join.key)
    is_factor = says(join.key.header, headers.DESIGN) or (join.has_repeats and not join.is_plain)
    if join.has_names or not (is_numbered or is_factor or join.target is Target.TRIMMED):
        return
    remedy = f"If the column {join.key} does name the shapes, set labels.id to {join.key.setting!r}"
    if unmatched:
        raise InputError(f"{on_no_match(unmatched[0], lookup)}. {remedy}")
    if is_numbered and "0" in join.key.cells and "0" not in join.cells:
        raise InputError(
            f"only the row numbers in the column {join.key} match the shapes, but they start at 0 "
            f"and no shape is named '0'. Add a column of names such as {lookup.names[0]!r}. "
            f"{remedy}"
        )


def on_no_match(key: Column, lookup: Lookup) -> str:
    """Show a cell beside a name that would match."""
    cell = next(filter(None, key.cells[1:]), key.header)
    origin = lookup.origins[0]
    if not says(key.header, headers.FILE):
        return (
            f"the column {key} names no shape: it has {cell!r}, and the shapes have names such as "
            f"{lookup.names[0]!r}. Write those names in it"
        )
    message = (
        f"the column {key} names no file or image: it has {cell!r}, and they have names such as "
        f"{origin.image or origin.relative.as_posix()!r}. Write those names in it"
    )
    if lookup.by_name(cell):
        message += ", or call it 'id' if it holds the shapes' own ids"
    return message
