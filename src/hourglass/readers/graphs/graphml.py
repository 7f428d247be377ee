"""GraphML networks whose nodes have coordinates.

The graph is built here because networkx's reader expands entities, merges nodes that share an id,
skips nested graphs and does not apply defaults.
"""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import networkx

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.lonlat import LONGITUDE, coordinates_in
from hourglass.readers.parsing.safe_xml import place_of, read_xml
from hourglass.settings.types import Settings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.networks import complex_of


def read(path: Path, settings: Settings) -> Reading:
    # Parsing takes a hundred times as long as counting tags.
    if len(re.findall(rb"<graph[\s>]", data := path.read_bytes())) == 1:
        with located(path):
            check_size(data.count(b"<node "))
    del data
    root = read_xml(path, settings, "graphml")
    graphs = root.findall("graph")
    if not graphs:
        raise InputError(f"{path}: no <graph> element. Export the network again.")
    reading = Reading([])
    # OSMnx gives the reference system as data of the graph.
    reading.coordinates = coordinates_in([data.text for data in graphs[0].findall("data")])
    names = [key.get("attr.name", key.get("id", "")).lower() for key in root.findall("key")]
    x_names = [settings.graphml.x] if settings.graphml.x else ["x"] if "x" in names else names
    if any(map(LONGITUDE.fullmatch, x_names)):
        reading.coordinates = "degrees"
    for number, element in enumerate(graphs, 1):
        try:
            drawing = drawing_from(element, root.findall("key"), path, settings)
        except InputError as error:
            if len(graphs) == 1:
                raise
            reading.problems.append(str(error))
            continue
        # A lone graph is nearly always called G, so its file names it better.
        if len(graphs) > 1:
            drawing.id, drawing.place = element.get("id") or str(number), place_of(element)
        reading.drawings.append(drawing)
    return reading


def drawing_from(element: Element, keys: list[Element], path: Path, settings: Settings) -> Drawing:
    names = {key.get("id", ""): key.get("attr.name", key.get("id", "")) for key in keys}
    defaults = {
        kind: {
            names[key.get("id", "")]: default
            for key in keys
            if key.get("for", "all") in (kind, "all") and (default := key.findtext("default"))
        }
        for kind in ("node", "edge")
    }

    def attributes(item: Element) -> dict[str, str]:
        given = {}
        for data in item.findall("data"):
            if (key := data.get("key", "")) not in names:
                raise fault(data, f"the key {key!r} is not declared. Add its <key> element.")
            given[names[key]] = data.text or ""
        return defaults[item.tag] | given

    def fault(item: Element, message: str) -> InputError:
        return InputError(f"{path}, {place_of(item)}: {message}")

    if (hyperedge := element.find(".//hyperedge")) is not None:
        raise fault(hyperedge, "a hyperedge has no drawing. Replace it with ordinary edges.")
    graph = networkx.MultiGraph()
    for node in element.iter("node"):
        if node.get("id") is None or node.get("id") in graph:
            raise fault(node, "the node's id is missing or repeated. Give each node its own.")
        graph.add_nodes_from([(node.get("id"), attributes(node))])
    for edge in element.iter("edge"):
        ends = edge.get("source"), edge.get("target")
        for end in ends:
            if end not in graph:
                raise fault(edge, f"the edge ends at {end!r}, which is not a node. Correct it.")
        graph.add_edge(*ends, geometry=attributes(edge).get("geometry"))
    with located(f"{path}, {place_of(element)}"):
        check_size(len(graph))
        return Drawing(graph=complex_of(graph, settings.graphml.x, settings.graphml.y))
