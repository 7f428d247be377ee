import subprocess
import sys

import pytest

from hourglass.errors import InputError
from hourglass.readers import collection, formats
from hourglass.readers.collection import read_shapes
from hourglass.readers.find_files import list_files
from hourglass.settings.load import reading_settings
from hourglass.shapes.building import build


def write(folder, *names, content="x,y\n0,0\n4,0\n0,3\n"):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)


def read_collection(source, **changes):
    return collection.read_collection(source, reading_settings(**changes))


def labelled(source, **labels):
    return {shape.name: shape.label for shape in read_collection(source, labels=labels).shapes}


def listed(folder, pattern=""):
    return [file.relative_to(folder).as_posix() for file in list_files(folder / pattern)]


def test_listing_is_natural_and_leaves_out_strays_and_results(tmp_path):
    kept = ["a2.CSV", "A10.csv", "license_plate.txt", "sub/b.tsv"]
    write(tmp_path, *kept, "README.txt", "LICENSE", "._a.csv", ".git/a.csv", "__MACOSX/a.csv")
    write(tmp_path, "out/.hourglass/state", "out/ingest/shapes.parquet", "out/logs/csv.log")
    write(tmp_path, "out/vines/0-9-0123456789abcdef.parquet")
    (tmp_path / "sub" / "loop").symlink_to(tmp_path)
    assert listed(tmp_path) == kept
    assert listed(tmp_path, "*/*.?sv") == ["sub/b.tsv"]
    assert read_collection(tmp_path).notes == []


def test_only_a_runs_own_files_are_left_out_of_a_result_folder(tmp_path):
    mine = ["out/a.csv", "out/neighbours.csv", "out/vines/1-2.parquet", "out/vines/b.csv"]
    write(tmp_path, *mine, "out/distances_max.csv", "out/.hourglass/lock")
    (tmp_path / "out/.hourglass/published.json").write_text('{"files": {"distances_max.csv": []}}')
    assert listed(tmp_path) == listed(tmp_path, "**/*.*") == mine


def test_an_existing_path_is_never_a_glob(tmp_path):
    write(tmp_path, "[ab].csv", "a.csv", "[cd]/e.csv", "c/f.csv")
    assert listed(tmp_path, "[ab].csv") == ["[ab].csv"]
    assert listed(tmp_path, "[cd]/*.csv") == ["[cd]/e.csv"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("missing", "no such file"),
        ("*.png", "no shape files match"),
        ("empty", "empty"),
        ("other", "such as a.pdf"),
        ("other/a.pdf", "not a kind of file"),
    ],
)
def test_nothing_to_read(tmp_path, source, cause):
    write(tmp_path, "empty/.DS_Store", "other/a.pdf")
    with pytest.raises(InputError, match=f": .*{cause}"):
        list_files(tmp_path / source)


def test_names_are_text_and_labels_are_subfolders(tmp_path, monkeypatch):
    write(tmp_path, "007.csv", "NA.csv", "oak/é {1}.v2.csv")
    expected = [("007", None), ("NA", None), ("é {1}.v2", "oak")]
    monkeypatch.chdir(tmp_path)
    for source in [tmp_path, ".", "**/*.csv", tmp_path / "*"]:
        assert [(shape.name, shape.label) for shape in read_shapes(source)] == expected


def test_clashing_names_are_told_apart(tmp_path):
    write(tmp_path, "a.csv", "a.csv.txt", "a.tsv", "elm/1.csv", "oak/1.csv", "oak/2.csv")
    names = list(labelled(tmp_path))
    assert names == ["a.csv", "a.csv.txt", "a.tsv", "elm/1", "oak/1", "2"]


def test_all_bad_files_are_reported_at_once(tmp_path):
    write(tmp_path, "good.csv")
    write(tmp_path, "bad.csv", "bad.png", content="x,y\n1,nan\n")
    (tmp_path / "link.csv").symlink_to(tmp_path / "gone")
    problems = read_collection(tmp_path).problems
    assert len(problems) == 3
    with pytest.raises(InputError) as caught:
        read_shapes(tmp_path)
    assert str(caught.value).splitlines() == problems
    with pytest.warns(UserWarning, match=r"skipped .*bad\.csv, line 2"):
        assert [shape.name for shape in read_shapes(tmp_path, skip_invalid=True)] == ["good"]
    with pytest.raises(InputError, match=r"bad\.csv"):
        read_shapes(tmp_path / "bad.csv", skip_invalid=True)


