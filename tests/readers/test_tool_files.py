"""What segmentation and annotation tools write, and the remedies for what is refused."""

import json
import re
import shutil
import warnings
import zipfile

import numpy as np
import pytest
import shapefile
import shapely
import tifffile
from counting import CASES, collect, feature, label_image, names, said, write_features
from PIL import Image

import hourglass as hg
from hourglass.errors import InputError

PLANES = np.stack([label_image(), label_image(5, [(20, 20), (60, 25)])])


def test_coco_with_only_boxes_is_refused_and_its_photographs_are_no_masks():
    with pytest.raises(InputError, match="COCO without outlines"):
        collect(CASES / "boxes-only-coco", skip_invalid=True)


@pytest.mark.parametrize("form", ["as it is", "on white", "in colour"])
def test_a_shaded_specimen_gets_a_threshold_that_works(tmp_path, form):
    tones = np.asarray(Image.open(CASES / "shaded-specimen" / "otolith.jpg"))
    forms = {"on white": 255 - tones, "in colour": np.dstack([tones, tones, tones // 2])}
    Image.fromarray(forms.get(form, tones)).save(tmp_path / "a.png")
    source = tmp_path if form in forms else CASES / "shaded-specimen"
    with pytest.raises(InputError) as refusal:
        collect(source)
    threshold = int(re.search(r"mask.threshold to (\d+)", str(refusal.value))[1])
    found = collect(source, mask={"threshold": threshold})
    assert np.ptp(found.shapes[0].vertices, axis=0) == pytest.approx([160, 80], abs=2)
    assert found.notes == []


def test_a_channel_of_the_case_is_picked():
    with pytest.raises(InputError, match=r"Set mask.plane .* from 1 to 2"):
        collect(CASES / "label-stack", mask={"label_image": True})
    assert len(names(CASES / "label-stack", mask={"label_image": True, "plane": 2})) == 3


def write_frames(path):
    first, second = map(Image.fromarray, PLANES)
    first.save(path, save_all=True, append_images=[second])


STACKS = {
    "imagej.tif": lambda path: tifffile.imwrite(path, PLANES, imagej=True),
    "samples.tif": lambda path: tifffile.imwrite(
        path, PLANES, photometric="minisblack", planarconfig="separate"
    ),
    "frames.png": write_frames,
    "frames.gif": write_frames,
    "first.npy": lambda path: np.save(path, PLANES),
    "last.npy": lambda path: np.save(path, np.dstack([*PLANES, *PLANES]).astype(int)),
}


@pytest.mark.parametrize("name", STACKS)
def test_a_plane_of_any_stack_is_picked(tmp_path, name):
    STACKS[name](tmp_path / name)
    with pytest.raises(InputError, match=r"mask.plane"):
        collect(tmp_path, mask={"label_image": True})
    counts = [len(names(tmp_path, mask={"label_image": True, "plane": n})) for n in (1, 2)]
    assert counts == [4, 2]
    with pytest.raises(InputError, match=r"Set mask.plane to at most [24]"):
        collect(tmp_path, mask={"plane": 5})


def test_planes_that_were_saved_as_colours_can_be_picked(tmp_path):
    planes = np.stack([*PLANES, PLANES[0]])
    tifffile.imwrite(tmp_path / "a.tif", planes, photometric="rgb", planarconfig="separate")
    assert "set mask.plane" in said(tmp_path, mask={"label_image": True})
    assert names(tmp_path, mask={"label_image": True, "plane": 2}) == ["1", "2"]


def test_via_is_named():
    with pytest.raises(InputError, match=r"VIA.*COCO"):
        collect(CASES / "via-cvat")


RESULT = {"from_name": "label", "value": {"points": [[1, 2]], "polygonlabels": ["a"]}}
TASK = {"data": {"image": "/data/upload/1/0a1b2c3d-a.jpg"}, "annotations": [{"result": [RESULT]}]}
EXPORTS = {
    "CVAT": (
        "annotations.xml",
        '<annotations>\n<version>1.1</version><image name="x/a.jpg"/></annotations>',
    ),
    "Label Studio": ("project.json", json.dumps([TASK])),
    "VIA": ("via.csv", 'filename,file_size,region_shape_attributes\na.jpg,1,"{}"\n'),
}


@pytest.mark.parametrize("tool", EXPORTS)
def test_a_tool_is_named_and_its_photographs_are_no_masks(tmp_path, tool):
    name, text = EXPORTS[tool]
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as archive:
        archive.writestr(name, text)
        archive.write(CASES / "boxes-only-coco" / "a.jpg", "images/a.jpg")
    with pytest.raises(InputError, match=f"{tool}.*COCO"):
        collect(tmp_path, skip_invalid=True)


def test_photographs_beside_an_export_without_annotations_are_no_masks(tmp_path):
    """This is what VIA writes for regions that have no class."""
    content = {"images": [{"id": 1, "file_name": "a.jpg"}], "annotations": [], "categories": []}
    (tmp_path / "coco.json").write_text(json.dumps(content))
    (tmp_path / "a.jpg").write_bytes((CASES / "boxes-only-coco" / "a.jpg").read_bytes())
    with pytest.raises(InputError, match=r"(?s)a\.jpg: a photograph.*no annotations.*a class"):
        collect(tmp_path)


def test_coco_parts_are_merged_and_results_keep_their_image(tmp_path):
    left, right = [0, 0, 4, 0, 4, 4, 0, 4], [2, 0, 6, 0, 6, 4, 2, 4]
    results = [
        {"image_id": 7, "segmentation": [left, right]},
        {"image_id": 8, "segmentation": [[1, 1, 2, 2], left]},
    ]
    (tmp_path / "results.json").write_text(json.dumps(results))
    found = collect(tmp_path)
    assert [shapely.Polygon(shape.vertices).area for shape in found.shapes] == [24, 16]
    assert [origin.image for origin in found.origins] == ["7", "8"]
    assert "ignored 1 part(s) of under three points" in found.notes[0]


def test_points_with_a_radius_are_circles(tmp_path):
    write_features(tmp_path / "a1.geojson", [feature(shapely.Point(300, 5), radius=3)])
    (tmp_path / "a2.csv").write_text("geometry,radius\nPOINT (300 5),3\n")
    for shape in collect(tmp_path).shapes:
        assert np.ptp(shape.vertices, axis=0) == pytest.approx([6, 6])
    assert said(tmp_path).count("with a radius as circles") == 2


@pytest.mark.parametrize(
    ("byte", "encoding"), [(0xC9, "cp1251"), (0x26, "cp866"), (0x13, "cp932"), (0xC9, "utf-8")]
)
def test_a_shapefiles_language_byte_counts(tmp_path, byte, encoding):
    with shapefile.Writer(tmp_path / "a", encoding=encoding) as writer:
        writer.field("class", "C")
        writer.poly([[[0, 0], [0, 1], [1, 1], [0, 0]]])
        writer.record("Ока")
    (tmp_path / "a.cpg").unlink(missing_ok=True)
    table = bytearray((tmp_path / "a.dbf").read_bytes())
    table[29] = byte
    (tmp_path / "a.dbf").write_bytes(table)
    found = collect(tmp_path)
    assert (found.shapes[0].label, found.notes) == ("Ока", [])


def test_a_shapefile_needs_no_index(tmp_path):
    shutil.copytree(CASES / "lonlat", tmp_path / "in", ignore=shutil.ignore_patterns("*.shx"))
    assert names(tmp_path) == ["lake0", "lake60"]


def test_from_mask_warns_of_a_large_piece_but_not_of_a_speck():
    mask = label_image() > 0
    with pytest.warns(UserWarning, match="largest of 4 components"):
        hg.Shape.from_mask(mask)
    speckled = label_image() == 1
    speckled[80, 80] = True
    with warnings.catch_warnings(action="error"):
        hg.Shape.from_mask(speckled)
        hg.Shape.from_mask(mask, components="all")


def test_a_label_image_in_memory_gives_what_its_file_does(tmp_path):
    image = label_image().astype(np.int64) * 1000
    np.save(tmp_path / "a.npy", image)
    shapes = hg.Shape.from_labels(image, label="x")
    read = collect(tmp_path, mask={"label_image": True}).shapes
    for shape, other in zip(shapes, read, strict=True):
        assert (shape.name, shape.label) == (other.name, "x")
        assert np.array_equal(shape.vertices, other.vertices)
    assert hg.Shape.from_labels(np.zeros((3, 3))) == []
    with pytest.warns(UserWarning, match="largest component of 1 object"):
        hg.Shape.from_labels(image > 0)
    for bad in ([[0.5]], [1, 2], [[np.nan]]):
        with pytest.raises(ValueError, match="whole numbers"):
            hg.Shape.from_labels(bad)
