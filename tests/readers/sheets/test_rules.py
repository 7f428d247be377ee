"""The rules of joining against the manual, and against sheets whose meaning is known."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from counting import CENTRES, collect, label_image
from drawn_sheets import outcome
from PIL import Image

from hourglass.errors import InputError
from hourglass.readers.sheets.rules import RULES

# For each seed, the initial of what release 0.3.0 made of that sheet: Right, reFused, Warned or X.
RELEASED = "".join((Path(__file__).parent / "released_outcomes.txt").read_text().split())
LABELS = {"label_image": True}


def test_the_manual_has_the_rules_in_their_order():
    page = (Path(__file__).parents[3] / "docs/reference/sheets.md").read_text()
    assert re.findall(r"(?m)^\d\. \*\*(.*?)\.\*\*", page) == [rule.name for rule in RULES]


@pytest.mark.parametrize("start", slow_except(range(0, 2000, 200), 0))
def test_no_sheet_fares_worse_than_in_the_release(tmp_path, start):
    seeds = range(start, start + 200)
    changes = Counter((RELEASED[seed], outcome(seed, tmp_path)) for seed in seeds)
    assert changes["R", "right"] == RELEASED[start : start + 200].count("R")
    assert not any(now == "wrong" and then != "X" for then, now in changes)


@pytest.fixture
def join(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("a", "b"):
        Image.fromarray(label_image() * 10).save(tmp_path / "in" / f"{name}.png")

    def join(text=None, tabs=None, **labels):
        sheet = tmp_path / ("sheet.xlsx" if tabs else "sheet.csv")
        if tabs:
            with pd.ExcelWriter(sheet) as writer:
                for title, columns in tabs.items():
                    pd.DataFrame(columns).to_excel(writer, sheet_name=title, index=False)
        else:
            sheet.write_text(text)
        return collect(tmp_path / "in", mask=LABELS, labels={"sheet": sheet, **labels})

    return join


def letters(collection):
    return "".join(shape.label or "-" for shape in collection.shapes)


def test_a_file_and_an_object_id_name_one_cell(join):
    assert letters(join("file,object_id,group\na.png,20,x\nb.png,40,y\n")) == "-x-----y"
    assert letters(join("file,cell_number,group\na.png,20,x\nb.png,40,y\n")) == "xxxxyyyy"


@pytest.mark.parametrize(
    "axes", ["centroid_x,centroid_y", "X,Y", "Location_Center_X,Location_Center_Y"]
)
def test_a_file_and_a_centroid_name_one_cell(join, axes):
    def sheet(points):
        rows = [f"b,{n},{x},{y},{'wxyz'[n - 1]}" for n, (x, y) in enumerate(points, 1)]
        return "\n".join([f"file,ObjectNumber,{axes},group", *rows[::-1]])

    assert letters(join(sheet(np.add(CENTRES, 0.6)))) == "----wxyz"
    # In another unit or frame, they pick no cells, and the rows cannot all hold for the file.
    for points in (np.multiply(CENTRES, 0.33), np.add(CENTRES, 8)):
        with pytest.raises(InputError, match="labelled both"):
            join(sheet(points))


def test_letter_case_counts_only_where_it_tells_two_apart(join, tmp_path):
    assert letters(join("image,group\nA.PNG,x\nD:\\raw\\B.czi,y\n")) == "xxxxyyyy"
    assert letters(join("image,group\nA,y\na,x\n")) == "xxxx----"
    for name in ("Ab", "aB"):
        Image.fromarray(label_image()).save(tmp_path / "in" / f"{name}.png")
    assert set(letters(join("image,group\nab,y\na,x\n"))) == set("x-")


def test_of_tabs_the_one_that_fits_is_taken(join):
    good = {"image": ["a", "b"], "group": ["x", "y"]}
    other = {"image": ["a", "b"], "dose": [1, 2], "day": [3, 4]}
    weights = {"image": ["a", "b"], "weight": [1.5, 2.5]}
    for first in ({"text": ["Plate 7", "by hand", "May"]}, other, weights, good):
        joined = join(tabs={"first": first, "second": good})
        assert letters(joined) == "xxxxyyyy"
        assert any(
            f"took the tab '{'first' if first is good else 'second'}'" in n for n in joined.notes
        )
    halves = {"p": {"image": ["a"], "group": ["x"]}, "q": {"image": ["b"], "group": ["y"]}}
    with pytest.raises(InputError, match="'p' and 'q' describe the shapes"):
        join(tabs=halves)
    with pytest.raises(InputError, match=r"Set labels\.tab to one of 'p', 'q'"):
        join(tabs=halves, tab="r")
    with pytest.raises(InputError, match="has no tabs"):
        join("image,group\na,x\n", tab="p")


def test_a_key_that_only_counts_the_rows_is_doubted(tmp_path):
    for number in (1, 2, 3):
        (tmp_path / f"{number}.txt").write_text("0 0\n4 0\n0 3\n")
    (sheet := tmp_path / "sheet.csv").write_text("id,leaf,group\n1,3,z\n2,1,x\n3,2,y\n")
    assert (
        "only row numbers or another count" in collect(tmp_path, labels={"sheet": sheet}).notes[0]
    )
    settled = collect(tmp_path, labels={"sheet": sheet, "id": "leaf"})
    assert (letters(settled), settled.notes) == ("xyz", [])


def test_a_shape_without_a_row_keeps_its_folder_with_a_warning(tmp_path):
    for name in ("old/a", "new/b"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / f"{name}.txt").write_text("0 0\n4 0\n0 3\n")
    (sheet := tmp_path / "sheet.csv").write_text("name,group\na,x\n")
    assert (
        "keep that of their file or folder, such as 'new'"
        in collect(tmp_path, labels={"sheet": sheet}).notes[0]
    )
    sheet.write_text("name,group\na,x\nb,\n")
    assert letters(collect(tmp_path, labels={"sheet": sheet})) == "-x"