def test_strays_are_warnings(tmp_path):
    write(tmp_path, "a.csv", "b.csv", "c.pdf")
    write(tmp_path, "package.json", content='{"name": "x"}')
    write(tmp_path, "sheet.csv", content="file,species\na,oak\nb.csv,elm\n")
    with pytest.warns(UserWarning, match=r"Left out\.\n.*sample sheet\.\n.*c\.pdf"):
        assert [(s.name, s.label) for s in read_shapes(tmp_path)] == [("a", "oak"), ("b", "elm")]
    with pytest.raises(InputError, match=r"package\.json"):
        read_shapes(tmp_path / "package.json")


def long_table(*ids):
    return "id,x,y\n" + "".join(f"{i},{x},{y}\n" for i in ids for x, y in [(0, 0), (4, 0), (0, 3)])


def test_ids_that_clash_between_files_are_told_apart(tmp_path):
    write(tmp_path, "p.csv", content=long_table("007", "NA"))
    write(tmp_path, "q.csv", content=long_table("NA", "7"))
    write(tmp_path, "r.txt", content="0 0\n4 0\n0 3\n\n20 20\n24 20\n20 23\n")
    assert list(labelled(tmp_path)) == ["007", "p/NA", "q/NA", "7", "1", "2"]


def test_ids_that_clash_within_a_file_are_told_apart(tmp_path):
    point = '{"type": "Feature", "id": "a", "geometry": {"type": "Point", "coordinates": [0, 0]}}'
    write(
        tmp_path,
        "f.geojson",
        content=f'{{"type": "FeatureCollection", "features": [{point}, {point}]}}',
    )
    assert list(labelled(tmp_path)) == ["a #1", "a #2"]


def test_labels_by_precedence(tmp_path):
    write(tmp_path, "in/sub/oak-1.csv", "in/sub/elm-tree-2.csv", "in/sub/007.csv")
    write(tmp_path, "sheet.csv", content="site;Name;kind\nx;oak-1;NA\ny;7;wrong\n")
    source, sheet = tmp_path / "in", tmp_path / "sheet.csv"
    assert labelled(source, pattern="(.*)-") == {
        "007": "sub",
        "elm-tree-2": "elm-tree",
        "oak-1": "oak",
    }
    found = labelled(source, pattern="(.*)-", sheet=sheet, column="KIND")
    assert found == {"007": "sub", "elm-tree-2": "elm-tree", "oak-1": "NA"}
    assert (
        "no label for 2 shape(s)"
        in read_collection(source, labels={"sheet": sheet, "column": "kind"}).notes[1]
    )


def test_labels_in_order_only_on_request(tmp_path):
    write(tmp_path, "p.csv", content=long_table("a", "b", "c"))
    write(tmp_path, "kinds.txt", content="red oak\nelm\nred oak\n")
    assert set(labelled(tmp_path).values()) == {None}
    assert labelled(tmp_path, sheet=tmp_path / "kinds.txt") == {
        "a": "red oak",
        "b": "elm",
        "c": "red oak",
    }


@pytest.mark.parametrize(
    ("content", "settings", "cause"),
    [
        ("name,u\na,1\n", {"column": "w"}, "no column 'w'"),
        ("name,u\nz,1\n", {}, "no column names the shapes"),
        ("name,u\na,oak\na,elm\n", {}, "both 'oak' and 'elm'"),
        ("oak\nelm\nash\n", {}, "3 labels cannot be given in order to the 2"),
        ("oak\nelm\n", {"pattern": "("}, "not a regular expression"),
    ],
)
def test_labels_are_never_guessed(tmp_path, content, settings, cause):
    write(tmp_path, "in/a.csv", "in/b.csv")
    write(tmp_path, "sheet.csv", content=content)
    with pytest.raises(InputError, match=cause):
        labelled(tmp_path / "in", sheet=tmp_path / "sheet.csv", **settings)


