"""A long table is read in pieces and held in batches. Where those end must change nothing."""

import gc
import gzip

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.collection import read_collection
from hourglass.readers.parsing import text
from hourglass.readers.tables import packed
from hourglass.readers.tables.packed import Row, Rows
from hourglass.settings.load import reading_settings

RINGS = {
    name: [[x + 10.0 * at, y] for x, y in [(0.5, 0.25), (4.5, 1.0), (3.0, 5.5), (1.0, 3.75)]]
    for at, name in enumerate(["#é", "b", "c"])
}
HEADER = "id,x,y,group\n"
LINES = [f"{name},{x},{y},{name[-1]}s\n" for name, ring in RINGS.items() for x, y in ring]
PLAIN = HEADER + "".join(LINES)
FORMS = {
    "plain": PLAIN.encode(),
    "windows": PLAIN.replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a",
    "old mac": PLAIN.replace("\n", "\r").encode(),
    "utf-16": PLAIN.encode("utf-16"),
    "code page": PLAIN.encode("cp1252"),
    "no last line end": PLAIN.rstrip().encode(),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ",").encode(),
    "joined files": (PLAIN.replace(LINES[4], HEADER + LINES[4], 1)).encode(),
    "titles": f"A slide\n\n{HEADER}-,px,px\n# first\n{''.join(LINES)}".encode(),
    "interleaved": (HEADER + "".join(LINES[4 * ring + at] for at in range(4) for ring in range(3)))
    .replace("#", "")
    .encode(),
}


@pytest.fixture(params=[(1, 4), (3, 7), (5, 64)])
def small_batches(request, monkeypatch):
    rows, size = request.param
    monkeypatch.setattr(packed, "BATCH_ROWS", rows)
    monkeypatch.setattr(text, "PIECE", size)


def read(path, **settings):
    return read_collection(path, reading_settings(**settings))


def outlines(found):
    return [shape.vertices.tolist() for shape in found.shapes]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_read_across_the_ends_of_batches(tmp_path, small_batches, form):
    (tmp_path / "a.csv").write_bytes(FORMS[form])
    found = read(tmp_path, table={"id": "id"})
    assert outlines(found) == list(RINGS.values())
    assert [shape.label for shape in found.shapes] == ["és", "bs", "cs"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("c,23.0,oops,cs\n", 'line 12: y is "oops"'),
        ("c,23.0\n", "line 12: y is empty"),
        ("c,23.0,5.5,cs,7\n", "line 12: 5 values for 4 columns"),
        ('c,"23,0",5.5,cs\n', 'line 12: x is "23,0", with another decimal mark'),
        (",23.0,5.5,cs\n", "line 12: a row without a usable id"),
        ("stray\n", 'line 12: a row without a usable id in column "id"'),
    ],
)
def test_a_fault_in_a_later_batch_has_its_line(tmp_path, small_batches, line, message):
    (tmp_path / "a.csv").write_text(PLAIN.replace(LINES[10], line), encoding="utf-8")
    found = read(tmp_path)
    assert outlines(found) == [RINGS["#é"], RINGS["b"]]
    assert message in found.problems[0]


def test_a_bad_byte_in_a_later_piece_has_its_place(tmp_path, small_batches):
    (tmp_path / "a.csv").write_bytes(PLAIN.encode() + b"\xc3(")
    place = len(PLAIN.encode()) + 1
    assert f"byte {place}: not valid utf-8" in read(tmp_path, encoding="utf-8").problems[0]


def test_the_decimal_mark_is_one_for_all_batches(tmp_path, small_batches):
    (tmp_path / "a.csv").write_text("x\ty\n1,024\t2\n3\t4\n5\t9\n1\t8\n0\t7\n0\t2,5\n")
    assert outlines(read(tmp_path))[0][0] == [1.024, 2]


def test_rows_give_back_what_they_were_given(small_batches):
    given = [Row(2, ["a", "", "b\0c"]), Row(3, [], "#"), Row(5, [""]), Row(6, ["d", "e"], "% ")]
    given += [Row(line, ["f", str(line)]) for line in range(7, 14)]
    rows = Rows.of(given)
    assert list(rows) == [rows[at] for at in range(-len(given), 0)] == given
    assert rows[2:7] == given[2:7]
    assert rows.column(1) == [row.cell(1) for row in given]
    assert list(rows.unmarked().below(2).without({8})) == [given[2], given[4], *given[6:]]
    assert rows.lines_with(["f", "1"]) == set()
    assert rows.lines_with(["f", "11"]) == {11}


def test_long_tables_have_a_limit_of_their_own(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "LARGEST_FILE", 10)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(PLAIN.encode()))
    x, y = np.transpose(RINGS["b"]) + 100
    pyarrow.parquet.write_table(pyarrow.table({"x": x, "y": y}), tmp_path / "b.parquet")
    (tmp_path / "c.tps").write_text("LM=3\n0 0\n1 0\n0 1\n")
    found = read(tmp_path)
    assert len(found.shapes) == 4
    with pytest.raises(InputError, match=r"c\.tps: larger than the limit"):
        found.require_usable(reading_settings())


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_is_left_as_it_was_even_by_a_bad_file(tmp_path, was_on):
    (tmp_path / "a.csv").write_text("x,y\n")
    try:
        if not was_on:
            gc.disable()
        assert read(tmp_path).problems
        assert gc.isenabled() == was_on
    finally:
        gc.enable()
