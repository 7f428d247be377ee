"""Labels from a sample sheet or from a pattern on the name."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product, zip_longest
from pathlib import Path, PureWindowsPath

from hourglass.errors import InputError
from hourglass.readers.archives import gunzipped, restored
from hourglass.readers.formats import is_readable
from hourglass.readers.names import Origin
from hourglass.readers.sheet import read_sheet, sheet_notes
from hourglass.readers.tables.columns import LABEL
from hourglass.readers.tables.decimals import is_number
from hourglass.settings import Settings

Labels = dict[int, str]  # by the shape's place
# A column of days or replicates may hold the same small numbers as ids, so its name must say so.
ID_WITHIN_FILE = re.compile(r"(cell|object|roi|shape|mask)?[ _.-]?(id|number|label)?", re.I)


def from_pattern(pattern: str, names: Sequence[str]) -> Labels:
    """Return the group named `label`, or else the first group, or else the whole match."""
    try:
        expression = re.compile(pattern)
    except re.error as error:
        raise InputError(
            f"setting 'labels.pattern' is not a regular expression: {error}."
        ) from None
    group = expression.groupindex.get("label", min(expression.groups, 1))
    matches = enumerate(map(expression.search, names))
    return {place: match[group] for place, match in matches if match and match[group]}


def composed(text: str) -> str:
    """macOS may spell a file's é with two characters where a sheet has one."""
    return unicodedata.normalize("NFC", text)


