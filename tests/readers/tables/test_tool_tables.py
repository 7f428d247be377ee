"""The tables that particular programs write."""

import gzip

import numpy as np
import pandas as pd
import pytest
from table_files import (
    CASES,
    SHAPES,
    case,
    heading,
    long,
    named,
    rings,
    wide,
)

from hourglass.errors import InputError


def test_xenium_cells_have_ids_and_no_labels(read):
    text = gzip.decompress((CASES / "cell_boundaries.csv.gz").read_bytes()).decode()
    frame = pd.read_csv(CASES / "cell_boundaries.csv.gz")
    old = frame.drop(columns="label_id").assign(cell_id=frame.cell_id.map(str.encode))
    for reading in [read(text), read(frame, "a.parquet"), read(old, "a.parquet")]:
        assert named(reading) == [(name, None) for name in frame.cell_id.unique()]
        assert [len(set(map(tuple, ring))) for ring in rings(reading)] == [12] * 3
        assert (reading.notes, reading.problems, reading.y_axis) == ([], [], "down")


def test_xenium_pads_rings_and_may_give_a_cell_two_nuclei(read):
    padded = [shape[:4] + shape[:1] * 9 for shape in SHAPES]
    reading = read("cell_id,vertex_x,vertex_y,label_id\n" + long("a-1,{x},{y},{k}", padded))
    assert named(reading) == [("a-1_1", None), ("a-1_2", None), ("a-1_3", None)]
    assert reading.notes == []


def test_cosmx_cells_are_read_from_the_global_columns(read):
    axes = "x_local_px,y_local_px,x_global_px,y_global_px\n"
    new = read("fov,cellID,cell," + axes + long("{k},1,c_1_{k}_1,{x},-{y},{x},{y}"))
    old = read(",fov,cellID," + axes + long("{k}{i},{k},1,{x},{y},{x},{y}"))
    assert named(new) == [(f"c_1_{k}_1", None) for k in "123"]
    assert named(old) == [(f"{k}_1", None) for k in "123"]
    assert (rings(new), new.notes, new.y_axis) == (SHAPES, [], "up")


def test_napari_gives_each_type_of_shape(read):
    for reading in [
        case("napari_kinds.csv"),
        case("napari_kinds.csv", x="axis-1", y="axis-0", id="index"),
        read(pd.read_csv(CASES / "napari_kinds.csv"), "a.parquet"),
    ]:
        ellipse, path, triangle = reading.drawings
        x, y = ellipse.areas[0][0].T
        assert np.allclose(np.hypot(x / 10 - 1, y / 5 - 1), 1)
        assert (path.areas, path.paths[0].tolist()) == ([], [[30, 0], [35, 9], [40, 0], [45, 9]])
        assert triangle.areas[0][0].tolist() == [[50, 0], [60, 0], [55, 9]]
        assert named(reading) == [("0", None), ("1", None), ("2", None)]
        assert (reading.notes, reading.y_axis) == ([], "down")


def test_napari_in_a_stack_takes_the_last_two_axes(read):
    head = "index,shape-type,vertex-index,axis-0,axis-1,axis-2\n"
    reading = read(head + "0,line,0,7,1,2\n0,line,1,7,3,4\n1,line,0,8,0,0\n1,line,1,8,5,5\n")
    assert reading.drawings[0].paths[0].tolist() == [[2, 1], [4, 3]]
    with pytest.raises(InputError, match="axis-0 changes"):
        read(head + long("{k},polygon,{i},{i}.5,{y},{x}"))


def test_any_table_may_give_types_of_shape(read):
    head = "id,shape_type,x,y\n"
    reading = read(head + "a,rectangle,0,0\na,rectangle,2,1\nb,circle,0,0\nb,circle,1,0\n")
    assert rings(reading) == [[[0, 0], [2, 0], [2, 1], [0, 1]]]
    assert "line 4: too few points to fix the circle" in reading.problems[0]
    assert rings(read(head + long("{k},ellipse,{x},{y}"))) == SHAPES
    assert "'spline' is unknown" in read(head + long("{k},spline,{x},{y}") + "4,point,1,1").notes[0]
    assert rings(read("id,type,x,y\n" + long("{k},point,{x},{y}"))) == SHAPES
    assert read("type," + heading() + wide("polyline,{}")).drawings[0].paths


def test_cellpose_outlines_are_named_by_their_line(read):
    reading = case("a_cp_outlines.txt")
    assert [len(ring) for ring in rings(reading)] == [12, 15, 18]
    assert (rings(reading)[0][:2], reading.y_axis) == ([[32, 20], [30, 26]], "down")
    text = (CASES / "a_cp_outlines.txt").read_text()
    assert rings(read(text, "renamed.txt")) == rings(reading)
    gapped = read(text.replace("\n", "\n\n", 1), "b_cp_outlines.txt")
    assert [name for name, _ in named(gapped)] == ["1", "3", "4"]
