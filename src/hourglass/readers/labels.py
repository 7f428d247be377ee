"""Labels from a sample sheet or from a pattern on the name."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path, PureWindowsPath

from hourglass.errors import InputError
from hourglass.readers.names import Origin
from hourglass.readers.sheet import read_sheet, sheet_notes
from hourglass.readers.tables.columns import LABEL
from hourglass.readers.tables.decimals import is_number
from hourglass.settings import Settings

Labels = dict[int, str]  # by the shape's place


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
        rows = read_sheet(path, settings)
        self.notes = sheet_notes(path, settings, rows)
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

    def shapes_named(self, cell: str) -> set[int]:
        if cell in self.exact:
            return {self.exact[cell]}
        cell = composed(cell)
        found = self.aliases.get(cell) or self.aliases.get(PureWindowsPath(cell).name, set())
        return found if len(found) == 1 else set()

    def matches(self, column: int) -> int:
        return len({place for row in self.rows for place in self.shapes_named(row[column])})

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
        key = max(others, key=self.matches) if key is None else key
        if not self.matches(key):
            raise InputError(
                f"{self.path}: no column names the shapes, such as {next(iter(self.exact))!r}. "
                "Add one, or choose it with labels.id."
            )
        if label is None:
            candidates = [
                c for c in (others if self.width == 2 else self.label_columns()) if c != key
            ]
            if len(candidates) != 1:
                raise InputError(
                    f"{self.path}: cannot tell which of {', '.join(self.rows[0])} holds the "
                    "labels. Choose one with labels.column."
                )
            label = candidates[0]
        found: Labels = {}
        for row in self.rows:
            for place in self.shapes_named(row[key]) if row[label] else ():
                if found.setdefault(place, row[label]) != row[label]:
                    raise InputError(
                        f"{self.path}: {row[key]!r} is labelled both {found[place]!r} and "
                        f"{row[label]!r}. Remove one of the rows."
                    )
        return found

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
