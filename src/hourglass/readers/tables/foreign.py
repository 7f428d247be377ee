"""Recognise text that looks like a table but is another format, and say how to convert it."""

import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile
from hourglass.readers.parsing import headers
from hourglass.readers.parsing.text import Text
from hourglass.readers.tables.decimals import is_number, to_numbers
from hourglass.readers.tables.header import Table
from hourglass.readers.tables.packed import Rows
from hourglass.readers.vector.annotators import refuse_known
from hourglass.settings.types import TableSettings

SAMPLE = 200  # lines
AS_TABLE = "with the columns id, x and y, in outline order, using write.csv"
MARKED = {
    r"<shapes type=|<(landmarks|curves)\.(pixel|scaled|control)": (
        "a StereoMorph file, which is not read. In R, load it with StereoMorph::readShapes and "
        f"save its curves {AS_TABLE}"
    ),
    r"\[(individuals|rawpoints)\]": (
        "a Morphologika file, which is not read. In R, load it with geomorph::read.morphologika "
        f"and save its points {AS_TABLE}"
    ),
}


def check_lines(text: Text) -> None:
    def has(pattern: str, lines: Iterable[str]) -> bool:
        return any(re.match(rf"\s*({pattern})", line, re.IGNORECASE) for line in lines)

    path = text.path
    lines = list(islice(text.lines(), SAMPLE))
    if "region_shape_attributes" in lines[0]:
        refuse_known(path, "".join(text.pieces()))
    for pattern, message in MARKED.items():
        if has(pattern, lines):
            raise InputError(f"{path}: {message}.")
    if has(r"LM\s*=", lines[:1]) and has(r"(LM|ID|IMAGE|SCALE)\s*=", islice(text.lines(), 1, None)):
        raise InputError(f"{path}: a TPS file, not a table. Give it the extension .tps.")


def check_rows(source: str, rows: Rows, delimiter: str, options: TableSettings) -> None:
    """Refuse neurons and YOLO labels, whose columns would pass for those of an outline."""
    data = [row.cells for row in islice((row for row in rows if not row.mark), SAMPLE)]
    headed = bool(data) and not any(map(is_number, data[0]))
    if not (data := data[headed:]) or min(map(len, data)) < 5:
        return
    numbers = [to_numbers([c.replace(",", ".") for c in row[:99]], ",", "point") for row in data]
    if is_swc(numbers):
        raise InputError(
            f"{source}: the columns are those of an SWC neuron, whose rows form a tree. Save it as "
            "text with the extension .swc, or set table.layout to long if it is an outline."
        )
    classes = [row[0] for row in data]
    fractions = np.concatenate([row[1:] for row in numbers])
    # A keypoint that is visible is marked with a 2.
    inside = ((np.abs(fractions - 0.5) < 0.52) | (fractions == 2)).all() and (fractions % 1).any()
    counted = options.x is not None and len(set(classes)) == len(classes)
    is_bare = delimiter == " " and not headed
    if is_bare and inside and all(map(str.isdigit, classes)) and not counted:
        remedy = (
            "Multiply each x by the image's width and each y by its height, then set "
            "table.layout to wide, table.label to 1 and y_axis to down"
            if max(map(len, data)) > 6 and not (fractions == 2).any()
            else "They give boxes or keypoints, so export outlines from a segmentation model"
        )
        raise InputError(
            f"{source}: YOLO labels, whose coordinates are fractions of an image of unknown size. "
            f"{remedy}."
        )


def is_swc(numbers: list[np.ndarray]) -> bool:
    if any(len(row) != 7 for row in numbers):
        return False
    links = np.array(numbers)[:, [0, 1, 6]]
    ids, _, parents = links.T
    distinct = len(set(ids)) == len(ids) and (links == links.round()).all()
    tree = 4 * len(set(parents[parents != ids]) & set(ids)) >= len(ids) > 1
    return bool(distinct and tree and parents.min() <= 0)


def check_not_objects(table: Table) -> None:
    """Refuse a table whose rows are whole objects, each with its centroid."""

    def columns(*kinds: re.Pattern[str]) -> list[list[str]]:
        places = [at for at, name in enumerate(table.names) if headers.says(name, *kinds)]
        return [[row.cell(at) for row in rows] for at in places]

    rows = table.body[:SAMPLE]
    # The points of an outline share their object's id, and any measure of it.
    keys = columns(headers.OBJECT) and columns(headers.OBJECT, headers.FILE)
    is_named = len(set(filter(all, zip(*keys, strict=True)))) == len(rows)
    is_measured = any(2 * len(set(cells) - {""}) > len(rows) for cells in columns(headers.MEASURE))
    if len(rows) > 1 and (is_named or is_measured):
        raise NotAShapeFile(
            f"{table.source}: has centroids or other measurements, with a row for each object. "
            "labels.sheet uses it as a sample sheet, and table.x as points."
        )
