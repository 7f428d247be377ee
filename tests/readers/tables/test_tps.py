import random
from pathlib import Path

import numpy as np
import pytest
from configured import changed

from hourglass.errors import InputError
from hourglass.readers.tables import tps
from hourglass.settings.load import reading_settings

CASES = Path(__file__).parents[1] / "cases" / "tps"
DEFAULTS = reading_settings()
CLEAN = "LM=1\n9 9\nOUTLINES=1\nPOINTS=3\n0 1\n4 0\n5.5 3\nIMAGE=C:\\a\\b.jpg\nID=007 \nSCALE=0.5\n"


def curves(*traces):
    blocks = (f"POINTS={len(t)}\n" + "".join(f"{x} {y}\n" for x, y in t) for t in traces)
    return f"LM=0\nCURVES={len(traces)}\n" + "".join(blocks)


@pytest.fixture
def read(tmp_path):
    def read(content, closed="auto", join="auto"):
        path = tmp_path / "a.tps"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tps.read(path, changed(DEFAULTS, {"tps": {"closed": closed, "join": join}}))

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.lower().replace("=", " = "),
        CLEAN.replace("\n", "\r\n\r\n").strip(),
        CLEAN.replace(".5", ",5"),
        CLEAN.encode("utf-16"),
        "Flakes of 2020\n# traced\n" + CLEAN + "COMMENT=broken\ntip\n",
    ],
)
def test_ordinary_forms_give_the_scaled_outline(read, content):
    (drawing,) = read(content).drawings
    assert drawing.areas[0][0].tolist() == [[0, 0.5], [2, 0], [2.75, 1.5]]
    assert (drawing.id, drawing.paths) == ("007", [])


def test_the_image_names_a_specimen_without_id(read):
    assert read(CLEAN.replace("ID=007", "")).drawings[0].id == "b"


def test_a_curve_is_open_unless_it_goes_all_the_way_round(read):
    turns = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    assert read(curves(circle)).drawings[0].areas
    assert read(curves(circle[:15])).drawings[0].paths
    assert read(curves(circle), closed=False).drawings[0].paths
    assert read(curves(circle[:15]), closed=True).drawings[0].areas
    assert read(CLEAN, closed=False).drawings[0].paths


def test_curves_are_stitched_in_either_direction(read):
    a, b = [(0, 0), (1, 1), (2, 0)], [(0, 0), (1, -1), (2, 0)]
    (ring,) = read(curves(a, b)).drawings[0].areas
    assert len(ring[0]) == 5
    (path,) = read(curves(a, b[:2])).drawings[0].paths
    assert len(path) == 4
    graph = read(curves(a, [(1, 1), (1, 5)])).drawings[0].graph
    assert (len(graph.vertices), len(graph.edges)) == (4, 3)
    assert "stay apart" in read(curves(a, [(7, 7), (8, 8)])).notes[0]


def test_ends_clicked_a_little_apart_are_joined_with_a_note(read):
    reading = read(curves([(0, 0), (50, 50), (100, 0)], [(101, 2), (50, -50), (1, 0)]))
    assert (len(reading.drawings[0].areas), reading.drawings[0].paths) == (1, [])
    assert "joined" in reading.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("OUTLINES=1", "OUTLINES=2", "line 3: declares 2 outlines and gives 1"),
        ("POINTS=3", "POINTS=4", "line 4: declares 4 points and gives 3"),
        ("4 0", "4 NA", "line 6: '4 NA'"),
        ("0.5", "0", "line 10: SCALE"),
        ("SCALE", "SCAL", "unknown keyword"),
        ("LM=", "LM3=", "LM3"),
        ("OUTLINES=1\nPOINTS=3\n", "", "landmarks only"),
    ],
)
def test_a_bad_specimen_is_refused_and_spares_the_others(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))
    reading = read(CLEAN.replace(old, new) + CLEAN)
    assert len(reading.drawings) == 1
    assert message in reading.problems[0]


def structures(reading):
    return [(len(drawing.areas), len(drawing.paths)) for drawing in reading.drawings]


@pytest.mark.parametrize(("join", "expected"), [("auto", (1, 0)), (True, (1, 0)), (False, (0, 2))])
def test_one_protocol_gives_one_structure_and_one_note(read, join, expected):
    reading = read((CASES / "heads.tps").read_bytes(), join=join)
    assert (structures(reading), len(reading.notes)) == ([expected] * 6, 1)


def test_a_specimen_that_differs_is_named_and_can_be_joined(read):
    top = [(0, 0), (50, 50), (100, 0)]
    content = "".join(curves(top, [(100, -gap), (50, -70), (0, 0)]) for gap in (0, 1, 5, 40))
    reading = read(content)
    assert structures(reading) == [(1, 0)] * 3 + [(0, 1)]
    (note,) = reading.notes
    assert "line 31" in note
    assert "tps.join" in note
    assert structures(read(content, join=True)) == [(1, 0)] * 4


def test_joining_takes_curves_in_any_order_and_direction(read):
    traces = [(3, 0), (4, 0)], [(9, 0), (8, 0)], [(1, 0), (0, 0)], [(6, 0), (7, 0)]
    (path,) = read(curves(*traces), join=True).drawings[0].paths
    assert path[:, 0].tolist() == [0, 1, 3, 4, 6, 7, 8, 9]


def test_curves_that_almost_go_round_close_with_the_others(read):
    turns = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    assert structures(read(curves(circle) + curves(circle[:57]))) == [(1, 0)] * 2
    assert "unlike the others" in read(curves(circle) + curves(circle[:30])).notes[0]


def test_the_code_for_a_missing_point_is_named(read):
    content = (CASES / "missing.tps").read_text()
    for scale in ["", "SCALE=0.01"]:
        assert 'line 8: the point "-1 -1"' in read(content + scale).notes[0]


def test_the_photograph_is_kept_for_sample_sheets(read):
    drawings = read((CASES / "ids.tps").read_bytes()).drawings
    assert [drawing.image for drawing in drawings] == [
        f"C:/scans/{name}.jpg" for name in ("oak_1", "oak_2", "elm_1")
    ]


def test_mixed_units_are_noted(read):
    assert "no SCALE" in read(CLEAN + CLEAN.replace("SCALE=0.5", "")).notes[0]


def test_damaged_files_give_shapes_or_our_own_error(read):
    rng = random.Random(0)
    source = (CLEAN + curves([(0, 0), (1, 1), (2, 0)], [(2, 0), (0, 0)], [(1, 1)])).encode()
    outcomes = set()
    for _ in range(600):
        data = bytearray(source)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(3)] = rng.choices(b"\n =,.019e-LM\0\xff", k=1)
        try:
            outcomes.add(len(read(bytes(data)).drawings))
        except InputError:
            outcomes.add(None)
    assert outcomes == {None, 0, 1, 2}


@pytest.mark.slow
def test_the_public_files(real_data):
    folder = real_data / "formats" / "tps"
    for name, count in [("2D-Upper-view.TPS", 139), ("outlines.tps", 2), ("data.TPS", 3)]:
        assert [len(d.areas) for d in tps.read(folder / name, DEFAULTS).drawings] == [1] * count
    assert "declares 4 curves and gives 3" in tps.read(folder / "allo1.tps", DEFAULTS).problems[0]
    with pytest.raises(InputError, match="landmarks only"):
        tps.read(folder / "lm.tps", DEFAULTS)
