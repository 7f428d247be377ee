"""The TUDataset layout: many graphs in several files, with nodes numbered through them all."""

import re
from collections import defaultdict
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.formats import TU_EDGES, TU_GRAPHS, Reading, companions, located
from hourglass.readers.parsing.text import encoding_notes, read_lines
from hourglass.readers.records import DecimalMarks, Record, read_records
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import Complex


def read(path: Path, settings: Settings) -> Reading:
    prefix = path.name.removesuffix(TU_EDGES)
    indicator = path.with_name(prefix + TU_GRAPHS)
    owners = [r.whole(r.text, "the graph number") for r in read_records(indicator, settings)]
    members = defaultdict(list)
    for node, graph in enumerate(owners):
        members[graph].append(node)
    if not members or min(members) < 1:
        raise InputError(f"{indicator}: expected a graph number, from 1, for each node.")
    attributes = read_attributes(path.with_name(f"{prefix}_node_attributes.txt"), settings)
    if len(attributes) != len(owners):
        raise InputError(
            f"{attributes[0].path}: {len(attributes)} nodes, but {indicator.name} has "
            f"{len(owners)}. Give each node one line in both."
        )
    edges = read_edges(path, owners, settings)
    labels = read_labels(path, max(members), settings)
    reading = Reading([])
    marks = DecimalMarks()
    for graph, nodes in sorted(members.items()):
        try:
            with located(f"{path}, graph {graph}"):
                check_size(len(nodes))
            points = [marks.numbers(attributes[n], pair(attributes[n], "x and y")) for n in nodes]
        except InputError as error:
            reading.problems.append(str(error))
            continue
        local = {node: number for number, node in enumerate(nodes)}
        shape = Complex(points, [(local[a], local[b]) for a, b in sorted(edges[graph])])
        label = labels[graph - 1] if labels else None
        reading.drawings.append(
            Drawing(graph=shape, id=str(graph), label=label, place=f"graph {graph}")
        )
    if absent := max(members) - len(members):
        reading.notes.append(f"{indicator}: {absent} of the graph numbers have no nodes.")
    for file in companions(path):
        if "label" in file.name.removeprefix(prefix):
            reading.notes += encoding_notes(file, settings, labels)
    return reading


def fields_of(record: Record) -> list[str]:
    text = record.text.strip(",; \t")
    if '"' in text:
        return [
            quoted.strip() or bare for quoted, bare in re.findall(r'"([^"]*)"|([^,;\s]+)', text)
        ]
    # A bare comma comes last, because beside any other separator it is a decimal mark.
    for separator in (";", r",\s|\s,", r"\s+", ","):
        if len(fields := re.split(separator, text)) > 1:
            break
    return [field.strip() for field in fields]


def pair(record: Record, what: str) -> list[str]:
    if len(fields := fields_of(record)) != 2:
        raise record.error(f"expected {what}, but found {len(fields)} fields. Correct the line.")
    return fields


def read_attributes(path: Path, settings: Settings) -> list[Record]:
    records = list(read_records(path, settings)) if path.exists() else []
    if not any(len(fields_of(record)) == 2 for record in records):
        found = f"{len(fields_of(records[0]))} attributes a node" if records else "missing or empty"
        raise InputError(
            f"{path}: {found}, so the graphs have no 2D coordinates. "
            "Give each node exactly x and y in this file."
        )
    return records


def read_edges(
    path: Path, owners: list[int], settings: Settings
) -> dict[int, set[tuple[int, int]]]:
    """Return each graph's edges, once each. A bad one spoils the file: its graph is unknown."""
    edges = defaultdict(set)
    for record in read_records(path, settings):
        low, high = sorted(record.whole(field, "a node") for field in pair(record, "two nodes"))
        if low < 1 or high > len(owners):
            raise record.error(
                f"node {low if low < 1 else high} is out of range (1 to {len(owners)}). "
                "Correct the line."
            )
        if owners[low - 1] != owners[high - 1]:
            raise record.error(f"nodes {low} and {high} are in different graphs. Correct the line.")
        if low != high:
            edges[owners[low - 1]].add((low - 1, high - 1))
    if not edges:
        raise InputError(f"{path}: no edges in any graph. Copy or export the file again.")
    return edges


def read_labels(path: Path, count: int, settings: Settings) -> list[str]:
    prefix = path.name.removesuffix(TU_EDGES)
    file = path.with_name(f"{prefix}_graph_labels.txt")
    if not file.exists():
        return []
    labels = [line.strip() for line in read_lines(file, settings)]
    labels = [label for label in labels if label and not label.startswith("#")]
    if len(labels) != count:
        raise InputError(f"{file}: {len(labels)} labels for {count} graphs. Give one a line.")
    names: dict[str, str] = {}
    for readme in companions(path):
        if readme.name.lower().endswith("_label_readme.txt"):
            names = class_names(read_lines(readme, settings))
    return [names.get(label, label) for label in labels]


def class_names(lines: list[str]) -> dict[str, str]:
    """Return the map of class labels. The same readme may also map node and edge labels."""
    names = {}
    of_classes = True
    for line in lines:
        if entry := re.fullmatch(r"(-?\d+)\s+(.+)", line.strip()):
            if of_classes:
                names[entry[1]] = entry[2]
        elif heading := re.match(r"\s*(class|graph|node|edge) label", line, re.IGNORECASE):
            of_classes = heading[1].lower() in ("class", "graph")
    return names
