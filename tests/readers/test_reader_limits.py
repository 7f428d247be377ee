import json

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest
from PIL import Image

from hourglass.errors import InputError
from hourglass.readers.collection import read_collection, read_shapes
from hourglass.readers.tables import rows
from hourglass.readers.vector import roi, svg, svg_geometry
from hourglass.settings.load import reading_settings
from hourglass.shapes.building import build, tracing
from hourglass.shapes.planar import crossings

POINTS = [(at, at * at) for at in range(12)]


def each(form):
    return "".join(form.format(x=x, y=y, before=x - 1) for x, y in POINTS)


NODES = each('<node id="{x}"><data key="x">{x}</data><data key="y">{y}</data></node>')
# The text, and a slow step that a refusal has to come before.
FILES = {
    "a.csv": ("x,y\n" + each("{x},{y}\n"), "tables.rows.delimiter_of"),
    "a.tps": ("LM=0\nOUTLINES=1\nPOINTS=12\n" + each("{x} {y}\n"), "tables.tps.points_of"),
    "a.swc": ("1st neuron\n" + each("{x} 1 {x} {y} 0 1 {before}\n"), "graphs.swc.fields_of"),
    "a.obj": (each("v {x} {y} 0\nvn 0 0 1\n"), "records.Record"),
    "a.off": ("OFF\n12 0 0\n" + each("{x} {y} 0\n"), "meshes.off.Mesh"),
    "a.svg": (f'<svg><path d="M{each("{x},{y} ")}"/></svg>', "vector.svg_geometry.path_of"),
    "a.geojson": (
        json.dumps({"type": "MultiPoint", "coordinates": POINTS}),
        "vector.geojson.points_of",
    ),
    "a.graphml": (
        f'<graphml><key id="x"/><key id="y"/><graph>{NODES}</graph></graphml>',
        "graphs.graphml.read_xml",
    ),
}


@pytest.fixture
def limit(monkeypatch):
    def limit(vertices):
        for module in (build, rows, tracing):
            monkeypatch.setattr(module, "MOST_VERTICES", vertices)

    return limit


@pytest.mark.parametrize("name", FILES)
def test_too_many_vertices_are_refused_before_they_are_parsed(tmp_path, monkeypatch, limit, name):
    text, slow = FILES[name]
    (tmp_path / name).write_text(text)
    limit(12)
    assert len(read_shapes(tmp_path)[0].vertices) == 12
    limit(11)
    monkeypatch.delattr(f"hourglass.readers.{slow}")
    with pytest.raises(InputError, match=rf"{name}.*: more than the limit of 11 vertices.*\w\.$"):
        read_shapes(tmp_path)


def test_the_limit_is_for_a_shape_and_not_for_a_table(tmp_path, limit):
    limit(4)
    x, y = [0, 1, 0, 0, 5, 6, 5, 5], [0, 0, 1, 0] * 2
    pyarrow.parquet.write_table(pyarrow.table({"x": x, "y": y}), tmp_path / "a.parquet")
    np.savetxt(tmp_path / "b.txt", np.column_stack([x, y]))
    np.save(tmp_path / "c.npy", np.column_stack([x, y]))
    problems = read_collection(tmp_path, reading_settings()).problems
    assert ["limit of 4" in problem for problem in problems] == [True] * 3
    blocks = read_collection(tmp_path, reading_settings(table={"split": "blocks"}))
    assert len(blocks.shapes) == 4


def test_one_label_over_the_limit_leaves_the_others(tmp_path, limit):
    limit(20)
    labels = np.zeros((12, 12), np.uint8)
    labels[1:7:2, 1:11:2], labels[8:11, 2:9] = 1, 2
    Image.fromarray(labels).save(tmp_path / "a.png")
    settings = reading_settings(components="all", mask={"label_image": True})
    found = read_collection(tmp_path, settings)
    assert len(found.shapes) == 1
    assert "label 1: more than the limit" in found.problems[0]


def test_a_composite_selection_is_counted_before_it_is_built(limit):
    limit(2)
    with pytest.raises(InputError, match="limit"):
        roi.composite([0, 0, 0, 1, 1, 0, 1, 0, 1, 4])


def test_path_data_is_counted_by_its_commands():
    data = "M0 0 1e1-1h1 2V3c1 1 2 2 3 3s1 1 2 2Q1 1 2 2t1 1A1 1 0 0 1 5 5z"
    assert svg_geometry.vertex_count({"d": data}) == 10
    assert svg_geometry.vertex_count({"points": "0,0 1,0 0,1"}) == 3


def test_svg_limits_name_the_file(tmp_path, monkeypatch):
    scribble = " ".join(map(str, np.random.default_rng(0).random(120)))
    (tmp_path / "a.svg").write_text(f'<svg>\n<path d="M{scribble}Z M0 0H1V1Z"/></svg>')
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", 100)
    with pytest.raises(InputError, match=r"a\.svg, line 2: its edges cross"):
        read_shapes(tmp_path)
    monkeypatch.setattr(svg, "MOST_ELEMENTS", 1)
    monkeypatch.delattr(svg, "read_xml")
    with pytest.raises(InputError, match=r"a\.svg: .* elements"):
        read_shapes(tmp_path)
