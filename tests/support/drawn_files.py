"""Small files in the vector, graph and mesh formats."""

import io
import json
import zipfile

from configured import changed
from roifile import ROI_TYPE, ImagejRoi

from hourglass.readers.formats import read_file
from hourglass.settings.load import reading_settings

DEFAULTS = reading_settings()


def read(path, content=None, **changes):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_file(path, changed(DEFAULTS, changes))


def contents(reading):
    return [
        (
            [[ring.tolist() for ring in area] for area in d.areas],
            [path.tolist() for path in d.paths],
            d.graph and [a.tolist() for a in (d.graph.vertices, d.graph.edges, d.graph.triangles)],
            d.id,
            d.label,
        )
        for d in reading.drawings
    ]


def svg(body, attributes=""):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {attributes}>\n{body}\n</svg>\n'


def graphml(body):
    keys = "".join(f'<key id="{k}" attr.name="{k}"/>\n' for k in ("x", "y", "geometry"))
    return f'<graphml>\n{keys}<graph edgedefault="directed">\n{body}</graph>\n</graphml>\n'


def node(name, x, y):
    return f'<node id="{name}"><data key="x">{x}</data><data key="y">{y}</data></node>\n'


def edge(source, target, line=""):
    data = f'<data key="geometry">LINESTRING ({line})</data>' if line else ""
    return f'<edge source="{source}" target="{target}">{data}</edge>\n'


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


def roi(points=((0.5, 1), (4, 1), (4, 3.25)), kind=ROI_TYPE.POLYGON):
    selection = ImagejRoi.frompoints(points, name="cell")
    selection.roitype = kind
    return selection.tobytes()


def zipped(entries):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in entries.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


TU = {
    "t_A.txt": "1, 2\n2, 1\n2, 3\n4, 5\n",
    "t_graph_indicator.txt": "1\n1\n1\n2\n2\n",
    "t_node_attributes.txt": "0.5, 0\n1, 0\n1, 2.5\n7, 7\n8, 9\n",
    "t_graph_labels.txt": "0\n1\n",
    "t_label_readme.txt": "Class labels:\n\t0\tNA\n\t1\té\nNode labels:\n\t0\tC\n",
}
TEXTS = {
    "a.svg": '<?xml version="1.0" encoding="UTF-8"?>\n<!-- café -->\n'
    + svg(
        '<style>.a{fill:none;stroke:red}</style>\n<g transform="rotate(30) scale(2 1)">\n'
        '<path id="p" d="M0 0h9v9H0z m2 2c0 3 1 3 2 2s1-1 1-2a2 1 5 00-3 0"/></g>\n'
        '<use href="#p" x="40"/><rect class="a" width="50%" height="4" rx="1"/>',
        'viewBox="0 0 90 90"',
    ),
    "a.geojson": collection(
        feature("Polygon", [[[0, 0], [4.5, 0], [0, 3], [0, 0]]], name="Côte", label="x"),
        feature("MultiLineString", [[[0, 0], [1, 2]]], name="007"),
    ).replace("], ", "],\n"),
    "a.graphml": graphml(
        "<!-- café -->" + node("a", 0, 0) + node("b", 2.5, 0) + edge("a", "b", "0 0, 1 1, 2.5 0")
    ),
    "a.swc": "# café\n1 1 0.5 0 7 1 -1\n2 3 1.5 2 8 1 1\n3 3 4 5.25 9 1 2\n4 3 6 6 6 1 -1\n",
    "a.obj": "# café\nv 0 0 1\nv 2.5 0 1\nv 2 2 1\nv 0 2 1\nv 5 5 1\nf 1/1/1 2//1 3 -2\nl 3 5\n",
    "a.off": "OFF\n# café\n4 1 0\n0 0 1\n2.5 0 1\n2 2 1\n0 2 1\n4 0 1 2 3\n",
    **TU,
}


def write_all(folder, files):
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
