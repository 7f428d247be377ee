"""Which column is the key. docs/reference/sheets.md has these rules, by name and in order."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.parsing import headers
from hourglass.readers.parsing.headers import says
from hourglass.readers.sheets.joins import Join, has_id_header, has_key_header, is_row_numbers
from hourglass.readers.sheets.lookup import EXTENSION, Lookup, Target
from hourglass.readers.sheets.parse import Column
from hourglass.readers.tables.columns import LABEL


def is_design(join: Join) -> bool:
    return says(join.key.header, headers.DESIGN) and not join.is_plain


def files_before_ids(one: Join, other: Join) -> bool:
    """Ids that start again in each file are no key without the column of files."""
    is_within = other.key in one.within and not other.within
    return is_within and (other.has_repeats or other.distinct <= one.distinct)


def anything_before_chance(one: Join, other: Join) -> bool:
    if other.is_plain or is_row_numbers(other.key):
        return False
    return (1 if other.has_repeats else 2) * other.distinct < one.distinct


def names_before_counters(one: Join, other: Join) -> bool:
    is_sure = one.has_names or (has_key_header(one.key) and not one.has_repeats)
    return is_sure and (is_row_numbers(other.key) or is_design(other))


def numbers_before_design(one: Join, other: Join) -> bool:
    return is_design(other) and not (is_design(one) or is_row_numbers(one.key))


def numbers_before_rows(one: Join, other: Join) -> bool:
    return is_row_numbers(other.key) and not (is_design(one) or is_row_numbers(one.key))


def text_before_numbers(one: Join, other: Join) -> bool:
    return one.has_names and not other.has_names


def signs(join: Join) -> set[str]:
    has = {"header": has_id_header(join.key), "whole names": join.target is not Target.TRIMMED}
    return {sign for sign in has if has[sign]}


def plainer_first(one: Join, other: Join) -> bool:
    return signs(one) > signs(other) and (one.is_plain or one.distinct >= other.distinct)


def more_matches(one: Join, other: Join) -> bool:
    return signs(one) == signs(other) and 3 * one.distinct >= 4 * other.distinct


class Rule(NamedTuple):
    name: str
    prefers: Callable[[Join, Join], bool]
    # With a smaller share of its rival's matches, the preferred column leaves a doubt.
    least_share: float = 0


RULES = (
    Rule("Files before their ids", files_before_ids),
    Rule("Anything before chance matches", anything_before_chance),
    Rule("Names before counters", names_before_counters),
    Rule("Other numbers before the design's", numbers_before_design, 1 / 2),
    Rule("Other numbers before row numbers", numbers_before_rows, 4 / 5),
    Rule("Shapes before their files", Join.refines),
    Rule("Text before numbers", text_before_numbers, 1 / 2),
    Rule("The plainer first", plainer_first, 1 / 2),
    Rule("A third more matches", more_matches),
)


def preferred(one: Join, other: Join) -> tuple[Join, bool]:
    """Return the column that the first rule to apply prefers, and whether that leaves no doubt."""
    for rule in RULES:
        for winner, loser in ((one, other), (other, one)):
            if rule.prefers(winner, loser):
                return winner, winner.distinct >= rule.least_share * loser.distinct
    return max(one, other, key=lambda join: (join.distinct, join.shapes)), False


def key_among(joins: list[Join], lookup: Lookup) -> Join:
    """Return the column that the rules put before every other that disagrees with it, or refuse."""
    matching = [join for join in joins if join.distinct]
    meant = [join.key for join in joins if not join.distinct and is_meant_as_key(join.key)]
    if not matching and meant:
        raise InputError(f"no column names the shapes; {on_no_match(meant[0], lookup)}")
    if not matching:
        raise InputError(f"no column names the shapes, such as {lookup.names[0]!r}. Add one")
    best = reduce(lambda one, other: preferred(one, other)[0], matching)
    for rival in (join for join in matching if join is not best):
        winner, is_settled = preferred(best, rival)
        if not (winner is best and is_settled) and (row := best.first_dispute(rival)) is not None:
            raise InputError(
                f"the columns {best.key} and {rival.key} both name shapes, but disagree: one row "
                f"has {best.key.cells[row]!r} and {rival.key.cells[row]!r}. Set labels.id to "
                f"{best.key.setting!r} or {rival.key.setting!r}, whichever holds the shapes' names"
            )
    # Of columns that say the same, one may have fewer gaps.
    alike = [join for join in matching if not is_row_numbers(join.key) and completes(join, best)]
    best = max([best, *alike], key=lambda join: join.shapes)
    if not best.has_names:
        check_numbers(best, meant, lookup)
    return best


def completes(join: Join, other: Join) -> bool:
    """Tell whether the two match alike wherever the other has a cell."""
    rows = zip(join.places, other.places, other.key.cells, strict=True)
    return all(ours is theirs or ours == theirs for ours, theirs, cell in rows if cell)


def is_meant_as_key(column: Column) -> bool:
    cells = [cell for cell in column.cells[1:] if cell]
    if not cells:
        return False
    if says(column.header, headers.FILE) or all(map(EXTENSION.search, cells)):
        return True
    are_distinct = len(set(cells)) == len(cells)
    return has_id_header(column) and are_distinct and not LABEL.fullmatch(column.header)


def check_numbers(join: Join, unmatched: list[Column], lookup: Lookup) -> None:
    """Refuse a key of numbers that may fit only by chance."""
    remedy = f"If the column {join.key} does name the shapes, set labels.id to {join.key.setting!r}"
    is_numbered = is_row_numbers(join.key)
    is_factor = says(join.key.header, headers.DESIGN) or (join.has_repeats and not join.is_plain)
    if unmatched and (is_numbered or is_factor or join.target is Target.TRIMMED):
        raise InputError(f"{on_no_match(unmatched[0], lookup)}. {remedy}")
    if is_numbered and "0" in join.key.cells and "0" not in join.cells:
        raise InputError(
            f"only the row numbers in the column {join.key} match the shapes, but they start at 0 "
            f"and no shape is named '0'. Add a column of names such as {lookup.names[0]!r}. "
            f"{remedy}"
        )
    is_by_file = join.target in (Target.FILE, Target.TRIMMED)
    if is_by_file and says(join.key.header, headers.IMAGE_COUNTER):
        counted = {str(number): file for number, file in enumerate(sorted(lookup.files), 1)}
        for cell, places in zip(join.key.cells, join.places, strict=True):
            if places and cell in counted and not places <= lookup.files[counted[cell]].places:
                raise InputError(
                    f"the column {join.key} may count the images or name them: {cell} is then "
                    f"{counted[cell]!r} or {lookup.file_of(min(places))!r}. Add a column of file "
                    f"names. {remedy}"
                )


def on_no_match(key: Column, lookup: Lookup) -> str:
    """Show a cell beside a name that would match."""
    cell = next(filter(None, key.cells[1:]), key.header)
    if not says(key.header, headers.FILE):
        return (
            f"the column {key} names no shape: it has {cell!r}, and the shapes have names such as "
            f"{lookup.names[0]!r}. Write those names in it"
        )
    message = (
        f"the column {key} names no file or image: it has {cell!r}, and they have names such as "
        f"{lookup.file_of(0)!r}. Write those names in it"
    )
    if lookup.by_name(cell):
        message += ", or call it 'id' if it holds the shapes' own ids"
    return message
