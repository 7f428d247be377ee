"""Neuron reconstructions, in 3D or projected to a coordinate plane."""

import re
from itertools import takewhile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.frames import Axes
from hourglass.readers.parsing.text import open_text
from hourglass.readers.records import NUMBER, DecimalMarks, Record, read_records
from hourglass.readers.units import common_unit
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Complex, Indices, replace
from hourglass.shapes.graphs import component_of_each_vertex, distinct_edges, restricted
from hourglass.shapes.topology import first_alike

COLUMNS = "id, type, x, y, z, radius and parent"
NUMERIC = re.compile(r"[-+\d.,]+(?:[eE][-+]?\d+)?")
TYPES = {"soma": [1], "axon": [2], "dendrite": [3, 4], "basal": [3], "apical": [4]}
# Such as `units: nm`, `"units": "8 nanometer"` or `"units": ["4 nm", "4 nm", "40 nm"]`.
UNITS = re.compile(r"""(?i)(?:^#\s*|")units?"?\s*[:=]\s*(?:in )?(\[".*?]|".*?"|.+)""")


def read(path: Path, settings: Settings) -> Reading:
    marks = DecimalMarks()
    index: dict[int, int] = {}
    points: list[list[float]] = []
    parents = []
    types = []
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
        types.append(record.whole(fields[1], "the type") if settings.swc.types else 0)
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
    reading = Reading([])
    axes = stated_axes(path, settings, reading)
    tree = Complex(np.array(points), edges)
    twin = joints(tree, np.setdiff1d(range(len(points)), [child for _, child in edges]))
    is_kept = twin == np.arange(len(points))
    tree = replace(tree, vertices=axes(tree.vertices))
    if not is_kept.all():
        tree = replace(tree, edges=distinct_edges(twin[tree.edges]))
    if settings.swc.types:
        is_kept = spanning(tree, twin[are_chosen(path, types, settings.swc.types)])
    tree = tree if is_kept.all() else restricted(tree, is_kept)
    nodes = tree.vertices
    if settings.dimensions != 3:
        tree = replace(tree, vertices=nodes[:, list(map("xyz".index, settings.swc.plane))])
    reading.drawings.append(Drawing(graph=tree))
    # Whoever chose a plane, or two dimensions, knows of the projection.
    if settings.dimensions == "auto" and settings.swc.plane == "xy" and np.ptp(nodes[:, 2]):
        reading.notes.append(
            f"{path}: the neuron was flattened onto the xy plane. Pass --dimensions 3 "
            "(dimensions=3) to keep its depth, or --dimensions 2 to keep it flat without this note."
        )
    return reading


def stated_axes(path: Path, settings: Settings, reading: Reading) -> Axes:
    """Follow the unit and the offset in the comments at the top, and set the reading's scale."""
    sides, offset = np.ones(3), np.zeros(3)
    lines = map(str.strip, open_text(path, settings).lines())
    for number, line in enumerate(takewhile(lambda line: line[:1] in "#", lines), 1):
        record = Record(path, number, line)
        if moved := re.fullmatch(r"#\s*OFFSET\s+(\S+)\s+(\S+)\s+(\S+)", line):
            offset = np.array([record.number(part, "the offset") for part in moved.groups()])
        elif stated := UNITS.search(line):
            counts = [float(count) for count in NUMBER.findall(stated[1])] or [1.0]
            units = re.findall(r"[^\W\d]+", re.sub(r"\bx\b", "", NUMBER.sub(" ", stated[1])))
            if not {len(counts), len(units)} <= {1, 3}:
                units = [stated[1]]
            factors, unit = common_unit(path, units, reading.notes)
            if unit == "µm":
                sides = np.ones(3) * counts * factors
                reading.scale = (1.0, unit)
    return Axes.along(sides, offset * sides)


def joints(forest: Complex, roots: Indices) -> Indices:
    """Return the node that stands for each. Trees are one where a root lies on another's node."""
    if len(roots) < 2:
        return np.arange(len(forest.vertices))
    place = first_alike(forest.vertices)
    tree = component_of_each_vertex(forest)
    is_joint = np.isin(place, place[roots]) & np.isin(place, place[tree != tree[place]])
    return np.where(is_joint, place, np.arange(len(place)))


def are_chosen(path: Path, types: list[int], asked: list[str] | str) -> NDArray[np.bool_]:
    wanted = []
    for word in re.findall(r"[^\s,]+", asked if isinstance(asked, str) else " ".join(asked)):
        named = TYPES.get(word.lower().removesuffix("s"))
        if not (named or word.isdecimal()):
            raise InputError(f"setting 'swc.types': {word!r} is no number, nor {', '.join(TYPES)}.")
        wanted += named or [int(word)]
    if not (is_chosen := np.isin(types, wanted)).any():
        raise InputError(
            f"{path}: has only nodes of the types {sorted(set(types))}. Change swc.types, or pass "
            "--skip-invalid to leave it out."
        )
    return is_chosen


def spanning(tree: Complex, chosen: Indices) -> NDArray[np.bool_]:
    """Mark these nodes and those between them, so that dendrites still meet at the soma."""
    import networkx  # Slow to import.

    graph = networkx.empty_graph(len(tree.vertices))
    graph.add_edges_from(tree.edges.tolist())
    spare = set(graph) - set(chosen.tolist())
    ends = set(spare)
    while ends:
        if graph.degree[end := ends.pop()] < 2:
            ends |= spare.intersection(graph[end]) - {end}
            graph.remove_node(end)
    return np.isin(range(len(tree.vertices)), list(graph))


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
