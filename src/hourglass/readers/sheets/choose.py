"""Where a data set's labels come from: a sheet that is named or found, or a pattern."""

from dataclasses import astuple
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.one_file import Collection
from hourglass.readers.parsing.gc_pause import collector_paused
from hourglass.readers.sheets.lookup import Lookup
from hourglass.readers.sheets.sample_sheet import Labels, SampleSheet, from_pattern
from hourglass.settings.types import Settings


@collector_paused()
def find_labels(
    found: Collection, names: list[str], tables: dict[Path, str], settings: Settings
) -> Labels:
    """Return the labels that take precedence over a file's own and its subfolder.

    Each of the tables without coordinates is a sample sheet, a stray or a problem.
    """
    sheets, asked = [], settings.labels
    if not (tables or any(astuple(asked))):
        return {}
    lookup = Lookup(names, found.origins)
    for file, problem in tables.items():
        try:
            sheet = SampleSheet(file, settings, lookup)
        except InputError:
            sheet = None
        if sheet and sheet.describes_the_shapes():
            sheets.append(sheet)
        elif sheet and names and sheet.is_measurements():
            found.notes.append(
                f"{file}: left out, as it has centroids or other measurements, and no outlines."
            )
        elif sheet and names and sheet.is_prose():
            found.notes.append(f"{file}: left out, as it has no coordinates and names no shapes.")
        else:
            found.problems.append(problem)
    if not names or (found.problems and not settings.skip_invalid):
        return {}

    labels = from_pattern(asked.pattern, names) if asked.pattern else {}
    source = "labels.pattern" if asked.pattern else None
    if asked.sheet:
        path = Path(asked.sheet).expanduser()
        if not path.is_file():
            raise InputError(f"{path}: no such sample sheet. Check labels.sheet.")
        try:
            labels |= taken(SampleSheet(path, settings, lookup), found)
        except InputError as error:
            if not settings.reference:  # Of two sets, the sheet may well describe only one.
                raise
            found.notes.append(str(error))
        source = str(path)
    # Labels in order are never taken unasked: nothing would show that they are misaligned.
    elif len(sheets) == 1 and sheets[0].width > 1 and not source:
        try:
            labels, source = taken(sheets[0], found), str(sheets[0].path)
            found.notes.append(f"{sheets.pop().path}: took the labels from this sample sheet.")
        except InputError as error:
            if asked.column or asked.id:
                raise
            found.notes.append(str(error))
    elif asked.column or asked.id:
        found.notes.append("labels.column and labels.id did nothing: set labels.sheet too.")
    found.notes += [f"{s.path}: left out, as a sample sheet. labels.sheet uses it." for s in sheets]
    if (
        source
        and (labels or not any(found.rows))
        and (missing := [n for place, n in enumerate(names) if place not in labels])
    ):
        found.notes.append(
            f"{source}: no label for {len(missing)} shape(s), such as {missing[0]!r}."
        )
    return labels


def taken(sheet: SampleSheet, found: Collection) -> Labels:
    labels = sheet.labels(found)
    for place, row in enumerate(found.rows):
        row |= {name: column.get(place, "") for name, column in sheet.values.items()}
    return labels
