"""Where a data set's labels come from: a sheet that is named or found, or a pattern."""

import re
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

from hourglass.base.text import listed
from hourglass.errors import InputError
from hourglass.readers.archives import gunzipped, restored
from hourglass.readers.one_file import Collection
from hourglass.readers.parsing.gc_pause import collector_paused
from hourglass.readers.sheets.lookup import Lookup
from hourglass.readers.sheets.parse import read_tabs
from hourglass.readers.sheets.sample_sheet import Labels, SampleSheet
from hourglass.settings.types import Settings


class SheetFile:
    """Of a workbook's tabs, `sheets` has those that describe the shapes, or else the first."""

    def __init__(self, path: Path, settings: Settings, lookup: Lookup) -> None:
        self.path = path
        notes: list[str] = []
        with gunzipped(path) as unpacked:
            tabs = read_tabs(unpacked, settings, notes)
        self.notes = [restored(note, unpacked, path) for note in notes]
        self.has_tabs = len(tabs) > 1
        sheets = {}
        for title, rows in tabs.items():
            where = f"{path}, tab {title!r}" if self.has_tabs else str(path)
            sheets[title] = SampleSheet(where, rows, settings.labels, lookup)
        fitting = {t: s for t, s in sheets.items() if self.has_tabs and s.is_wanted()}
        self.sheets = fitting or dict([*sheets.items()][:1])
        self.first = next(iter(self.sheets.values()))

    def taken(self, collection: Collection) -> Labels:
        """Return the labels, and record in the collection all columns and how they were joined."""
        tabs = {t: sheet.joined(not collection.problems) for t, sheet in self.sheets.items()}
        title = max(tabs, key=lambda title: tabs[title].rank)
        joined = tabs[title]
        if others := [repr(other) for other in tabs if not tabs[other].agrees_with(joined)]:
            raise InputError(
                f"{self.path}: the tabs {listed([repr(title), *others])} describe the shapes, but "
                "disagree. Set labels.tab to the one to use, or put all rows on one tab."
            )
        if self.has_tabs:
            self.notes.append(f"{self.path}: took the tab {title!r}. labels.tab picks another.")
        collection.notes += self.notes + joined.notes
        collection.library_notes += joined.library_notes
        collection.joins.append(joined.account)
        for place, row in enumerate(collection.rows):
            row |= {name: column.get(place, "") for name, column in joined.values.items()}
        return joined.labels


@collector_paused()
def find_labels(
    collection: Collection, names: list[str], tables: dict[Path, str], settings: Settings
) -> Labels:
    """Return the labels that take precedence over a file's own and its subfolder."""
    asked, notes = settings.labels, collection.notes
    if not (tables or any(astuple(asked))):
        return {}
    lookup = Lookup(names, collection.origins)
    beside = sheets_among(tables, collection, settings, lookup)
    if not names or (collection.problems and not settings.skip_invalid):
        return {}

    labels = from_pattern(asked.pattern, names) if asked.pattern else {}
    source = "labels.pattern" if asked.pattern else None
    if asked.sheet:
        path = Path(asked.sheet).expanduser()
        if not path.is_file():
            raise InputError(f"{path}: no such sample sheet. Check labels.sheet.")
        try:
            for place, label in SheetFile(path, settings, lookup).taken(collection).items():
                labels[place] = label or labels.get(place, "")
        except InputError as error:
            if not settings.reference:  # Of two sets, the sheet may well describe only one.
                raise
            notes.append(str(error))
        source = str(path)
    # Labels in order are never taken unasked: nothing would show that they are misaligned.
    elif len(beside) == 1 and beside[0].first.width > 1 and not source:
        try:
            labels, source = beside[0].taken(collection), str(beside[0].path)
            notes.append(f"{beside.pop().path}: took the labels from this sample sheet.")
        except InputError as error:
            if asked.column or asked.id:
                raise
            notes.append(str(error))
    elif asked.column or asked.id or asked.tab:
        notes.append("labels.column, labels.id and labels.tab did nothing: set labels.sheet too.")
    notes += [f"{s.path}: left out, as a sample sheet. labels.sheet uses it." for s in beside]
    missing = [place for place in range(len(names)) if not labels.get(place)]
    if source and missing and (labels or not any(collection.rows)):
        note = f"{source}: no label for {len(missing)} shape(s), such as {names[missing[0]]!r}."
        without_row = (collection.shapes[place] for place in missing if place not in labels)
        if own := [shape.label for shape in without_row if shape.label]:
            note += (
                f" {len(own)} keep that of their file or folder, such as {own[0]!r}. A row with "
                "an empty label makes a shape an unknown."
            )
        notes.append(note)
    return labels


def sheets_among(
    tables: dict[Path, str], collection: Collection, settings: Settings, lookup: Lookup
) -> list[SheetFile]:
    """Each table without coordinates is a sample sheet, a stray, or the problem that it maps to."""
    sheets = []
    for path, problem in tables.items():
        try:
            file = SheetFile(path, settings, lookup)
        except InputError:
            collection.problems.append(problem)
            continue
        if not file.first.is_all_numbers() and file.first.describes_the_shapes():
            sheets.append(file)
        elif lookup.names and file.first.is_measurements():
            why = "centroids or other measurements, and no outlines"
            collection.notes.append(f"{path}: left out, as it has {why}.")
        elif lookup.names and file.first.is_prose():
            why = "no coordinates and names no shapes"
            collection.notes.append(f"{path}: left out, as it has {why}.")
        else:
            collection.problems.append(problem)
    return sheets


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
