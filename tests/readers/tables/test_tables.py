import random

import numpy as np
import pytest
from configured import changed

from hourglass.errors import InputError
from hourglass.readers.tables import points as tables
from hourglass.settings.load import reading_settings

POINTS = [[0.5, -1.25], [4.0, 0.0], [5.5, 3.0], [2.0, 6.75], [-1.0, 3.0]]


def lines(form="{x},{y}", points=POINTS, **fields):
    return "".join(form.format(x=x, y=y, i=i, **fields) + "\n" for i, (x, y) in enumerate(points))


CLEAN = "x,y\n" + lines()
OTHER = [[x + 20, y] for x, y in POINTS]
DEFAULTS = reading_settings()


def rings(reading):
    return [drawing.areas[0][0].tolist() for drawing in reading.drawings]


def ids(reading):
    return [drawing.id for drawing in reading.drawings]


def long(names, form="{name},{x},{y}"):
    return "".join(lines(form, name=name) for name in names)


@pytest.fixture
def read(tmp_path):
    def read(content, encoding=None, **options):
        path = tmp_path / "leaf.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tables.read(path, changed(DEFAULTS, {"encoding": encoding, "table": options}))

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
    "count of points": "5\n" + lines("{x} {y}"),
    "title with a year": "2020 survey of leaves\n" + lines("{x} {y}"),
    "numbered columns from pandas": ",0,1\n" + lines("{i},{x},{y}"),
    "points commented out": "x,y\n#7,7\n#7,8\n" + lines(),
    "longitude and latitude": "Lat,Lon\n" + lines("{y},{x}"),
    "zero z without header": lines("{x} {y} 0.0"),
}


@pytest.mark.parametrize("form", SAME)
def test_ordinary_forms_give_the_clean_shape(read, form):
    reading = read(SAME[form])
    assert rings(reading) == [POINTS]
    assert reading.notes == []


