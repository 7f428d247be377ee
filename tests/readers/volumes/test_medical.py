"""One chiral body, stored in every way that NIfTI and NRRD allow."""

import gzip
from itertools import permutations, product

import nibabel
import nrrd
import numpy as np
import pytest
from cases import slow_except
from counting import collect

from hourglass.analysis.columns import Columns
from hourglass.errors import InputError
from hourglass.readers.images import pixels

pytestmark = pytest.mark.filterwarnings("error")
# Along x, y and z of LPS: three arms of different lengths from one corner.
BODY = np.zeros((12, 10, 8), np.uint8)
BODY[1:11, 1:3, 1:3] = BODY[1:3, 1:8, 1:3] = BODY[1:3, 1:3, 1:6] = 1
AFFINE = np.array([[0.5, 0, 0, 10], [0, 1, 0, -20], [0, 0, 2, 30], [0, 0, 0, 1]])
TO_RAS = np.diag([-1, -1, 1, 1])
ORDERS = list(product(permutations(range(3)), product([1, -1], repeat=3)))


def stored(order, signs):
    turn = np.column_stack([order, signs])
    affine = AFFINE @ nibabel.orientations.inv_ornt_aff(turn, BODY.shape)
    return nibabel.orientations.apply_orientation(BODY, turn), affine


def nifti(path, values=BODY, affine=AFFINE, unit="mm"):
    image = nibabel.Nifti1Image(values, TO_RAS @ affine)
    image.header.set_xyzt_units(unit)
    nibabel.save(image, path)
    return path


def write_nrrd(path, values=BODY, affine=AFFINE, space="left-posterior-superior", **header):
    placed = {"space directions": affine[:3, :3].T, "space origin": affine[:3, 3]}
    nrrd.write(str(path), values, {"space": space, **placed, **header})
    return path


def read(path, **mask):
    return collect(path, dimensions=3, mask=mask)


def vertices(path, **mask):
    [shape] = read(path, **mask).shapes
    return shape.vertices


def test_the_body_lies_where_the_file_says(tmp_path):
    body = read(nifti(tmp_path / "a.nii.gz"))
    [shape] = body.shapes
    assert shape.vertices.min(axis=0) == pytest.approx([10.25, -19.5, 31], abs=0.5)
    assert shape.vertices.max(axis=0) == pytest.approx([15.25, -12.5, 41], abs=0.8)
    assert np.linalg.det(shape.vertices[shape.triangles]).sum() > 0
    centroid = AFFINE @ [*np.argwhere(BODY).mean(axis=0), 1]
    assert body.origins[0].spot.centroid == pytest.approx(centroid[:3])
    assert (shape.name, body.notes) == ("a", [])


@pytest.mark.parametrize("way", slow_except(ORDERS, ORDERS[4], ORDERS[25], ORDERS[38]), ids=str)
def test_any_order_of_the_voxels_gives_one_surface(tmp_path, way):
    right = vertices(nifti(tmp_path / "a.nii"))
    values, affine = stored(*way)
    for path in (
        nifti(tmp_path / "b.nii", values, affine),
        write_nrrd(tmp_path / "c.nrrd", values, affine),
        write_nrrd(tmp_path / "d.nrrd", values, TO_RAS @ affine, "RAS", encoding="raw"),
        write_nrrd(
            tmp_path / "e.nrrd", values, np.diag([1, -1, 1, 1]) @ affine, "left-anterior-superior"
        ),
    ):
        assert vertices(path) == pytest.approx(right, abs=1e-12)


