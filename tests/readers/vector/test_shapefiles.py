import random
import struct

import pytest
import shapefile
from drawn_files import contents, read

from hourglass.errors import InputError


def square(low, high):
    return [[low, low], [low, high], [high, high], [high, low], [low, low]]


def write(folder, method="poly", parts=None, encoding="utf-8", first="Côte"):
    with shapefile.Writer(folder / "a", encoding=encoding) as writer:
        writer.field("NAME", "C")
        writer.field("class", "N", 9, 2)
        for name, kind in ((first, 1), ("007", 2.5)):
            getattr(writer, method)(parts or [square(0, 1)])
            writer.record(name, kind)
    (folder / "a.cpg").unlink(missing_ok=True)
    return folder / "a.shp"


def names(reading):
    return [(d.id, d.label) for d in reading.drawings]


def test_ids_and_labels(tmp_path):
    path = write(tmp_path)
    assert names(read(path)) == [("Côte", "1"), ("007", "2.5")]
    assert names(read(path, geojson={"id": "class", "label": "name"}))[1] == ("2.5", "007")


@pytest.mark.parametrize(
    ("method", "parts", "expected"),
    [
        ("poly", [square(2, 3), square(0, 5), square(7, 8)[::-1]], ([2, 1], 0)),
        ("polyz", [[[*point, 9] for point in square(0, 1)]], ([1], 0)),
        ("line", [square(0, 1), square(2, 3)[:3]], ([1], 1)),
        ("multipoint", [[0, 0], [1, 1]], ([], 2)),
    ],
)
def test_geometries(tmp_path, method, parts, expected):
    drawing = read(write(tmp_path, method, parts)).drawings[1]
    assert (list(map(len, drawing.areas)), len(drawing.paths)) == expected


def test_companions_may_be_missing_or_in_capitals(tmp_path):
    whole = contents(read(path := write(tmp_path)))
    (tmp_path / "a.shx").unlink()
    (tmp_path / "a.dbf").rename(tmp_path / "a.DBF")
    assert contents(read(path)) == whole
    (tmp_path / "a.DBF").unlink()
    assert names(read(path)) == [(None, None)] * 2
    assert ".dbf" in read(path).notes[0]


@pytest.mark.parametrize(("encoding", "cpg"), [("cp1251", "ANSI 1251"), ("iso8859-5", "88595")])
def test_code_pages(tmp_path, encoding, cpg):
    path = write(tmp_path, encoding=encoding, first="Ока")
    assert "set encoding" in read(path).notes[0]
    assert read(path, encoding=encoding).drawings[0].id == "Ока"
    (tmp_path / "a.cpg").write_text(cpg)
    assert (read(path).drawings[0].id, read(path).notes) == ("Ока", [])


def test_an_edited_file_keeps_each_record_with_its_shape(tmp_path):
    path, table, index = write(tmp_path), tmp_path / "a.dbf", tmp_path / "a.shx"
    table.write_bytes(table.read_bytes().replace(b" C\xc3", b"*C\xc3"))
    data, entries = path.read_bytes(), index.read_bytes()
    start, words = struct.unpack(">2i", entries[-8:])
    moved = data[2 * start :].replace(struct.pack("<d", 1), struct.pack("<d", 6))
    path.write_bytes(data + moved)
    index.write_bytes(entries[:-8] + struct.pack(">2i", len(data) // 2, words))
    assert contents(read(path)) == [([[square(0, 6)]], [], None, "007", "2.5")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf"])
def test_damage_gives_shapes_or_one_clear_line(tmp_path, name):
    path = write(tmp_path, parts=[square(0, 5), square(2, 3)])
    data, rng = (tmp_path / name).read_bytes(), random.Random(name)
    for _ in range(150):
        at = rng.randrange(1, len(data) - 1)
        cut = rng.random() < 0.3
        (tmp_path / name).write_bytes(data[:at] + (not cut) * (rng.randbytes(1) + data[at + 1 :]))
        try:
            messages = read(path).problems
            assert not cut
        except InputError as error:
            messages = [str(error)]
        assert all(m.startswith(str(path)) and "\n" not in m for m in messages)
