"""A sample sheet, and what joining it to the shapes gives."""

import difflib
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from hourglass.base.text import listed
from hourglass.errors import InputError
from hourglass.readers.formats import located
from hourglass.readers.names import composed
from hourglass.readers.parsing import headers
from hourglass.readers.sheets.joins import Join, is_row_numbers, joined_on
from hourglass.readers.sheets.lookup import EXTENSION, Lookup, Target, is_text
from hourglass.readers.sheets.parse import Column, columns_in
from hourglass.readers.sheets.rules import key_among, on_no_match
from hourglass.readers.tables.columns import LABEL
from hourglass.readers.tables.decimals import is_number
from hourglass.readers.tables.header import counts_up
from hourglass.readers.tables.workbooks import Grid
from hourglass.settings.types import LabelSettings

Labels = dict[int, str]  # by the shape's place. An empty one says that the shape is an unknown.
MOST_NAMED = 5  # rows without a shape
MOST_SEARCHED = 2000  # shapes without a row


@dataclass
class Joined:
    labels: Labels = field(default_factory=dict)
    values: dict[str, Labels] = field(default_factory=dict)  # of every column
    account: str = ""
    notes: list[str] = field(default_factory=list)
    library_notes: list[str] = field(default_factory=list)

    @property
    def rank(self) -> tuple[bool, bool]:
        """Labels that are words come before those that are numbers, and so may be measurements."""
        return bool(self.labels), any(map(is_text, self.labels.values()))

    def agrees_with(self, other: "Joined") -> bool:
        if self.rank == other.rank and self.labels != other.labels:
            return False
        shared = self.values.keys() & other.values.keys()
        return all(self.values[name] == other.values[name] for name in shared)


