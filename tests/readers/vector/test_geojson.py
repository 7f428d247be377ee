import json

import pytest
from drawn_files import collection, contents, feature, read

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile

BOWTIE = [[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]


def test_every_geometry_type_is_kept_as_it_is(tmp_path):
    line = [[0, 0], [1, 1]]
    members = {"Point": [1, 2, 3], "LineString": line, "Polygon": [BOWTIE, BOWTIE]}
    members |= {f"Multi{kind}": [member] for kind, member in members.items()}
    parts = [{"type": kind, "coordinates": member} for kind, member in members.items()]
    text = json.dumps({"type": "GeometryCollection", "geometries": parts})
    [(areas, paths, *_)] = contents(read(tmp_path / "a.json", text))
    assert (areas, paths) == ([[BOWTIE, BOWTIE]] * 2, [[[1, 2]], line] * 2)


def test_a_line_that_returns_is_a_ring(tmp_path):
    [(areas, paths, *_)] = contents(
        read(tmp_path / "a.json", collection(feature("LineString", BOWTIE)))
    )
    assert (areas, paths) == ([[BOWTIE]], [])


def test_ids_and_labels_stay_text(tmp_path):
    path = tmp_path / "a.geojson"
    first = feature("Point", [0, 0], NAME="007", Class="NA", code="a")
    text = collection(first, {**first, "id": 12345}).replace("12345", "1e5")
    assert [(d.id, d.label) for d in read(path, text).drawings] == [("007", "NA"), ("1e5", "NA")]
    assert contents(read(path, geojson={"id": "code", "label": "name"}))[1][3:] == ("a", "007")
    with pytest.raises(InputError, match=r"geojson\.label"):
        read(path, geojson={"label": "kind"})


@pytest.mark.parametrize(
    "ring", [None, [], [[0, 0]], [*BOWTIE, [0, float("nan")]], [*BOWTIE, [True, 1]]]
)
def test_a_bad_feature_is_one_problem(tmp_path, ring):
    text = collection(feature("Polygon", [BOWTIE]), feature("Polygon", [ring]))
    reading = read(tmp_path / "a.geojson", text)
    assert len(reading.drawings) == len(reading.problems) == 1
    assert "feature 2" in reading.problems[0]


def test_other_json_is_a_stray_but_broken_json_is_not(tmp_path):
    with pytest.raises(NotAShapeFile):
        read(tmp_path / "a.json", '{"type": ["settings"]}')
    for text in ('{"type": ', "[" * 100_000):
        with pytest.raises(InputError) as caught:
            read(tmp_path / "a.json", text)
        assert caught.type is InputError


def test_a_guessed_code_page_is_noted_and_can_be_set(tmp_path):
    data = collection(feature("Point", [0, 0], name="Ока")).encode("cp1251")
    assert "set encoding" in read(tmp_path / "a.json", data).notes[0]
    assert read(tmp_path / "a.json", encoding="cp1251").drawings[0].id == "Ока"