REFUSED = {
    "nan": (CLEAN + "1,NaN\n", 'line 7: y is "NaN"'),
    "missing value": (CLEAN + "1\n", "line 7: y is empty"),
    "overflow": (CLEAN + "1e999,1\n", "line 7: x is .*beyond"),
    "bad first row": ("n/a,1\n" + lines(), 'line 1: x is "n/a"'),
    "dirty first row": ("about 5,1\n" + lines(), 'line 1: x is "about 5"'),
    "line break in a cell": ('x,y,note\n1,2,"a\nb"\n', "line 2: a quoted cell"),
    "word before the first point": ("about 5 1\n" + lines("{x} {y}"), "line 1: 3 values"),
    "spreadsheet error": (CLEAN + "#DIV/0!,1\n", 'line 7: x is "#DIV/0!"'),
    "spreadsheet gap": ("#N/A,1\n" + lines(), 'line 1: x is "#N/A"'),
    "empty": ("", "the table is empty"),
    "header only": ("x,y\n", "line 1: the table is empty"),
    "binary": (b"PK\x03\x04\0\0" + bytes(range(256)), "not a text file"),
    "other names": ("r,theta\n" + lines(), "line 1: cannot tell"),
    "three columns": (lines("{x},{y},{x}"), "line 1: cannot tell"),
    "one column": ("x\n1,5\n2,5\n3,25\n", "line 1: cannot tell"),
    "commas for both": (CLEAN.replace(".", ","), "line 2: 4 values for 2 columns"),
    "thousands commas": ("1,024\t5\n998\t7\n3\t4\n", "line 1: .*thousands or decimals"),
    "thousands points": ("1.024\t5\n998\t7\n3\t4\n", "line 1: .*thousands or decimals"),
    "both separators": ("x;y\n1.200,5;3,5\n", "line 2: .*table.decimal"),
    "mixed marks": ("x;y\n1,5;2\n1.25;3\n", "line 2: .*another decimal mark"),
    "pandas header": ("0,1\n" + lines(), "line 1: .*header or a point"),
    "not flat": ("x,y,z\n" + lines("{x},{y},{x}"), "line 3: z changes"),
    "side by side": ("x,y,x.1,y.1\n" + lines("{x},{y},{y},{x}"), "several x or y"),
    "two rings": (lines(points=POINTS + POINTS[:1] + OTHER + OTHER[:1]), "line 7: one outline"),
    "runs": ("k,x,y\n" + lines("a,{x},{y}") + lines("b,{x},{y}"), 'line 7: column "k"'),
    "interleaved ids": ("ID,x,y\n" + lines("a,{x},{y}\nb,{y},{x}"), 'column "ID"'),
    "restarting count": ("n,x,y\n" + 2 * lines("{i},{x},{y}"), 'line 7: column "n"'),
    "label without id": ("class,x,y\n" + long("ab"), "table.id"),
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
    assert rings(reading) == [ring]
    assert "line 6" in reading.notes[0]


def test_a_diamond_may_start_at_0_1(read):
    assert len(rings(read("0,1\n1,0\n0,-1\n-1,0\n"))[0]) == 4


def test_other_columns_are_named_in_a_note(read):
    assert '"bend"' in read("x,y,bend\n" + lines("{x},{y},{x}")).notes[0]


def test_numbers_keep_every_digit(read):
    points = np.random.default_rng(0).normal(size=(50, 2)).tolist()
    assert rings(read(lines(points=points))) == [points]


def test_the_size_limit(read, monkeypatch):
    monkeypatch.setattr("hourglass.readers.formats.LARGEST_TABLE", 10)
    with pytest.raises(InputError, match="limit"):
        read(CLEAN)


SEVERAL = {
    "blocks": CLEAN + "\n" + lines(points=OTHER),
    "blocks after empty cells": CLEAN + ",\n" + lines(points=OTHER),
    "commented blocks": CLEAN + "# next\n" + lines(points=OTHER),
    "double-spaced blocks": (CLEAN + "\n" + lines(points=OTHER)).replace("\n", "\n\n"),
    "repeated header": CLEAN + "x,y\n" + lines(points=OTHER),
    "ids": "Specimen,x,y\n" + lines("a,{x},{y}") + lines("b,{x},{y}", OTHER),
    "ids without header": lines("a {x} {y}") + lines("b {x} {y}", OTHER),
    "ids on first rows": "id,x,y\na" + lines(",{x},{y}") + "b" + lines(",{x},{y}", OTHER),
    "numbered points": "id,shape,x,y\n" + lines("{i},a,{x},{y}") + lines("{i},b,{x},{y}", OTHER),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_a_file_may_hold_several_shapes(read, form):
    reading = read(SEVERAL[form])
    assert rings(reading) == [POINTS, OTHER]
    assert reading.notes == reading.problems == []


@pytest.mark.parametrize("first", ["007", "#3"])
def test_ids_stay_text(read, first):
    names = [first, "7", "NA", "1e5", "é {b}", "#4", "#5", "=1", "leaf 2 #3", "%a"]
    assert ids(read("id,x,y\n" + long(names))) == names


def test_a_label_column_is_found_and_ids_combine_when_they_must(read):
    reading = read("image,cell,Class,x,y\n" + long(["p,1,oak", "p,2,oak", "q,1,elm"]))
    assert ids(reading) == ["p_1", "p_2", "q_1"]
    assert [drawing.label for drawing in reading.drawings] == ["oak", "oak", "elm"]


@pytest.mark.parametrize("row", ["b,1,n/a", "b,1", "oops", ",1,2", "b,1,2,3"])
def test_a_bad_row_costs_only_its_shape(read, row):
    reading = read("id,x,y\n" + long("ab") + row + "\n" + long("bc"))
    assert ids(reading) == ["a", "c"]
    (problem,) = reading.problems
    assert "line 12" in problem


def test_a_row_of_totals_is_no_shape(read):
    reading = read("id,x,y\n" + long("ab") + "Total,22,23\n")
    assert ids(reading) == ["a", "b"]
    assert "line 12" in reading.problems[0]


def test_a_mistyped_label_costs_only_its_shape(read):
    reading = read("id,label,x,y\n" + long(["a,oak", "b,elm"]).replace("oak", "Oak", 1))
    assert [drawing.label for drawing in reading.drawings] == ["elm"]
    assert "label changes" in reading.problems[0]


def test_a_shape_that_is_commented_out_is_noted(read):
    reading = read("id,x,y\n" + long(["a", "# b"]))
    assert ids(reading) == ["a"]
    assert "line 7: skipped 5 points" in reading.notes[0]


def test_a_bad_block_does_not_renumber_the_rest(read):
    reading = read(lines() + "\n?,1\n" + lines(points=OTHER) + "\n" + lines())
    assert (ids(reading), len(reading.problems)) == (["1", "3"], 1)


def test_shapes_with_one_id_are_never_merged(read):
    reading = read("id,x,y\n" + long("aba"))
    assert ids(reading) == ["b"]
    assert "already used" in reading.problems[0]


@pytest.mark.parametrize("count", [1, 3])
def test_stray_empty_rows_change_no_outline(read, count):
    rng = random.Random(0)
    for _ in range(60):
        turns = np.linspace(0, 2 * np.pi, rng.randint(12, 60), endpoint=False)
        circle = np.column_stack([np.cos(turns), np.sin(turns)])
        shapes = [(circle + 5 * at).tolist() for at in range(count)]
        rows = "\n".join(lines(points=shape) for shape in shapes).splitlines()
        for _ in range(rng.randint(1, 3)):
            rows.insert(rng.randrange(len(rows)), "")
        assert rings(read("\n".join(rows))) == shapes


def test_doubtful_blocks_are_settled_by_the_setting(read):
    a, b = [[4, 0], [0, 0], [0, 3]], [[5, 0], [0, 0], [0, 3]]
    content = lines(points=a) + "\n" + lines(points=b)
    with pytest.raises(InputError, match=r"table\.split"):
        read(content)
    assert rings(read(content, split="blocks")) == [a, b]
    assert rings(read(content, split="never")) == [a + b]


SETTLED = [
    ("r,t\n" + lines(), {"x": "R", "y": "T"}),
    ("r,t\n" + lines(), {"x": "1", "y": "2"}),
    (lines("{x},{x},{y}"), {"x": "2", "y": "3"}),
    ("0,1\n" + lines(), {"x": "0", "y": "1"}),
    ("x,y,z\n" + lines("{x},{y},{x}"), {"x": "x", "y": "y"}),
    ("k,x,y\n" + lines("a,{x},{y}\nb,0,0"), {"id": "K"}),
]


@pytest.mark.parametrize(("content", "options"), SETTLED)
def test_settings_choose_the_columns(read, content, options):
    assert rings(read(content, **options))[0] == POINTS


def test_a_missing_column_or_changing_label_is_named(read):
    with pytest.raises(InputError, match=r"no column is named 'k'.*table\.id"):
        read(CLEAN, id="k")
    with pytest.raises(InputError, match="line 7: the label changes"):
        read("k,x,y\n" + long("ab"), label="k")


def test_open_tables_give_paths(read):
    reading = read(SEVERAL["blocks"], closed=False)
    assert [(d.areas, d.paths[0].tolist()) for d in reading.drawings] == [([], POINTS), ([], OTHER)]


def test_the_decimal_setting_settles_thousands(read):
    content = "1,024\t5\n998\t7\n3\t4\n"
    assert rings(read(content, decimal="point"))[0][0] == [1024, 5]
    assert rings(read(content, decimal="comma"))[0][0] == [1.024, 5]


def test_three_decimals_beside_whole_numbers_are_ordinary(read):
    assert rings(read("123.456\t200\n98.125\t7\n300\t4\n"))[0][0] == [123.456, 200]


def test_a_guessed_code_page_is_noted_only_for_names(read):
    content = ("id,x,y\n" + long(["Dvořák"])).encode("cp1250")
    assert "encoding" in read(content).notes[0]
    reading = read(content, encoding="cp1250")
    assert (ids(reading), reading.notes) == (["Dvořák"], [])
    for encoding in ["klingon", "hex", "utf-8"]:
        with pytest.raises(InputError, match="encoding"):
            read(content, encoding=encoding)


@pytest.mark.slow
def test_the_cells_and_the_wings(real_data):
    cells = tables.read(real_data / "cells" / "cells.txt", reading_settings())
    sizes = [len(ring) for ring in rings(cells)]
    assert (len(sizes), min(sizes), max(sizes), cells.notes) == (650, 20, 1759, [])
    path = real_data / "wings" / "data_outline_mosquito_wings.csv"
    assert ids(tables.read(path, reading_settings())) == [str(at) for at in range(126)]


def test_damaged_tables_give_a_shape_or_our_own_error(read):
    rng = random.Random(0)
    sources = [
        form.encode() for form in [*SAME.values(), *SEVERAL.values()] if isinstance(form, str)
    ]
    outcomes = set()
    for _ in range(700):
        data = bytearray(rng.choice(sources))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(4)] = rng.choices(b'\n\r\t ,;."#xy01-\0\xff', k=1)
        try:
            outcomes.add(min(len(read(bytes(data)).drawings), 2))
        except InputError:
            outcomes.add(0)
    assert outcomes == {0, 1, 2}
