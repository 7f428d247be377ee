"""What holds for every format: packing, the y axis, objects, and notes."""

import gzip
import shutil
import unicodedata
import warnings
import zipfile
from pathlib import Path

import pytest
from folders import Stages, read_json

import hourglass as hg
from hourglass.readers import archives, collection, formats
from hourglass.settings.load import reading_settings

CASES = Path(__file__).parent / "cases"
TRIANGLE = "x,y\n0,0\n4,0\n0,3\n"


def read(source, **settings):
    return collection.read_collection(source, reading_settings(**settings))


def described(found):
    assert found.problems == []
    return [(s.name, s.label, s.vertices.tolist(), s.edges.tolist()) for s in found.shapes]


def zipped(path, entries):
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    "name",
    [
        "images/comb.png",
        "drawings/comb.roi",
        "drawings/eo.svg",
        "tps/ids.tps",
        "graphs/tree.swc.txt",
        "tables/comb_xy.txt",
    ],
)
def test_a_packed_file_is_the_file(tmp_path, name):
    file = CASES / name
    (tmp_path / f"{file.name}.gz").write_bytes(gzip.compress(file.read_bytes()))
    zipped(tmp_path / f"{file.stem}.zip", {file.name: file.read_bytes()})
    for packed in tmp_path.iterdir():
        assert described(read(packed)) == described(read(file)) != []


def test_a_data_set_of_several_gzipped_files(tmp_path):
    parts = {"A": "1, 2\n2, 1\n", "graph_indicator": "1\n1\n", "node_attributes": "0, 0\n3, 4\n"}
    for part, text in parts.items():
        (tmp_path / f"T_{part}.txt.gz").write_bytes(gzip.compress(text.encode()))
    assert described(read(tmp_path)) == [("T_A", None, [[0, 0], [3, 4]], [[0, 1]])]


def test_a_zip_is_a_folder(tmp_path):
    entries = {
        "all/oak/a.csv": TRIANGLE,
        "all\\elm\\b.csv": TRIANGLE,
        "all/../../elm/c.csv": TRIANGLE,
    }
    entries |= {
        "__MACOSX/all/._a.csv": "",
        "all/README.md": "",
        "all/s.csv": "name,kind\na,x\nb,y\n",
    }
    source = zipped(tmp_path / "in" / "leaves.zip", entries)
    assert [(s.name, s.label) for s in read(source).shapes] == [
        ("b", "y"),
        ("c", "elm"),
        ("a", "x"),
    ]
    assert read(source).notes[0] == f"{source}/s.csv: took the labels from this sample sheet."
    assert read(source.parent).shapes[1].label == "leaves/elm"
    assert read_json(Stages(source, tmp_path / "out").run() / "validation.json")["passed"]


def test_a_packed_copy_beside_the_original_is_left_out(tmp_path):
    (tmp_path / "a.csv").write_text(TRIANGLE)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(TRIANGLE.encode()))
    zipped(tmp_path / "backup.zip", {"a.csv": TRIANGLE, "b.csv": TRIANGLE})
    found = read(tmp_path)
    assert ([s.name for s in found.shapes], len(found.notes)) == (["a", "b"], 2)


def test_faults_name_the_packed_file(tmp_path, monkeypatch):
    bad = "x,y\n0,0\n1,oops\n2,2\n"
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(bad.encode()))
    (tmp_path / "b.csv.gz").write_bytes(gzip.compress(TRIANGLE.encode())[:-9])
    (tmp_path / "c.csv.gz").write_bytes(gzip.compress(bytes(2000)))
    zipped(tmp_path / "d.zip", {"e.csv": bad})
    zipped(tmp_path / "f.zip", {"g.csv": bytes(600), "h.csv": bytes(600)})
    monkeypatch.setattr(archives, "LARGEST_FILE", 1000)
    monkeypatch.setattr(formats, "LARGEST_TABLE", 1000)
    starts = [
        "a.csv.gz, line 3",
        "b.csv.gz: not a gzip",
        "c.csv.gz: unpacks to more",
        "d.zip/e.csv, line 3",
        "f.zip: unpacks to more",
    ]
    for problem, start in zip(sorted(read(tmp_path).problems), starts, strict=True):
        assert problem.startswith(f"{tmp_path}/{start}")


def test_image_coordinates(tmp_path):
    names = ("drawings/comb.roi", "drawings/comb_qupath.geojson", "tables/comb_xy.txt")
    for name in names:
        (tmp_path / Path(name).name).write_bytes((CASES / name).read_bytes())
    for y_axis, mirrored in (
        ("auto", [False, False, True]),
        ("down", [False] * 3),
        ("up", [False, True, True]),
    ):
        found = read(tmp_path, y_axis=y_axis)
        assert (hg.distance_matrix(hg.normalize(found.shapes))[0] > 1e-12).tolist() == mirrored
        assert any("set y_axis to down" in note for note in found.notes) == (y_axis == "auto")


