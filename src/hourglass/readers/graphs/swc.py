"""Neuron reconstructions, in 3D or projected to a coordinate plane."""

import re
from pathlib import Path

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.records import DecimalMarks, Record, read_records
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Complex

COLUMNS = "id, type, x, y, z, radius and parent"
NUMERIC = re.compile(r"[-+\d.,]+(?:[eE][-+]?\d+)?")


def read(path: Path, settings: Settings) -> Reading:
    marks = DecimalMarks()
    index: dict[int, int] = {}
    points: list[list[float]] = []
    parents = []
    width = 0
    for record in read_records(path, settings, vertex=r'"?[-+.\deE]+[\s,;"]'):
        fields = fields_of(record)
        if not points and is_heading(record, fields):
            continue
        width = width or max(len(fields), 7)
        if len(fields) != width:
            raise record.error(f"{len(fields)} fields, not {width}. Give each node {COLUMNS}.")
        node = record.whole(fields[0], "the id")
        if node in index:
            raise record.error(f"a second node has the id {node}. Give each node its own.")
        index[node] = len(points)
        points.append(marks.numbers(record, fields[2:5]))
        parents.append((record, record.whole(fields[6], "the parent")))
    if not points:
        raise InputError(f"{path}: no nodes. An SWC file has lines of {COLUMNS}.")
    edges = []
    for child, (record, parent) in enumerate(parents):
        # Some programs mark a root with 0 or with its own id.
        if parent < 0 or (parent == 0 and 0 not in index) or index.get(parent) == child:
            continue
        if parent not in index:
            raise record.error(f"the parent {parent} is not a node. Add it, or use -1 for a root.")
        edges.append((index[parent], child))
    nodes = np.array(points)
    if settings.dimensions == 3:
        return Reading([Drawing(graph=Complex(nodes, edges))])
    axes = ["xyz".index(axis) for axis in settings.swc.plane]
    reading = Reading([Drawing(graph=Complex(nodes[:, axes], edges))])
    # Whoever chose a plane, or two dimensions, knows of the projection.
    if settings.dimensions == "auto" and settings.swc.plane == "xy" and np.ptp(nodes[:, 2]):
        reading.notes.append(
            f"{path}: the neuron was flattened onto the xy plane. Pass --dimensions 3 "
            "(dimensions=3) to keep its depth, or --dimensions 2 to keep it flat without this note."
        )
    return reading


def fields_of(record: Record) -> list[str]:
    text = record.text.replace('"', "").rstrip(",; \t")
    if ";" in text:
        return [field.strip() for field in text.split(";")]
    fields = text.split()
    if len(fields) < 7 or fields[0].endswith(",") or "," in fields:
        return re.split(r"\s*,\s*|\s+", text)
    return fields


def is_heading(record: Record, fields: list[str]) -> bool:
    """Tell whether the line is a title or the column names, which must be in the usual order."""
    if any(map(NUMERIC.fullmatch, (fields[0], *fields[5:7]))):
        return False
    names = [field.lower() for field in fields]
    if {"x", "y", "z"} <= set(names) and names[2:5] != ["x", "y", "z"]:
        raise record.error(f"the columns are in another order. Put them as {COLUMNS}.")
    return sum(bool(NUMERIC.fullmatch(field)) for field in fields) < 3
