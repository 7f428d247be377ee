"""Small files of the kinds that users have, each with its right reading."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely
from counting import collect

import hourglass as hg
from hourglass.errors import InputError

KINDS = Path(__file__).parent / "cases" / "kinds"
LABELS = {"label_image": True}
pytestmark = pytest.mark.filterwarnings("error")


def read(kind, sheet=None, labels=None, **settings):
    labels = {"sheet": KINDS / kind / sheet, **(labels or {})} if sheet else {}
    return collect(KINDS / kind / "in", labels=labels, **settings)


def sides(collection):
    return np.array([np.ptp(shape.vertices, axis=0) for shape in collection.shapes])


def length(shape):
    return np.linalg.norm(np.diff(shape.vertices[shape.edges], axis=1), axis=2).sum()


def names(collection):
    return [shape.name for shape in collection.shapes]


def labels_of(collection):
    return [shape.label for shape in collection.shapes]


def says(collection, *words):
    return any(all(word in note for word in words) for note in collection.notes)


def test_a_threshold_is_of_stored_values():
    grey, red = sides(read("colour-table", dimensions=3, mask={"threshold": 50}))
    assert (grey == red).all()
    assert grey[0] == pytest.approx(10.1, abs=0.05)


def test_white_is_zero():
    assert sides(read("white-is-zero", dimensions=3))[0] == pytest.approx([18, 18, 14], abs=0.5)


def test_imagej_converts_centimetres():
    ball = read("imagej-centimetres", dimensions=3)
    assert sides(ball)[0] == pytest.approx([10.2] * 3, abs=0.15)
    assert (ball.origins[0].scale, ball.notes) == ((1, "µm"), [])


def test_each_axis_has_its_unit():
    small, large = sides(read("voxel-units", dimensions=3))
    assert small == pytest.approx([0.0203] * 3, rel=0.03)
    assert large == pytest.approx([2.03] * 3, rel=0.03)


def test_neurons_in_two_units():
    assert [length(s) for s in read("swc-units", dimensions=3).shapes] == pytest.approx(
        [243, 243], abs=0.5
    )


def test_ras_and_lps_are_one_frame():
    assert hg.distance(*read("slicer-ras-lps").shapes, circles=3) == 0


def test_named_objects():
    each = read("named-objects", components="each")
    assert names(each) == ["cell_a", "cell_b", "cell_c"]
    assert [len(shape.vertices) for shape in each.shapes] == [26] * 3
    assert says(read("named-objects"), "3 named objects", "components to each")
    assert read("named-objects", components="all").notes == []


def test_the_nuclei_of_qupaths_cells():
    assert sides(read("qupath-nuclei", objects="inner")).tolist() == [[16, 8]] * 12
    assert sides(read("qupath-nuclei")).tolist() == [[30, 30]] * 12


def test_a_raw_image_is_no_label_image():
    cells = read("raw-beside-labels", dimensions=3, mask=LABELS)
    assert len(cells.shapes) == 3
    assert says(cells, "embryo.tif", "no label image")


def test_a_background_that_is_not_zero():
    cells = read("background-label", dimensions=3, mask=LABELS)
    assert names(cells) == list("23456")
    assert says(cells, "took 1,", "mask.background to 0")
    assert len(read("background-label", dimensions=3, mask=LABELS | {"background": 0}).shapes) == 6


def test_measurements_are_no_outlines_but_may_be_a_sheet():
    cells = read("measurements-beside-masks", mask=LABELS)
    assert len(cells.shapes) == 8
    assert says(cells, "datasheet.csv", "measurements")
    joined = read("measurements-beside-masks", "in/datasheet.csv", mask=LABELS)
    assert [row["Area"] for row in joined.rows] == ["560", "670", "790", "900"] * 2
    as_points = read("measurements-beside-masks", mask=LABELS, table={"x": "X"}, objects="all")
    assert len(as_points.shapes) == 10


def test_the_outer_wall_is_kept():
    bone = read("inner-wall")
    assert sides(bone)[0] == pytest.approx([16.35, 16.35, 24.35], abs=0.01)
    assert says(bone, "outermost of 4")


def test_a_root_on_another_node_joins_it():
    neuron = read("swc-joined-by-position", dimensions=3)
    assert length(*neuron.shapes) == pytest.approx(260, abs=0.1)
    assert neuron.notes == []


def test_a_whole_beside_its_parts():
    assert says(read("whole-beside-parts"), "surface.off", "3 shape(s) that seem to be parts")
    assert names(read("whole-beside-parts", objects="inner")) == [f"spine_{n}" for n in range(3)]
    assert names(read("whole-beside-parts", objects="outer")) == ["surface"]


def test_a_labels_loss_has_its_share():
    nuclei = read("label-loss-unsaid", dimensions=3, mask=LABELS)
    assert says(nuclei, "label 1 (50.0% of it), so much is lost")
    assert says(nuclei, "label 2, with 99.9%")


def test_labels_that_the_border_cuts():
    assert says(
        read("labels-cut-by-border", dimensions=3, mask=LABELS), "2, 3 and 4", "mask.border"
    )
    whole = read("labels-cut-by-border", dimensions=3, mask=LABELS | {"border": "drop"})
    assert names(whole) == ["1", "5"]


def test_tabs_that_disagree():
    with pytest.raises(InputError, match=r"'draft' and 'corrected'.*labels\.tab"):
        read("workbook-tabs", "sheet.xlsx")
    for tab in ("corrected", 2):
        chosen = read("workbook-tabs", "sheet.xlsx", {"tab": tab})
        assert labels_of(chosen) == ["alba"] * 3 + ["nigra"] * 3


def test_a_counter_of_images_is_no_name(tmp_path):
    with pytest.raises(InputError, match=r"'ImageNumber' may count.*'xy10.tiff' or 'xy2.tiff'"):
        read("image-counter", "sheet.csv", mask=LABELS)
    by_digits = read("image-counter", "sheet.csv", {"id": "ImageNumber"}, mask=LABELS)
    assert "".join(label[0] for label in labels_of(by_digits)[::3]) == "cdddcccccddd"
    # The other remedy: a column of file names, which were counted in the order of their letters.
    files = sorted(file.name for file in (KINDS / "image-counter" / "in").iterdir())
    header, *rows = (KINDS / "image-counter" / "sheet.csv").read_text().split()
    rows = [f"{row},{files[int(row.split(',')[0]) - 1]}" for row in rows]
    (tmp_path / "sheet.csv").write_text("\n".join([f"{header},FileName_DNA", *rows]))
    by_names = read("image-counter", tmp_path / "sheet.csv", mask=LABELS)
    assert "".join(label[0] for label in labels_of(by_names)[::3]) == "ccccccdddddd"


def test_near_misses():
    wings = read("sheet-near-misses", "sheet.csv")
    assert labels_of(wings) == ["p", "p", "q", "q", "r", None]
    assert says(wings, "'c04_lefx' (perhaps 'c04_left')")


def test_a_blank_label_makes_an_unknown():
    assert labels_of(read("unknowns-in-a-folder", "sheet.csv")) == [*"aaaabbbb", None, None]


def test_a_medical_volume():
    organ = read("medical-volumes", dimensions=3)
    assert sides(organ)[0] == pytest.approx([12.2, 8.17, 12.4], abs=0.01)
    assert (organ.origins[0].scale, organ.notes) == ((1, "mm"), [])


def test_a_folder_of_slices():
    bone = read("slice-folder", dimensions=3)
    assert sides(bone)[0] == pytest.approx([30, 20, 12], abs=1)
    assert (names(bone), bone.unused) == (["bone"], [])


def test_eswc_and_a_padded_stl():
    assert len(read("unnamed-formats", dimensions=3).shapes[0].vertices) == 63
    assert len(read("loose-mesh-files").shapes[0].vertices) == 162


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("a.h5", "HDF5.*h5py"),
        ("a.zarr/zarr.json", "Zarr.*zarr.open"),
        ("a.ome.zarr/0/0.0.0", "Zarr.*zarr.open"),
        ("a.vtp", "VTK.*pyvista"),
        ("a.RData", "R's.*write.csv"),
        ("a.mha", "SimpleITK"),
    ],
)
def test_other_formats_get_a_remedy(tmp_path, name, remedy):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match=remedy):
        hg.read_shapes(tmp_path)
    shutil.copy(KINDS / "loose-mesh-files" / "in" / "padded.stl", tmp_path)
    with pytest.warns(UserWarning, match=remedy):
        assert len(hg.read_shapes(tmp_path)) == 1


def test_a_real_cellprofiler_folder(real_data):
    cells = collect(real_data / "fibroblasts", mask=LABELS)
    assert (len(cells.shapes), cells.problems) == (317, [])
    assert sum("empty field of view" in note for note in cells.notes) == 4
    # Its labels are not the table's ids, so only the centroids can join the two.
    folder = real_data / "fibroblasts" / "MEF_wildtype"
    cells = collect(folder, mask=LABELS, labels={"sheet": folder / "VAMPIRE datasheet c1.csv"})
    assert "to their centroids" in cells.joins[0]
    areas = [
        (float(row["Area"]), area(s))
        for row, s in zip(cells.rows, cells.shapes, strict=True)
        if row["Area"]
    ]
    assert len(areas) >= 0.95 * len(cells.shapes)
    assert [ours for _, ours in areas] == pytest.approx([theirs for theirs, _ in areas], rel=0.05)


def area(shape):
    return shapely.Polygon(shape.vertices).area
