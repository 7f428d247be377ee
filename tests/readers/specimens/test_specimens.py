"""Each specimen counts once, nothing else does, and each remedy that a note offers works."""

import json
import shutil

import numpy as np
import pytest
import roifile
import shapely
from counting import (
    CASES,
    CENTRES,
    cells,
    collect,
    feature,
    label_image,
    names,
    ring,
    said,
    write_features,
    write_table,
)
from PIL import Image, ImageDraw

from hourglass.cli import main

LABELS = {"mask": {"label_image": True}}


@pytest.mark.parametrize(
    ("case", "settings", "right", "note", "with_all"),
    [
        ("merscope-planes", {}, [str(10**17 + n) for n in range(3)], "18 further plane", 21),
        ("same-cells-twice", {}, [f"cell{c}-1" for c in "abcd"], "4 shape(s) that are also", 8),
        ("inner-marks", {"components": "each"}, ["1", "2", "3"], "9 mark(s)", 12),
        ("qupath-hierarchy", {}, ["c0", "c1", "c2"], "1 region(s)", 4),
        ("lone-points", {}, ["r0", "r1", "r2"], "3 lone point(s)", 6),
    ],
)
def test_cases(case, settings, right, note, with_all):
    found = collect(CASES / case, **settings)
    assert [shape.name for shape in found.shapes] == right
    (only,) = found.notes
    assert f"left out {note}" in only
    assert "Set objects to all" in only
    assert len(found.left_out) == with_all - len(right)
    assert len(names(CASES / case, objects="all", **settings)) == with_all


def test_inspect_counts_shapes_and_files_and_what_was_left_out(capsys):
    main(["inspect", str(CASES / "same-cells-twice")])
    text = capsys.readouterr().out
    assert "4 shape(s), 0 label(s), from 1 file(s).\nLeft out: 4 shape(s) that are also in" in text
    assert "No shapes from 1 file(s)" in text
    main(["inspect", str(CASES / "lone-points"), "--json"])
    content = json.loads(capsys.readouterr().out)
    assert (content["files"], content["left_out"]) == (1, {"lone point(s) among outlines": 3})


def test_a_table_of_centroids_is_left_out():
    assert names(CASES / "tool-folder") == ["1", "2", "3", "4"]
    assert "cells.csv: left out, as it has centroids" in said(CASES / "tool-folder")


def test_centroids_under_x_and_y_are_no_outline(tmp_path):
    write_table(tmp_path / "outlines.csv", cells())
    (tmp_path / "results.csv").write_text("X,Y\n" + "".join(f"{x},{y}\n" for x, y in CENTRES))
    assert len(names(tmp_path)) == 4
    assert "table(s) of the centres" in said(tmp_path)
    assert len(names(tmp_path, objects="all")) == 5


def write_planes(path, rows):
    lines = [f"{name};{z};{shapely.Polygon(points).wkt}" for name, z, points in rows]
    path.write_text("\n".join(["cell_id;z;geometry", *lines]))
    return path


@pytest.mark.parametrize("start", range(4))
def test_the_largest_plane_is_read_and_the_first_of_equal_ones(tmp_path, start):
    planes = [ring((9, 9), 2), ring((9.1, 9)), np.roll(ring((9.7, 9)), start, axis=0)[::-1]]
    path = write_planes(tmp_path / "a.csv", [("a", z, points) for z, points in enumerate(planes)])
    (shape,) = collect(path).shapes
    assert shape.vertices[:, 0].max() == pytest.approx(21.1)


