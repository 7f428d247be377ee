import random

import numpy as np
import pytest

from hourglass.errors import InputError
from hourglass.shapes.readers import tables, text

POINTS = [[0.5, -1.25], [4.0, 0.0], [5.5, 3.0], [2.0, 6.75], [-1.0, 3.0]]


def lines(form="{x},{y}", points=POINTS, **fields):
    return "".join(form.format(x=x, y=y, i=i, **fields) + "\n" for i, (x, y) in enumerate(points))


CLEAN = "x,y\n" + lines()
OTHER = [[x + 20, y] for x, y in POINTS]


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "leaf.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tables.read(path)

    return read


SAME = {
    "clean": CLEAN,
    "headerless": lines(),
    "byte-order mark": lines().encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": ("Blätter\nX (µm),Y (µm)\n" + lines()).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "double spaced": CLEAN.replace("\n", "\n\n"),
    "empty rows around": "\n,\n" + CLEAN + ",\n\n",
    "decimal commas": "sep=;\nx;y\n" + lines("{x};{y}").replace(".", ","),
    "decimal commas and spaces": lines("{x} {y}").replace(".", ","),
    "quoted decimal commas": lines('"{x}","{y}"').replace(".", ","),
    "tabs": lines("{x}\t{y}\t"),
    "aligned": lines("  {x:12.5e}   {y:12.5e}"),
    "comma and space": lines("{x}, {y}"),
    "title": "Leaf 12, traced in 2020\n\n" + CLEAN,
    "title without header": "Leaf 12\n" + lines(),
    "comments": "# traced\nx,y\n" + lines("{x},{y} # point") + "# end",
    "commented header": "# y x\n" + lines("{y},{x}"),
    "units": "x,y\nmm,mm\n" + lines(),
    "swapped": "Y,X\n" + lines("{y},{x}"),
    "index": ",x,y\n" + lines("{i},{x},{y}"),
    "index without header": lines("{i},{x},{y}"),
    "row names from R": '"x" "y"\n' + lines('"{i}" {x} {y}'),
    "constant columns": "id,x,y,z\n" + lines("oak,{x},{y},0"),
    "closing point": CLEAN + lines(points=POINTS[:1]),
}


@pytest.mark.parametrize("form", SAME)
def test_ordinary_forms_give_the_clean_shape(read, form):
    reading = read(SAME[form])
    (shape,) = reading.shapes
    assert shape.vertices.tolist() == POINTS
    assert shape.edges.tolist() == [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]
    assert reading.notes == []


REFUSED = {
    "nan": (CLEAN + "1,NaN\n", 'line 7: y is "NaN"'),
    "missing value": (CLEAN + "1\n", "line 7: y is empty"),
    "overflow": (CLEAN + "1e999,1\n", "line 7: x is .*beyond"),
    "bad first row": ("n/a,1\n" + lines(), 'line 1: x is "n/a"'),
    "spreadsheet error": (CLEAN + "#DIV/0!,1\n", 'line 7: x is "#DIV/0!"'),
    "spreadsheet gap": ("#N/A,1\n" + lines(), 'line 1: x is "#N/A"'),
    "empty": ("", "line 1: the table is empty"),
    "header only": ("x,y\n", "line 1: the table is empty"),
    "binary": (b"PK\x03\x04\0\0" + bytes(range(256)), "not a text file"),
    "other names": ("r,theta\n" + lines(), "line 1: cannot tell"),
    "three columns": (lines("{x},{y},{x}"), "line 1: cannot tell"),
    "one column": ("x\n1,5\n2,5\n3,25\n", "line 1: cannot tell"),
    "commas for both": (CLEAN.replace(".", ","), "line 2: 4 values for 2 columns"),
    "thousands commas": ("1,024\t5\n998\t7\n3\t4\n", "line 1: .*thousands or decimals"),
    "thousands points": ("1.024\t5\n998\t7\n3\t4\n", "line 1: .*thousands or decimals"),
    "both separators": ("x;y\n1.200,5;3,5\n", "line 2: .*Remove the thousands"),
    "mixed marks": ("x;y\n1,5;2\n1.25;3\n", "line 2: .*but line 3"),
    "pandas header": ("0,1\n" + lines(), "line 1: .*header or a point"),
    "not flat": ("x,y,z\n" + lines("{x},{y},{x}"), "line 3: z changes"),
    "side by side": ("x,y,x.1,y.1\n" + lines("{x},{y},{y},{x}"), "several x or y"),
    "blocks": (CLEAN + "\n" + lines(points=OTHER), "line 7: .*2 blocks"),
    "commented blocks": (CLEAN + "# next\n" + lines(points=OTHER), "line 7: .*2 blocks"),
    "two tables": (CLEAN + CLEAN, "line 7: a second table"),
    "two rings": (lines(points=POINTS + POINTS[:1] + OTHER + OTHER[:1]), "line 7: one outline"),
    "runs": ("k,x,y\n" + lines("a,{x},{y}") + lines("b,{x},{y}"), 'line 7: column "k"'),
    "interleaved ids": ("ID,x,y\n" + lines("a,{x},{y}\nb,{y},{x}"), 'column "ID"'),
    "restarting count": ("n,x,y\n" + 2 * lines("{i},{x},{y}"), 'line 7: column "n"'),
    "ids on first rows": ("k,x,y\n" + "".join(k + lines(",{x},{y}") for k in "ab"), 'column "k"'),
}


@pytest.mark.parametrize("form", REFUSED)
def test_bad_and_ambiguous_tables_are_refused_in_one_line(read, form):
    content, message = REFUSED[form]
    with pytest.raises(InputError, match=message) as caught:
        read(content)
    assert "leaf.csv" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_an_empty_row_within_one_outline_is_bridged_with_a_note(read):
    ring = [[0, 0], [2, 0], [4, 0], [6, 0], [6, 1], [4, 1], [2, 1], [0, 1]]
    reading = read(lines(points=ring[:4]) + "\n" + lines(points=ring[4:]))
    assert reading.shapes[0].vertices.tolist() == ring
    assert "line 5" in reading.notes[0]


def test_a_diamond_may_start_at_0_1(read):
    assert len(read("0,1\n1,0\n0,-1\n-1,0\n").shapes[0].vertices) == 4


def test_other_columns_are_named_in_a_note(read):
    assert '"bend"' in read("x,y,bend\n" + lines("{x},{y},{x}")).notes[0]


def test_numbers_keep_every_digit(read):
    points = np.random.default_rng(0).normal(size=(50, 2)).tolist()
    assert read(lines(points=points)).shapes[0].vertices.tolist() == points


def test_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(text, "LARGEST_FILE", 10)
    with pytest.raises(InputError, match="limit"):
        read(CLEAN)


def test_damaged_tables_give_a_shape_or_our_own_error(read):
    rng = random.Random(0)
    sources = [form.encode() for form in SAME.values() if isinstance(form, str)]
    outcomes = set()
    for _ in range(600):
        data = bytearray(rng.choice(sources))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(8)] = rng.choices(b'\n\r\t ,;."#xy01-\0\xff', k=2)
        try:
            outcomes.add(len(read(bytes(data)).shapes))
        except InputError:
            outcomes.add(0)
    assert outcomes == {0, 1}