class SampleSheet:
    """A table with a column that names the shapes, or one column with a label for each in order."""

    def __init__(self, path: str, rows: Grid, settings: LabelSettings, lookup: Lookup) -> None:
        self.path = path  # with the tab, if there are several
        self.settings = settings
        self.lookup = lookup
        self.count = len(lookup.names)
        self.columns = columns_in(rows)
        self.width = len(self.columns)
        self.height = len(self.columns[0].cells) if self.columns else 0

    @cached_property
    def joins(self) -> list[Join]:
        return [joined_on(column, self.columns, self.lookup) for column in self.columns]

    def is_all_numbers(self) -> bool:
        """Such a table may as well be one of points, whose columns have unknown names."""
        cells = (cell for column in self.columns for cell in column.cells[1:])
        return all(map(is_number, cells)) and not self.label_columns()

    def describes_the_shapes(self) -> bool:
        if not self.height or not self.count:
            return False
        if self.width == 1 and self.height - self.count in (0, 1) and self.count > 2:
            return True
        least = min(self.count, self.height) / 2
        if any(join.shapes >= least for join in self.joins):
            return True
        # Numbers under `image` that are only shapes' ids make a sheet too, which is then refused.
        return any(len(self.lookup.exact.keys() & set(c.cells)) >= least for c in self.columns)

    def is_wanted(self) -> bool:
        """Tell whether a tab describes the shapes, and has the columns that the settings name."""
        try:
            self.column("id", self.settings.id)
            self.column("column", self.settings.column)
        except InputError:
            return False
        return self.describes_the_shapes()

    def is_measurements(self) -> bool:
        """Tell a tool's table with a row for each object from a point table of unknown names."""
        for column in self.columns:
            distinct = set(column.cells)
            # A table of points repeats its shape's centroid in every row.
            if headers.says(column.header, headers.CENTROID) and 3 * len(distinct) > self.height:
                return True
            is_key = len(distinct) == self.height and headers.says(column.header, headers.OBJECT)
            if is_key and 2 * len(self.lookup.exact.keys() & distinct) > self.count:
                return True
        return False

    def is_prose(self) -> bool:
        """Tell a table of words from a point table that is damaged or has unknown names."""
        columns = [column.cells[1:] for column in self.columns if self.height > 1]
        numeric = [2 * sum(map(is_number, column)) >= len(column) for column in columns]
        wordy = [2 * sum(cell[:1].isalpha() for cell in column) > len(column) for column in columns]
        return sum(numeric) < 2 and any(wordy)

    def label_columns(self) -> list[Column]:
        return [column for column in self.columns if LABEL.fullmatch(column.header)]

    def column(self, setting: str, name: str | None) -> Column | None:
        """Return the column that a setting gives by its header, or else by its number."""
        if name is None:
            return None
        named = [c for c in self.columns if c.header.casefold() == name.casefold()]
        # In a sheet of one column, labels.column also says that there is a header.
        if not named and self.width > 1:
            named = [c for c in self.columns if str(c.number) == name.removeprefix("column ")]
        if not named:
            raise InputError(
                f"{self.path}: no column {name!r} for labels.{setting}, "
                f"only {', '.join(column.setting for column in self.columns)}."
            )
        return named[0]

    def joined(self, all_were_read: bool) -> Joined:
        if self.width <= 1:
            labels = self.labels_in_order(all_were_read)
            account = f"gave its {len(labels)} labels to the {self.count} shapes in order."
            return Joined(labels, account=f"{self.path}: {account}")
        key = self.column("id", self.settings.id)
        label = self.column("column", self.settings.column)
        with located(self.path):
            join = self.join(key, label)
        label = label or self.plain_label(join.key)
        joined = self.read_values(join, label)
        joined.notes += self.doubts(join, is_chosen=key is not None)
        joined.account = self.account(join, label)
        # Where every shape has its row, further rows are those of a larger study.
        if (unmatched := self.on_unmatched(join)) and join.shapes < self.count:
            joined.notes.append(f"{self.path}: {unmatched} Correct any that is misspelt.")
        elif unmatched:
            joined.account += f" {unmatched}"
        if label is None:
            joined.library_notes.append(
                f"{self.path}: no one of {', '.join(c.setting for c in self.columns)} is plainly "
                "the label. Name it with labels.column."
            )
        return joined

    def join(self, key: Column | None, label: Column | None) -> Join:
        if key:
            join = joined_on(key, self.columns, self.lookup, is_chosen=True)
            if not join.distinct:
                raise InputError(on_no_match(key, self.lookup))
        else:
            join = key_among([join for join in self.joins if join.key is not label], self.lookup)
        if len(join.within) > 1:
            raise InputError(
                f"the columns {join.within[0]} and {join.within[1]} could each pick a shape within "
                f"{join.key}, but disagree. Remove the one that does not hold the shapes' ids"
            )
        return join

    def plain_label(self, key: Column) -> Column | None:
        others = [column for column in self.columns if column is not key]
        if len(others) > 1:
            others = [column for column in others if not is_row_numbers(column)]
        if len(others) > 1:
            others = [column for column in others if LABEL.fullmatch(column.header)]
        return others[0] if len(others) == 1 else None

    def read_values(self, join: Join, label: Column | None) -> Joined:
        joined = Joined()
        for column in self.columns:
            values: Labels = {}
            unsure = set()
            # Many rows may name one large file, and all but two that differ would only take time.
            seen: dict[frozenset[int], tuple[str, ...]] = {}
            for row, (places, cell) in enumerate(zip(join.places, column.cells, strict=True)):
                if not cell or cell in (before := seen.get(places, ())) or before[1:]:
                    continue
                seen[places] = (*before, cell)
                for place in places:
                    if values.setdefault(place, composed(cell)) != composed(cell):
                        if column is label:
                            raise self.labelled_twice(join, row, values[place], cell)
                        unsure.add(place)
            name = (column.header if join.has_header else "") or f"column {column.number}"
            name = f"{name} (column {column.number})" if name in joined.values else name
            joined.values[name] = {p: cell for p, cell in values.items() if p not in unsure}
            if unsure and column is not join.key and not is_row_numbers(column):
                joined.notes.append(
                    f"{self.path}: {len(unsure)} shape(s) have rows that disagree on {name!r}, "
                    "so they get no value for it."
                )
            if column is label and values:
                joined.labels = {place: "" for places in set(join.places) for place in places}
                joined.labels |= values
        return joined

    def on_unmatched(self, join: Join) -> str:
        """Name the rows that name no shape, each with the likeliest of those that have no row."""
        rows = [at for at in range(1, self.height) if join.key.cells[at] and not join.places[at]]
        cells = ["/".join(c.cells[row] for c in (join.key, *join.within)) for row in rows]
        free = sorted(set(range(self.count)).difference(*set(join.places)))[:MOST_SEARCHED]
        is_by_name = join.target is Target.NAME or join.within
        names = [self.lookup.names[at] if is_by_name else self.lookup.file_of(at) for at in free]
        folded = {EXTENSION.sub("", name).casefold(): name for name in names}
        named = list(map(repr, cells))
        for at, cell in enumerate(cells[:MOST_NAMED]):
            for like in difflib.get_close_matches(EXTENSION.sub("", cell).casefold(), folded, 1):
                named[at] += f" (perhaps {folded[like]!r})"
        return f"{len(cells)} row(s) name no shape: {listed(named, MOST_NAMED)}." if cells else ""

    def labelled_twice(self, join: Join, row: int, first: str, second: str) -> InputError:
        remedy = "Remove one of the rows."
        if (match := join.matches[row]) and match.is_shared:
            remedy = f"Several images have that name. {self.on_paths(match.places)}"
        return InputError(
            f"{self.path}: {join.key.cells[row]!r} is labelled both {first!r} and {second!r}. "
            f"{remedy}"
        )

    def on_paths(self, places: frozenset[int]) -> str:
        path = self.lookup.origins[min(places)].image_path
        return f"To tell them apart, give each its path, such as {path!r}."

    def doubts(self, join: Join, is_chosen: bool) -> list[str]:
        notes = []
        is_digits = join.target is Target.TRIMMED and all(map(str.isdecimal, join.cells))
        # A rule may have preferred a column that only counts the rows, whatever its header says.
        is_count = not is_chosen and counts_up(list(join.key.cells[1:]))
        is_count = is_count and any(
            not rival.has_repeats and join.first_dispute(rival) is not None for rival in self.joins
        )
        if (is_digits or is_count or is_row_numbers(join.key)) and not is_chosen:
            notes.append(
                f"{self.path}: joined on the column {join.key}, which may be only row numbers or "
                f"another count. If it names the shapes, set labels.id to {join.key.setting!r}. If "
                "not, add a column of names."
            )
        if join.within and is_row_numbers(join.within[0]):
            notes.append(
                f"{self.path}: took the column {join.within[0]} for the shapes' ids within "
                f"{join.key}, but it may be only row numbers. Give the ids under the header 'id'."
            )
        for cell, match in zip(join.key.cells, join.matches, strict=True):
            if match and match.is_shared:
                notes.append(
                    f"{self.path}: several images are named {cell!r}, and its row holds for them "
                    f"all. {self.on_paths(match.places)}"
                )
                break
        return notes

    def account(self, join: Join, label: Column | None) -> str:
        def shown(column: Column) -> str:
            return str(column) if join.has_header else f"number {column.number}"

        within = [f", and its column {shown(c)} to their {join.within_by}" for c in join.within]
        rows = self.height - 1 if join.has_header else self.height
        ending = "No column is plainly the label."
        if label:
            ending = f"The labels are its column {shown(label)}."
        return (
            f"{self.path}: joined its column {shown(join.key)} to {join.target}{''.join(within)}; "
            f"{join.shapes} of {self.count} shapes and {len(join.cells)} of {rows} rows matched. "
            f"{ending}"
        )

    def labels_in_order(self, all_were_read: bool) -> Labels:
        cells = self.columns[0].cells if self.columns else ()
        uses = Counter(cells)
        # Among labels that repeat, the only one that does not, on the first line, is a header.
        stands_out = len(uses) > 1 and [k for k, n in uses.items() if n == 1] == [cells[0]]
        is_named = cells and (self.column("column", self.settings.column) or self.label_columns())
        has_header = is_named or stands_out
        rows = cells[1:] if has_header else cells
        if len(rows) != self.count or not all_were_read:
            under = f" under {cells[0]!r}" if has_header else ""
            raise InputError(
                f"{self.path}: {len(rows)} labels{under} "
                f"cannot be given in order to the {self.count} shapes read. Give a line for each, "
                "under the header 'label', or add a column of names."
            )
        return dict(enumerate(rows))
