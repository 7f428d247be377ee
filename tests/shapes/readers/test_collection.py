import subprocess
import sys

import pytest

from hourglass.errors import InputError
from hourglass.shapes.readers.collection import read_collection, read_shapes
from hourglass.shapes.readers.listing import list_files


def write(folder, *names, content="x,y\n0,0\n4,0\n0,3\n"):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)


def listed(folder, pattern=""):
    return [file.relative_to(folder).as_posix() for file in list_files(folder / pattern)]


def test_listing_is_natural_and_leaves_out_strays_and_results(tmp_path):
    kept = ["a2.CSV", "A10.csv", "license_plate.txt", "sub/b.tsv"]
    write(tmp_path, *kept, "README.txt", "LICENSE", "._a.csv", ".git/a.csv", "__MACOSX/a.csv")
    write(tmp_path, "out/.hourglass/state", "out/distances.csv", "out/deep/a.csv")
    (tmp_path / "sub" / "loop").symlink_to(tmp_path)
    assert listed(tmp_path) == kept
    assert listed(tmp_path, "*/*.?sv") == ["sub/b.tsv"]
    assert read_collection(tmp_path).notes == []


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
    names = [shape.name for shape in read_shapes(tmp_path)]
    assert names == ["a.csv", "a.csv.txt", "a.tsv", "elm/1", "oak/1", "2"]


def test_all_bad_files_are_reported_at_once(tmp_path):
    write(tmp_path, "good.csv")
    write(tmp_path, "bad.csv", "bad.png", content="x,y\n1,nan\n")
    (tmp_path / "link.csv").symlink_to(tmp_path / "gone")
    collection = read_collection(tmp_path)
    assert collection.files == [tmp_path / "good.csv"]
    assert len(collection.problems) == 3
    with pytest.raises(InputError) as caught:
        read_shapes(tmp_path)
    assert str(caught.value).splitlines() == collection.problems


def test_a_sample_sheet_and_unknown_formats_are_warnings(tmp_path):
    write(tmp_path, "a.csv", "b.csv", "c.pdf")
    write(tmp_path, "sheet.csv", content="file,species\na,oak\nb,elm\n")
    with pytest.warns(UserWarning, match=r"sample sheet\.\n.*c\.pdf"):
        assert [shape.name for shape in read_shapes(tmp_path)] == ["a", "b"]


def test_a_table_with_unknown_columns_is_no_sample_sheet(tmp_path):
    write(tmp_path, "1.csv", "2.csv")
    write(tmp_path, "3.csv", content="row,col\n1,2\n2,1\n3,3\n")
    assert len(read_collection(tmp_path).problems) == 1


def test_libraries_load_only_when_needed(tmp_path):
    write(tmp_path, "a.csv")
    script = """
import sys
from hourglass.shapes.readers.listing import list_files
list_files(sys.argv[1])
print("numpy" in sys.modules)
from hourglass.shapes.readers.collection import read_shapes
read_shapes(sys.argv[1])
print("PIL" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True)
    assert output.split() == ["False", "False"]


def test_real_traces_are_read_and_real_collections_are_not_joined(real_data):
    assert len(read_shapes(real_data / "formats" / "points")) == 6
    with pytest.raises(InputError, match="specimen_id"):
        read_shapes(real_data / "wings" / "data_outline_mosquito_wings.csv")
