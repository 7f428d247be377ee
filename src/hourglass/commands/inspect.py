"""`hourglass inspect`: what would be read, without computing."""

import json
import sys
from argparse import Namespace
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from hourglass.analysis.columns import LABEL, Columns, Texts
from hourglass.analysis.factors import doubts, groupings, lookalikes
from hourglass.analysis.question import Question, question_of
from hourglass.analysis.units import unit_warnings
from hourglass.base.text import listed, printable
from hourglass.commands.options import settings_from
from hourglass.compare.comparison import Comparison
from hourglass.prepare.choice import preparer_class
from hourglass.readers.collection import read_collection
from hourglass.readers.notes import summed_up
from hourglass.readers.one_file import Collection
from hourglass.settings.types import Settings
from hourglass.shapes.complex import dimensions_of
from hourglass.shapes.graphs import component_of_each_vertex

MOST_LEVELS = 30
MOST_FILES = 10


class Row(NamedTuple):
    name: str
    label: str | None
    vertices: int
    edges: int
    components: int
    file: str


@dataclass
class Inspection:
    rows: list[Row] = field(default_factory=list)
    groups: dict[str, Texts] = field(default_factory=dict)  # of the shapes that are not excluded
    trends: list[str] = field(default_factory=list)
    excluded: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    where: str = ""  # such as " in 3D"


def unasked_groups(question: Question) -> dict[str, Texts]:
    """Return the sheet's columns that have groups, and could be made factors."""
    columns = question.columns
    return {
        name: cells
        for name, cells in columns.sheet.items()
        if 2 * len(set(cells)) <= len(cells)
        and cells != columns.own[LABEL]
        and name not in (*question.factors, *question.unit_columns)
    }


def inspected(collection: Collection, settings: Settings) -> Inspection:
    dimensions = collection.shapes[0].dimensions
    phrases = Comparison.of(settings, dimensions).directions.phrases  # Refuses what a run would.
    preparer = preparer_class(dimensions)(settings)
    prepared = preparer.prepare(collection.shapes)
    rows = [
        Row(
            item.shape.name,
            item.shape.label,
            len(item.shape.vertices),
            len(item.shape.edges),
            int(component_of_each_vertex(item.shape).max()) + 1,
            origin.relative.as_posix(),
        )
        for item, origin in zip(prepared, collection.origins, strict=True)
    ]
    columns = Columns.of(collection, [item.frame.size for item in prepared])
    question = question_of([row.name for row in rows], 0, columns, settings)
    unasked = {} if settings.groups.factors else unasked_groups(question)
    groups = groupings(question) | unasked
    trends = [name for name in question.factors if name not in groups]
    if question.unit:
        groups[question.unit] = [
            ":".join(unit) if unit else None for unit in question.units() or []
        ]

    warnings = summed_up(collection.notes) + preparer.warnings_about(prepared)
    warnings += doubts(question) + lookalikes(unasked)
    counts = {rows[i].components for i in question.kept}
    if len(counts) > 1 and not settings.extended:
        warnings.append(
            f"the shapes have {min(counts)} to {max(counts)} components, so some distances will be "
            f"infinite. Use {phrases.remedies}."
        )
    warnings += unit_warnings(question)
    return Inspection(
        rows,
        groups={name: [cells[i] for i in question.kept] for name, cells in groups.items()},
        trends=trends,
        excluded=[rows[i].name for i in question.excluded],
        warnings=warnings,
        where=phrases.where,
    )


def counts_in_words(values: Texts) -> str:
    counts = Counter(values)
    missing = counts.pop(None, 0)
    words = [f"{level} ({count})" for level, count in counts.items()][:MOST_LEVELS]
    if len(counts) > MOST_LEVELS:
        words.append(f"and {len(counts) - MOST_LEVELS} more")
    if missing:
        words.append(f"no value ({missing})")
    return ", ".join(words)


def count_files(collection: Collection) -> int:
    return len({origin.file for origin in collection.origins})


def print_json(inspection: Inspection, collection: Collection) -> None:
    content = {
        "joins": collection.joins,
        "groups": {name: Counter(values) for name, values in inspection.groups.items()},
        "trends": inspection.trends,
        "excluded": inspection.excluded,
        "shapes": [
            row._asdict() | {"object_id": o.object_id, "centroid": o.spot and o.spot.centroid}
            for row, o in zip(inspection.rows, collection.origins, strict=True)
        ],
        "dimensions": dimensions_of(collection.shapes),
        "files": count_files(collection),
        "left_out": Counter(collection.left_out),
        "unused_files": collection.unused,
        "warnings": inspection.warnings,
        "problems": collection.problems,
    }
    print(json.dumps(content, indent=1))


def print_text(inspection: Inspection, collection: Collection, skipped: list[str]) -> None:
    heading = [f"{name}: {counts_in_words(values)}" for name, values in inspection.groups.items()]
    heading += [f"{name}: a trend in its numbers" for name in inspection.trends]
    if inspection.excluded:
        heading.append(f"Left out of the analysis: {listed(inspection.excluded, MOST_LEVELS)}.")
    heading += collection.joins
    if heading:
        print(*map(printable, heading), "", sep="\n")
    cells = [
        [printable("" if cell is None else str(cell)) for cell in row]
        for row in (Row._fields, *inspection.rows)
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
    labels = {row.label for row in inspection.rows} - {None}
    files = count_files(collection)
    shapes = f"{len(inspection.rows)} shape(s){inspection.where}"
    print(f"{shapes}, {len(labels)} label(s), from {files} file(s).")
    left_out = [f"{count} {what}" for what, count in Counter(collection.left_out).items()]
    if left_out:
        print(printable(f"Left out: {listed(left_out, MOST_FILES)}."))
    if unused := collection.unused:
        print(printable(f"No shapes from {len(unused)} file(s): {listed(unused, MOST_FILES)}."))
    sys.stdout.flush()
    for note in inspection.warnings + [f"skipped {problem}" for problem in skipped]:
        print(f"warning: {printable(note)}", file=sys.stderr)


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.input)
    collection = read_collection(arguments.input, settings)
    inspection = inspected(collection, settings) if collection.shapes else Inspection()
    if arguments.json:
        print_json(inspection, collection)
    elif inspection.rows:
        print_text(inspection, collection, collection.problems if settings.skip_invalid else [])
    collection.require_usable(settings)