def test_each_object_of_a_drawing_in_reading_order(tmp_path):
    boxes = "".join(
        f'<path d="M{x} {y}h{w}v8h-{w}z"/>'
        for x, y, w in ((20, 22, 4), (20, 0, 2), (0, 2, 1), (0, 20, 3))
    )
    (tmp_path / "a.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{boxes}</svg>')
    shapes = read(tmp_path, components="each").shapes
    assert [(s.name, s.vertices[:, 0].max() - s.vertices[:, 0].min()) for s in shapes] == [
        (str(n), n) for n in (1, 2, 3, 4)
    ]


def test_annotations_without_their_photograph_and_a_sheet_by_image():
    found = read(CASES / "drawings" / "labelme")
    assert [shape.label for shape in found.shapes] == ["lesion", "spot"]
    assert any("photo.jpg: a photograph" in note for note in found.notes)
    found = read(CASES / "tps" / "ids.tps", labels={"sheet": CASES / "tps" / "ids_sheet.csv"})
    assert [shape.label for shape in found.shapes] == ["oak", "oak", "elm"]


@pytest.mark.parametrize(
    ("name", "vertices"),
    [("tables/cell_boundaries.csv.gz", [12] * 3), ("drawings/bundle.zip", [4] * 2)],
)
def test_packed_cases(name, vertices):
    assert [len(points) for _, _, points, _ in described(read(CASES / name))] == vertices


def test_a_table_of_words_is_left_out_but_not_one_of_numbers(tmp_path):
    found = read(CASES / "tables" / "with_notes")
    assert (len(described(found)), "meta.csv: left out" in found.notes[0]) == (2, True)
    (tmp_path / "a.csv").write_text(TRIANGLE)
    (tmp_path / "b.csv").write_text("name,u,v,w\np,0,0,5\nq,4,0,6\nr,0,3,2\n")
    assert "b.csv" in read(tmp_path).problems[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [("a.gpkg", "ogr2ogr"), ("a.MAT", "loadmat"), ("a.nts", "NTSYS"), ("a.vtk.gz", "PLY")],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, words):
    (tmp_path / name).touch()
    for source in (tmp_path, tmp_path / name):
        with pytest.raises(ValueError, match=f"{name}: .*{words}"):
            read(source)
    (tmp_path / "b.csv").write_text(TRIANGLE)
    assert words in read(tmp_path).notes[0]


def test_like_notes_are_summed_up(tmp_path):
    for n in range(30):
        (tmp_path / f"{n}.csv").write_text(f"x,y\n0,0\n{n},1\n")
    with warnings.catch_warnings(record=True, action="always") as caught:
        hg.read_shapes(tmp_path)
    (line,) = str(caught[0].message).splitlines()
    assert f"The like holds for 29 more, such as {tmp_path}/1.csv" in line


def test_an_accent_is_one_label_however_it_is_composed(tmp_path):
    rows = [
        f"{n},{unicodedata.normalize(form, 'chêne')},{p}"
        for n, form in enumerate(("NFC", "NFD"))
        for p in TRIANGLE.split()[1:]
    ]
    (tmp_path / "a.csv").write_text("id,label,x,y\n" + "\n".join(rows))
    assert [shape.label for shape in read(tmp_path).shapes] == ["chêne"] * 2


def test_objects_are_named_by_their_scan(tmp_path):
    for name in "ab":
        shutil.copy(CASES / "images" / "three_objects.png", tmp_path / f"{name}.png")
    (tmp_path / "sheet.csv").write_text("scan,species\na.png,oak\nb.png,elm\n")
    found = [(shape.name, shape.label) for shape in read(tmp_path, components="each").shapes]
    assert found == [
        (f"{n}/{k}", label)
        for n, label in zip("ab", ("oak", "elm"), strict=True)
        for k in (1, 2, 3)
    ]


@pytest.mark.parametrize(
    ("patterns", "settings", "count"),
    [
        (["images/three*", "images/nodata*", "images/thumb*"], {"components": "each"}, 5),
        (["images/lab*", "images/rgb16*"], {"mask": {"label_image": True}}, 13),
        (["drawings/*.*json", "drawings/labelme/*", "drawings/*.zip"], {}, 13),
        (["drawings/*.svg"], {"region": "filled"}, 6),
        (["tables/wkt*", "tables/napari*", "tables/c*", "tables/a_cp*"], {}, 13),
        (["tps/heads.tps", "graphs/*"], {"extended": True}, 10),
    ],
)
@pytest.mark.slow
def test_a_run_validates_on_each_kind(tmp_path, patterns, settings, count):
    (tmp_path / "in").mkdir()
    for file in (file for pattern in patterns for file in CASES.glob(pattern)):
        shutil.copy(file, tmp_path / "in")
    verdict = read_json(
        Stages(tmp_path / "in", tmp_path / "out", figures="svg", **settings).run()
        / "validation.json"
    )
    assert (verdict["passed"], verdict["shapes_checked"]) == (True, count)