def test_ids_that_start_again_in_each_plane_are_other_objects(tmp_path):
    rows = [(n % 2, n // 2, points) for n, points in enumerate(cells())]
    assert len(names(write_planes(tmp_path / "a.csv", rows))) == 4


@pytest.mark.parametrize("folders", [["."] * 3, ["masks", "txt_outlines", "rois"]])
def test_a_tools_masks_outlines_and_rois_are_one_set(tmp_path, folders):
    masks, outlines, rois = (tmp_path / folder for folder in folders)
    for folder in (masks, outlines, rois):
        folder.mkdir(exist_ok=True)
    rings = [points.round().astype(int) for points in cells(11.5)]
    for well in ("A01", "B01"):
        Image.fromarray(label_image()).save(masks / f"{well}_cp_masks.png")
        lines = [",".join(map(str, points.ravel())) for points in rings]
        (outlines / f"{well}_cp_outlines.txt").write_text("\n".join(lines))
        selections = [roifile.ImagejRoi.frompoints(p, name=str(n)) for n, p in enumerate(rings)]
        roifile.roiwrite(rois / f"{well}_rois.zip", selections)
    found = collect(tmp_path, **LABELS)
    assert (len(found.shapes), len(found.left_out)) == (8, 16)
    assert len(names(tmp_path, objects="all", **LABELS)) == 24


@pytest.mark.parametrize(
    "files",
    [
        ("cell_boundaries.csv", "nucleus_boundaries.csv"),
        ("cells/A01.csv", "nuclei/A01.csv"),
        ("A01_ch1.csv", "A01_ch2.csv"),
    ],
)
def test_cells_and_nuclei_are_warned_of_and_either_can_be_chosen(tmp_path, files):
    write_table(tmp_path / files[0], cells())
    write_table(tmp_path / files[1], cells(5)[:3])
    assert len(names(tmp_path)) == 7
    assert "set objects to outer or to inner" in said(tmp_path)
    for choice, file, count in (("outer", files[0], 4), ("inner", files[1], 3)):
        origins = collect(tmp_path, objects=choice).origins
        assert [origin.relative.as_posix() for origin in origins] == [file] * count


def test_nested_shapes_of_one_file_are_warned_of(tmp_path):
    path = write_table(tmp_path / "a.csv", [*cells(), ring((60, 40), 90)])
    assert len(names(path)) == 5
    assert "read 4 shape(s) inside others" in said(path)
    assert names(path, objects="outer") == ["c4"]
    assert names(path, objects="inner") == ["c0", "c1", "c2", "c3"]


@pytest.mark.parametrize("copy", [None, "cells (1).csv", "cells_old.csv"])
def test_repeats_that_no_file_explains_are_warned_of(tmp_path, copy):
    write_table(tmp_path / "cells.csv", cells() if copy else cells() + cells(11.8))
    if copy:
        write_table(tmp_path / copy, cells(11.8))
    assert len(names(tmp_path)) == 8
    assert "set objects to outer to keep one of each" in said(tmp_path)
    assert len(names(tmp_path, objects="outer")) == len(names(tmp_path, objects="inner")) == 4


def test_unrelated_shapes_in_one_frame_are_left_alone(tmp_path):
    rng = np.random.default_rng(0)
    write_table(tmp_path / "centred1.csv", [ring((0, 0), radius) for radius in (1, 1, 2, 5, 9)])
    scattered = [ring(rng.uniform(0, 200, 2), rng.uniform(5, 50)) for _ in range(40)]
    write_table(tmp_path / "pooled2.csv", scattered)
    for name in ("day1/A01.csv", "day2/A01.csv", "oak.csv"):
        write_table(tmp_path / name, cells())
    write_table(tmp_path / "few5.csv", [*cells(), ring(CENTRES[0], 6)])
    write_table(tmp_path / "elm.csv", cells(11))
    write_table(tmp_path / "ash.csv", cells(6))
    for name in ("leaf3.csv", "same3.csv"):
        write_table(tmp_path / name, cells()[:1])
    country = shapely.Polygon(ring((0, 200), 40), [ring((0, 200))])
    lands = [country, ring((0, 200)), ring((90, 200)), ring((150, 200))]
    write_features(tmp_path / "lands4.geojson", list(map(feature, lands)))
    for choice in ("auto", "outer", "inner"):
        found = collect(tmp_path, objects=choice)
        assert len(found.shapes) == 76
        assert [note for note in found.notes if "share names" not in note] == []


def test_points_alone_stay_and_so_do_landmarks_beside_a_ruler(tmp_path):
    features = [feature(shapely.MultiPoint(points)) for points in cells()]
    assert said(write_features(tmp_path / "a.geojson", features)) == ""
    ruler = feature(shapely.LineString([(0, 0), (99, 0)]))
    assert len(names(write_features(tmp_path / "a.geojson", [*features, ruler]))) == 5


def test_qupaths_nested_objects_are_read(tmp_path):
    spot = feature(ring(CENTRES[0], 2), objectType="detection")
    inner = [feature(p, objectType="cell", name=f"c{n}") for n, p in enumerate(cells())]
    inner[0]["properties"]["childObjects"] = [spot]
    region = feature(ring((60, 40), 90), objectType="annotation", name="r", childObjects=inner)
    empty = feature(ring((300, 40)), objectType="annotation", name="e")
    root = feature(None, objectType="root", childObjects=[region, empty])
    path = write_features(tmp_path / "a.geojson", [root])
    assert names(path) == ["e", "c0", "c1", "c2", "c3"]
    assert "1 annotation(s) beside detected objects" in said(path)
    assert names(path, objects="inner") == ["c0", "c1", "c2", "c3"]
    assert names(path, objects="outer") == ["r", "e"]
    assert len(names(path, objects="all")) == 7


def test_a_frame_does_not_make_marks_of_the_objects(tmp_path):
    plate = Image.open(CASES / "inner-marks" / "plate.png")
    ImageDraw.Draw(plate).rectangle([3, 3, 416, 156], outline=0, width=2)
    plate.save(tmp_path / "plate.png")
    assert len(names(tmp_path, components="each")) == 4
    for region in ("outline", "holes"):
        assert "read 3 shape(s) inside others" in said(tmp_path, components="each", region=region)
    shapes = collect(tmp_path, components="each", objects="inner").shapes
    assert [len(shape.vertices) for shape in shapes] == [244] * 3


def test_marks_in_a_vector_drawing(tmp_path):
    kites = "".join(
        f'<path d="M{x} 0l20 40l-20 20l-20 -20z"/><path d="M{x - 5} 35h10"/>' for x in (30, 90)
    )
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">{kites}</svg>'
    (tmp_path / "a.svg").write_text(svg)
    assert names(tmp_path, components="each") == ["1", "2"]
    assert len(names(tmp_path, components="each", objects="all")) == 4


def test_labels_follow_the_shapes_that_are_kept(tmp_path):
    shutil.copytree(CASES / "same-cells-twice", tmp_path / "in")
    (tmp_path / "sheet.csv").write_text("id,label\ncelld-1,b\ncella-1,a\n")
    shapes = collect(tmp_path / "in", labels={"sheet": tmp_path / "sheet.csv"}).shapes
    assert [shape.label for shape in shapes] == ["a", None, None, "b"]


def test_a_zip_of_rois_beside_its_own_contents(tmp_path):
    selections = [roifile.ImagejRoi.frompoints(p, name=f"r{n}") for n, p in enumerate(cells())]
    roifile.roiwrite(tmp_path / "RoiSet.zip", selections)
    shutil.unpack_archive(tmp_path / "RoiSet.zip", tmp_path / "RoiSet")
    assert names(tmp_path) == ["r0", "r1", "r2", "r3"]
    assert len(names(tmp_path, objects="all")) == 8


def test_one_specimen_in_two_formats_is_warned_of(tmp_path):
    Image.fromarray(255 * label_image(centres=CENTRES[:1])).save(tmp_path / "leaf.png")
    roifile.ImagejRoi.frompoints(cells()[0]).tofile(tmp_path / "leaf.roi")
    assert len(names(tmp_path)) == 2
    assert "set objects to outer to keep one of each" in said(tmp_path)
    assert names(tmp_path, objects="outer") == ["leaf"]


def test_a_whole_folder_of_a_tool_gives_one_warning_of_nuclei(tmp_path):
    for name, radius in (("cell", 12), ("nucleus", 5)):
        for extension in ("csv", "txt"):
            write_table(tmp_path / f"{name}_boundaries.{extension}", cells(radius))
    rows = "".join(f"c{n},{x},{y},9\n" for n, (x, y) in enumerate(CENTRES))
    (tmp_path / "cells.csv").write_text(f"cell_id,x_centroid,y_centroid,counts\n{rows}")
    assert said(tmp_path).count("should not be pooled") == 1
    shapes = collect(tmp_path, objects="outer").shapes
    assert [(shape.name, shape.label) for shape in shapes] == [(f"c{n}", None) for n in range(4)]