def test_oblique_axes_and_units(tmp_path):
    right = vertices(nifti(tmp_path / "a.nii"))
    turn = np.array([[0.8, -0.6, 0, 0], [0.6, 0.8, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    turned = vertices(write_nrrd(tmp_path / "b.nrrd", affine=turn @ AFFINE))
    assert turned == pytest.approx(right @ turn[:3, :3].T)
    fine = np.diag([1000, 1000, 1000, 1]) @ AFFINE
    assert vertices(nifti(tmp_path / "c.nii", affine=fine, unit="micron")) == pytest.approx(right)
    in_microns = write_nrrd(tmp_path / "d.nrrd", affine=fine, **{"space units": ["microns"] * 3})
    assert vertices(in_microns) == pytest.approx(right)


def test_a_header_may_be_in_utf_8(tmp_path):
    header = {"space units": ["um"] * 3, "Segment0_Name": "Zahn", "Segment0_LabelValue": "1"}
    path = write_nrrd(tmp_path / "a.nrrd", encoding="raw", **header)
    right = vertices(path)
    content = path.read_bytes().replace(b"um", "µm".encode())
    path.write_bytes(content.replace(b"Zahn", "歯".encode()))
    assert (vertices(path) == right).all()
    assert read(path, label_image=True).origins[0].id == "歯"


def test_sizes_in_two_units_are_compared_in_one(tmp_path):
    nifti(tmp_path / "a.nii")
    (tmp_path / "b.swc").write_text("# units: um\n1 1 0 0 0 1 -1\n2 3 1 1 1 1 1\n")
    assert Columns.of(read(tmp_path), [2.0, 3.0]).comparable_sizes == [2000, 3]


def test_a_file_without_an_orientation_says_so(tmp_path):
    nibabel.save(nibabel.Nifti1Image(BODY, None), tmp_path / "a.nii")
    nrrd.write(str(tmp_path / "b.nrrd"), BODY, {"spacings": [1, 1, 1]})
    nrrd.write(str(tmp_path / "c.nrrd"), BODY)
    np.save(tmp_path / "d.npy", BODY.T)
    for name in ("a.nii", "b.nrrd", "c.nrrd"):
        assert "states no orientation" in read(tmp_path / name).notes[0]
        assert (vertices(tmp_path / name) == vertices(tmp_path / "d.npy")).all()


def test_two_statements_that_are_mirror_images(tmp_path):
    image = nibabel.Nifti1Image(BODY, AFFINE)
    image.set_qform(np.diag([-1, 1, 1, 1]) @ AFFINE, 1, update_affine=False)
    nibabel.save(image, tmp_path / "a.nii")
    assert "mirror images" in read(tmp_path / "a.nii").notes[0]


def test_labels_layers_and_the_names_of_segments(tmp_path):
    labels = BODY.copy()
    labels[6:9, 5:8, 4:7] = 2
    path = nifti(tmp_path / "a.nii", np.stack([BODY, labels], axis=3))
    with pytest.raises(InputError, match=r"2 volumes.*mask\.plane"):
        read(path)
    assert [s.name for s in read(path, plane=2, label_image=True).shapes] == ["1", "2"]
    header = {"space directions": [[np.nan] * 3, *AFFINE[:3, :3]]}
    for number, (name, layer, value) in enumerate(
        [("skull", 0, 1), ("jaw", 1, 1), ("tooth", 1, 2)]
    ):
        own = {"Name": name, "Layer": str(layer), "LabelValue": str(value)}
        header |= {f"Segment{number}_{key}": text for key, text in own.items()}
    path = write_nrrd(tmp_path / "b.seg.nrrd", np.stack([BODY, labels]), **header)
    assert [s.name for s in read(path, plane=2, label_image=True).shapes] == ["jaw", "tooth"]


def test_a_threshold_is_of_the_stated_values(tmp_path):
    image = nibabel.Nifti1Image(BODY, TO_RAS @ AFFINE)
    image.header.set_slope_inter(2000, -1000)
    nibabel.save(image, tmp_path / "a.nii")
    assert (
        vertices(tmp_path / "a.nii", threshold=300) == vertices(nifti(tmp_path / "b.nii"))
    ).all()


def test_beside_planar_shapes_a_volume_is_left_out(tmp_path):
    nifti(tmp_path / "a.nii")
    (tmp_path / "b.csv").write_text("x,y\n0,0\n4,0\n0,3\n")
    assert "--dimensions 3" in collect(tmp_path).notes[0]


def test_limits_and_other_files(tmp_path, monkeypatch):
    start = b"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 4 4 4\n"
    (tmp_path / "a.nrrd").write_bytes(start + b"encoding: gzip\n\n" + gzip.compress(bytes(10**7)))
    (tmp_path / "b.nrrd").write_bytes(start + b"encoding: raw\ndata file: a.nrrd\n\n")
    for name, cause in (("a.nrrd", "more than its header"), ("b.nrrd", "another file")):
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)
    monkeypatch.setattr(pixels, "MOST_PIXELS", BODY.size - 1)
    for path in (nifti(tmp_path / "c.nii"), write_nrrd(tmp_path / "d.nrrd")):
        with pytest.raises(InputError, match="million voxels"):
            read(path)


@pytest.mark.parametrize(("write", "name"), [(nifti, "a.nii"), (write_nrrd, "a.nrrd")])
def test_a_file_that_is_cut_off_is_refused(tmp_path, write, name):
    content = write(path := tmp_path / name).read_bytes()
    for length in range(0, len(content), 97):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match=name):
            read(path)
