"""`hourglass inspect`: what would be read, without computing."""

import json
import sys
from argparse import Namespace

from hourglass.commands.options import settings_from
from hourglass.compare.preparing import prepare, warnings_on
from hourglass.escaping import printable
from hourglass.readers.collection import read_collection
from hourglass.shapes.graphs import component_of_each_vertex

COLUMNS = ("name", "label", "vertices", "edges", "components", "file")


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
    notes = collection.notes + warnings_on(prepared, settings) if rows else []
    if len(counts := {row[4] for row in rows}) > 1 and not settings["extended"]:
        notes.append(
            f"the shapes have {min(counts)} to {max(counts)} components, so some distances will be "
            "infinite. Use --extended, or components=largest."
        )
    if arguments.json:
        listed = [dict(zip(COLUMNS, row, strict=True)) for row in rows]
        print(
            json.dumps(
                {"shapes": listed, "warnings": notes, "problems": collection.problems}, indent=1
            )
        )
    elif rows:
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