class SampleSheet:
    """A table with a column that names the shapes, or one column with a label for each in order."""

    def __init__(
        self, path: Path, settings: Settings, names: Sequence[str], origins: Sequence[Origin]
    ) -> None:
        self.path, self.settings, self.count = path, settings["labels"], len(names)
        with gunzipped(path) as unpacked:
            rows = read_sheet(unpacked, settings)
            self.notes = [
                restored(n, unpacked, path) for n in sheet_notes(unpacked, settings, rows)
            ]
        columns = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
        self.width, self.rows = len(columns), [list(row) for row in zip(*columns, strict=True)]
        self.exact = {name: place for place, name in enumerate(names)}
        self.aliases: dict[str, set[int]] = defaultdict(set)
        for place, origin in enumerate(origins):
            for alias in {
                origin.id,
                *origin.spellings(),
                origin.file.name if origin.alone else None,
            }:
                if alias:
                    self.aliases[composed(alias)].add(place)
        # A file of many shapes, or the photograph that they were traced on, stands for them all.
        self.origins, groups = origins, defaultdict[tuple[str, ...], set[int]](set)
        for place, origin in enumerate(origins):
            groups[*origin._replace(alone=True).spellings(), origin.file.name].add(place)
            if origin.image:
                groups[origin.image, Path(origin.image).stem].add(place)
        self.files: dict[str, set[frozenset[int]]] = defaultdict(set)
        for aliases, places in groups.items():
            for alias in aliases:
                self.files[composed(alias)].add(frozenset(places))
        self.values: dict[str, Labels] = {}  # every column, once `labels` has read them

    def shapes_named(self, cell: str) -> set[int]:
        if cell in self.exact:
            return {self.exact[cell]}
        cell = composed(cell)
        found = self.aliases.get(cell) or self.aliases.get(PureWindowsPath(cell).name, set())
        if len(found) == 1:
            return found
        path = PureWindowsPath(cell)
        # The sheet may name the photograph that a mask was made from.
        spellings = [path.as_posix(), path.name, *[path.stem] * is_readable(Path(path.name))]
        files = next((self.files[s] for s in spellings if s in self.files), set())
        return set(*files) if len(files) == 1 else set()

    def matches(self, column: int) -> int:
        cells = {row[column] for row in self.rows}
        return len({place for cell in cells for place in self.shapes_named(cell)})

    def precision(self, column: int) -> tuple[int, int]:
        """Of columns that name as many shapes, prefer the one that tells most of them apart."""
        cells = {row[column] for row in self.rows}
        return self.matches(column), sum(bool(self.shapes_named(cell)) for cell in cells)

    def shapes_of_rows(self, key: int) -> list[set[int]]:
        """Where a file has several rows, another column may give each the id of one shape."""
        found = [self.shapes_named(row[key]) for row in self.rows]
        rows_for = Counter(min(places) for places in found if len(places) > 1)
        if max(rows_for.values(), default=1) == 1:
            return found
        files = [min(places, default=-1) for places in found]
        by_id = {
            (f, self.origins[p].id): p
            for f, places in dict(zip(files, found, strict=True)).items()
            for p in places
        }
        narrowed = (
            [by_id.get((file, row[c])) for file, row in zip(files, self.rows, strict=True)]
            for c, name in enumerate(self.rows[0])
            if ID_WITHIN_FILE.fullmatch(name)
        )
        best = max(narrowed, key=lambda places: len(set(places)), default=[])
        if 2 * len(set(best) - {None}) <= min(rows_for.total(), self.matches(key)):
            return found
        return [set() if place is None else {place} for place in best]

    def describes_the_shapes(self) -> bool:
        """Tell a sample sheet from a point table whose columns have unknown names."""
        if not self.rows or not self.count:
            return False
        if (
            all(is_number(cell) for row in self.rows[1:] for cell in row)
            and not self.label_columns()
        ):
            return False
        if self.width == 1 and len(self.rows) - self.count in (0, 1) and self.count > 2:
            return True
        return 2 * max(map(self.matches, range(self.width))) >= min(self.count, len(self.rows))

    def is_prose(self) -> bool:
        """Tell a table of words from a point table that is damaged or has unknown names."""
        columns = list(zip(*self.rows[1:], strict=True))
        numeric = [2 * sum(map(is_number, column)) >= len(column) for column in columns]
        wordy = [2 * sum(cell[:1].isalpha() for cell in column) > len(column) for column in columns]
        return sum(numeric) < 2 and any(wordy)

    def label_columns(self) -> list[int]:
        return [c for c, name in enumerate(self.rows[0]) if LABEL.fullmatch(name)]

    def column(self, setting: str) -> int | None:
        if (name := self.settings[setting]) is None:
            return None
        header = [cell.casefold() for cell in self.rows[0]]
        if name.casefold() not in header:
            raise InputError(
                f"{self.path}: no column {name!r} for labels.{setting}, "
                f"only {', '.join(self.rows[0])}."
            )
        return header.index(name.casefold())

    def labels(self, all_were_read: bool, notes: list[str]) -> Labels:
        notes += self.notes
        if self.width <= 1:
            return self.labels_in_order(all_were_read)
        key, label = self.column("id"), self.column("column")
        others = [c for c in range(self.width) if c != label]
        key = max(others, key=self.precision) if key is None else key
        if not self.matches(key):
            raise InputError(
                f"{self.path}: no column names the shapes, such as {next(iter(self.exact))!r}. "
                "Add one, or choose it with labels.id."
            )
        if label is None:
            candidates = [
                c for c in (others if self.width == 2 else self.label_columns()) if c != key
            ]
            label = candidates[0] if len(candidates) == 1 else None
        shapes = self.shapes_of_rows(key)
        columns: list[Labels] = [{} for _ in range(self.width)]
        unsure: dict[int, set[int]] = defaultdict(set)
        for row, places in zip(self.rows, shapes, strict=True):
            for (c, cell), place in product(enumerate(map(composed, row)), places):
                if cell and columns[c].setdefault(place, cell) != cell:
                    if c == label:
                        raise InputError(
                            f"{self.path}: {row[key]!r} is labelled both {columns[c][place]!r} and "
                            f"{cell!r}. Remove one of the rows."
                        )
                    unsure[c].add(place)
        for c, name in enumerate([""] * self.width if shapes[0] else self.rows[0]):
            name = name or f"column {c + 1}"
            name = f"{name} (column {c + 1})" if name in self.values else name
            self.values[name] = {p: cell for p, cell in columns[c].items() if p not in unsure[c]}
            if unsure[c] and c != key:
                notes.append(
                    f"{self.path}: {len(unsure[c])} shape(s) have rows that disagree on {name!r}, "
                    "so they get no value for it."
                )
        if label is None:
            notes.append(
                f"{self.path}: no one of {', '.join(self.rows[0])} is plainly the label. "
                "Name the columns to test with --factors, or the label with labels.column."
            )
        return {} if label is None else columns[label]

    def labels_in_order(self, all_were_read: bool) -> Labels:
        uses = Counter(row[0] for row in self.rows)
        # Among labels that repeat, the only one that does not, on the first line, is a header.
        stands_out = len(uses) > 1 and [k for k, n in uses.items() if n == 1] == self.rows[0]
        has_header = self.rows and (
            self.column("column") is not None or self.label_columns() or stands_out
        )
        rows = self.rows[1:] if has_header else self.rows
        if len(rows) != self.count or not all_were_read:
            under = f" under {self.rows[0][0]!r}" if has_header else ""
            raise InputError(
                f"{self.path}: {len(rows)} labels{under} "
                f"cannot be given in order to the {self.count} shapes read. Give a line for each, "
                "under the header 'label', or add a column of names."
            )
        return {place: row[0] for place, row in enumerate(rows)}
