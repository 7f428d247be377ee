"""`hourglass inspect`: what would be read, without computing."""

import json
import sys
from argparse import Namespace
from collections import Counter

from hourglass.commands.options import settings_from
from hourglass.compare.preparing import prepare, warnings_on
from hourglass.escaping import printable
from hourglass.readers.collection import read_collection
from hourglass.readers.factors import LABEL, Columns, chosen, columns_of, lookalikes
from hourglass.readers.notes import summed_up
from hourglass.settings import Settings
from hourglass.shapes.graphs import component_of_each_vertex

COLUMNS = ("name", "label", "vertices", "edges", "components", "file")
MOST_LEVELS = 30


def groups_in(own: Columns, sheet: Columns, settings: Settings) -> Columns:
    """Return the factors and the unit. Unless they are named, add any column that has groups."""
    factors, unit = chosen(own, sheet, settings)
    others = {} if settings["groups"]["factors"] else sheet
    repeating = {k: v for k, v in others.items() if 2 * len(set(v)) <= len(v) and v != own[LABEL]}
    return factors | repeating | unit


def counts_in_words(values: list[str | None]) -> str:
    counts = Counter(values)
    missing = [f"no value ({counts.pop(None)})"] if None in counts else []
    more = [f"and {len(counts) - MOST_LEVELS} more"] * (len(counts) > MOST_LEVELS)
    listed = [f"{level} ({count})" for level, count in counts.items()]
    return ", ".join(listed[:MOST_LEVELS] + more + missing)


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.input)
    collection = read_collection(arguments.input, settings)
    prepared = [prepare(shape, settings) for shape in collection.shapes]
    shapes = [item.shape for item in prepared]
    rows = [
        (
            shape.name,
            shape.label,
            len(shape.vertices),
            len(shape.edges),
            int(component_of_each_vertex(shape).max()) + 1,
            origin.relative.as_posix(),
        )
        for shape, origin in zip(shapes, collection.origins, strict=True)
    ]
    notes = summed_up(collection.notes) + warnings_on(prepared, settings) if rows else []
    own, sheet = columns_of(collection, [item.frame.size for item in prepared])
    groups = groups_in(own, sheet, settings) if rows else {}
    notes += lookalikes(groups)
    if len(counts := {row[4] for row in rows}) > 1 and not settings["extended"]:
        notes.append(
            f"the shapes have {min(counts)} to {max(counts)} components, so some distances will be "
            "infinite. Use --extended, or components=largest."
        )
    if arguments.json:
        listed = [dict(zip(COLUMNS, row, strict=True)) for row in rows]
        print(
            json.dumps(
                {
                    "groups": {k: Counter(v) for k, v in groups.items()},
                    "shapes": listed,
                    "warnings": notes,
                    "problems": collection.problems,
                },
                indent=1,
            )
        )
    elif rows:
        for name, values in groups.items():
            print(printable(f"{name}: {counts_in_words(values)}"))
        print(end="\n" * bool(groups))
        cells = [
            [printable("" if cell is None else str(cell)) for cell in row]
            for row in (COLUMNS, *rows)
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for line in cells:
            print("  ".join(map(str.ljust, line, widths)).rstrip())
        labels = {shape.label for shape in collection.shapes} - {None}
        print(f"{len(rows)} shape(s), {len(labels)} label(s).", flush=True)
        for note in notes + [
            f"skipped {p}" for p in collection.problems if settings["skip_invalid"]
        ]:
            print(f"warning: {printable(note)}", file=sys.stderr)
    collection.require_usable(settings)