def test_a_header_never_shifts_labels_in_order(tmp_path):
    write(tmp_path, "in/p.csv", content=long_table(*"abcde"))
    write(tmp_path, "sheet.csv", content="kind\nu\nu\nu\nv\nv\n")
    assert "".join(labelled(tmp_path / "in", sheet=tmp_path / "sheet.csv").values()) == "uuuvv"
    write(tmp_path, "sheet.csv", content="kind\nu\nu\nv\nv\n")
    with pytest.raises(InputError, match="4 labels under 'kind'"):
        labelled(tmp_path / "in", sheet=tmp_path / "sheet.csv")


def test_a_sheet_may_have_an_empty_column_and_compose_its_accents(tmp_path):
    write(tmp_path, "in/e\u0301.csv")
    (tmp_path / "sheet.csv").write_text("name,,kind\n\u00e9,,oak\n", encoding="utf-8")
    assert list(labelled(tmp_path / "in", sheet=tmp_path / "sheet.csv").values()) == ["oak"]


def test_limits_and_unknown_keywords(tmp_path, monkeypatch):
    write(tmp_path, "a.csv")
    with pytest.raises(InputError, match="Did you mean 'region'"):
        read_shapes(tmp_path, regoin="filled")
    for module, limit in [(build, "MOST_VERTICES"), (formats, "LARGEST_TABLE")]:
        monkeypatch.setattr(module, limit, 2)
        with pytest.raises(InputError, match=r"a\.csv.* limit"):
            read_shapes(tmp_path)


def test_a_table_with_unknown_columns_is_no_sample_sheet(tmp_path):
    write(tmp_path, "1.csv", "2.csv")
    write(tmp_path, "3.csv", content="row,col\n1,2\n2,1\n3,3\n")
    assert len(read_collection(tmp_path).problems) == 1


def test_libraries_load_only_when_needed(tmp_path):
    write(tmp_path, "a.csv")
    script = """
import sys
from hourglass.readers.find_files import list_files
list_files(sys.argv[1])
print("numpy" in sys.modules)
from hourglass.readers.collection import read_shapes
read_shapes(sys.argv[1])
print("PIL" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True)
    assert output.split() == ["False", "False"]


@pytest.mark.slow
def test_real_collections_with_their_labels(real_data):
    wings = labelled(real_data / "wings")
    assert (len(wings), len(set(wings.values())), wings["0"]) == (126, 11, "AN")
    cells = labelled(real_data / "cells", sheet=real_data / "cells" / "cell_lines.txt")
    assert (len(cells), cells["1"]) == (650, "dlm8")
    assert len(labelled(real_data / "letters")) == 4500


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("image,drug,day\np.tif,x,1\nq,y,\n", ["x1", "x1", "y", "y"]),
        ("image,cell,drug,day\np,1,x,1\np,2,y,2\nq,2,z,3\nq,1,x,4\n", ["x1", "y2", "x4", "z3"]),
        ("image,drug,day\np,x,1\np,x,2\nq,y,3\n", ["x", "x", "y3", "y3"]),
    ],
    ids=["by image", "by image and id", "rows that disagree"],
)
def test_a_sheet_keyed_by_file_reaches_every_shape_in_it(tmp_path, sheet, expected):
    points = "".join(f"{n},{x},{y}\n" for n in (1, 2) for x, y in ((0, 0), (n, 0), (0, 5)))
    write(tmp_path / "in", "p.csv", "q.csv", content="id,x,y\n" + points)
    (tmp_path / "sheet.csv").write_text(sheet)
    found = read_collection(tmp_path / "in", labels={"sheet": tmp_path / "sheet.csv"})
    assert [row["drug"] + row["day"] for row in found.rows] == expected
    assert found.joins[0].endswith("No column is plainly the label.")
    assert any("disagree on 'day'" in note for note in found.notes) == ("x" in expected)
