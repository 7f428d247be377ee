import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.collection import read_collection
from hourglass.readers.images import pixels
from hourglass.readers.volumes.voxels import surface_of
from hourglass.settings.load import reading_settings
from hourglass.shapes.building import build
from hourglass.shapes.graphs import component_of_each_vertex

pytestmark = pytest.mark.filterwarnings("error")
# Slices 1 to 3 of 6, rows 2 to 6 of 10, and columns 1 to 8 of 11.
BLOCK = np.zeros((6, 10, 11), np.uint8)
BLOCK[1:4, 2:7, 1:9] = 255
BLOCK_BOX = np.array([[0.5, 2.5, 1.5], [8.5, 7.5, 4.5]])
GREY = {"photometric": "minisblack"}


def collected(path, mask=None, **settings):
    return read_collection(path, reading_settings(dimensions=3, mask=mask or {}, **settings))


def from_array(folder, volume, mask=None, **settings):
    np.save(folder / "a.npy", volume)
    return collected(folder / "a.npy", mask, **settings)


def from_tiff(folder, volume, mask=None, **options):
    tifffile.imwrite(folder / "a.tif", volume, **options)
    return collected(folder / "a.tif", mask)


def box(shape):
    return np.array([shape.vertices.min(axis=0), shape.vertices.max(axis=0)])


def is_the_block(found, sides=(1, 1, 1)):
    [shape] = found.shapes
    return np.abs(box(shape) / sides - BLOCK_BOX).max() < 0.4001


def enclosed_volume(shape):
    return np.linalg.det(shape.vertices[shape.triangles]).sum() / 6


def count_components(shape):
    return component_of_each_vertex(shape).max() + 1


def ball(radius, width):
    return ((np.indices((width,) * 3) - (width - 1) / 2 - 0.1) ** 2).sum(axis=0) < radius**2


def test_a_ball_is_smooth_and_keeps_its_size(tmp_path):
    [shape] = from_array(tmp_path, ball(8, 20)).shapes
    radii = np.linalg.norm(shape.vertices - shape.vertices.mean(axis=0), axis=1)
    assert radii.std() < 0.12  # The staircase has 0.2.
    assert enclosed_volume(shape) == pytest.approx(ball(8, 20).sum(), rel=0.02)


def test_any_component_has_one_closed_surface_around_some_volume():
    random = np.random.default_rng(0)
    for share in np.linspace(0.05, 0.8, 40):
        voxels = random.random((4, 4, 4)) < share
        voxels[0, 0, 0] = True
        shape = surface_of(ndimage.label(voxels, np.ones((3, 3, 3)))[0] == 1, cavities=False)
        assert count_components(shape) == 1
        assert 2 * len(shape.edges) == 3 * len(shape.triangles)
        assert enclosed_volume(shape) > 1e-3


def test_a_volume_is_turned_upright_and_not_mirrored(tmp_path):
    volume = np.zeros((9, 9, 9), np.uint8)
    volume[0, 0, 0], volume[0, 0, 8], volume[0, 8, 0], volume[8, 0, 0] = 1, 2, 3, 4
    shapes = from_array(tmp_path, volume, {"label_image": True}).shapes
    first, *others = (box(shape).mean(axis=0) for shape in shapes)
    assert first == pytest.approx([0, 8, 8])
    assert np.array(others) - first == pytest.approx(np.diag([8, -8, -8]))


@pytest.mark.parametrize(
    "volume",
    [BLOCK, BLOCK > 0, 255 - BLOCK, BLOCK / 255, BLOCK[None, ..., None], BLOCK.astype(">i2") - 9],
)
def test_kinds_of_array(tmp_path, volume):
    found = from_array(tmp_path, volume)
    assert is_the_block(found)
    assert "taken as cubes" in found.notes[0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"metadata": None},
        {"compression": "zlib"},
        {"truncate": True},
        {"imagej": True, "truncate": True, "metadata": {"axes": "ZYX"}},
        {"imagej": True, "metadata": {"axes": "TYX"}},
        {"photometric": "miniswhite"},
        {"ome": True, "metadata": {"axes": "ZYX"}},
    ],
    ids=str,
)
def test_kinds_of_tiff(tmp_path, options):
    assert is_the_block(from_tiff(tmp_path, BLOCK, **options))


def test_slices_that_were_saved_one_by_one(tmp_path):
    first, *rest = map(Image.fromarray, BLOCK)
    first.save(tmp_path / "a.tif", save_all=True, append_images=rest, compression="tiff_lzw")
    for layer in BLOCK:
        tifffile.imwrite(tmp_path / "b.tif", layer, append=True)
    assert is_the_block(collected(tmp_path / "a.tif"))
    assert is_the_block(collected(tmp_path / "b.tif"))


def test_voxel_sizes(tmp_path):
    stated = {"axes": "ZYX", "unit": "um", "spacing": 3}
    imagej = {"imagej": True, "resolution": (2, 4), "metadata": stated}
    found = from_tiff(tmp_path, BLOCK, **imagej)
    assert is_the_block(found, (0.5, 0.25, 3))
    assert (found.notes, found.origins[0].scale) == ([], (1, "µm"))
    assert is_the_block(from_tiff(tmp_path, BLOCK, {"pixel_size": "ignore"}, **imagej))
    found = from_tiff(tmp_path, BLOCK, {"voxel_size": [1, 2, 4]}, **imagej)
    assert is_the_block(found, (1, 2, 4))
    assert "states voxels of 0.5 × 0.25 × 3 µm" in found.notes[0]

    del stated["spacing"]
    found = from_tiff(tmp_path, BLOCK, **imagej)
    assert is_the_block(found, (0.5, 0.25, 1))
    assert "no slice spacing" in found.notes[0]

    sizes = {"PhysicalSizeX": 2, "PhysicalSizeY": 2, "PhysicalSizeZ": 500}
    metadata = {"axes": "ZYX", "PhysicalSizeZUnit": "nm", **sizes}
    assert is_the_block(from_tiff(tmp_path, BLOCK, ome=True, metadata=metadata), (2, 2, 0.5))


@pytest.mark.parametrize("size", [[1, 1], [1, 0, 1], [1, 1, float("nan")], 2])
def test_a_voxel_size_is_three_positive_numbers(size):
    with pytest.raises(InputError, match=r"voxel_size.*three numbers"):
        reading_settings(mask={"voxel_size": size})


@pytest.mark.parametrize(
    ("axes", "options"),
    [("ZCYX", {"imagej": True}), ("CZYX", {"ome": True}), ("ZTYX", {"ome": True}), ("TZYX", {})],
)
def test_a_channel_or_time_point_has_to_be_chosen(tmp_path, axes, options):
    volumes = np.stack([BLOCK[::-1], BLOCK], axis=1 - axes.index("Z"))
    options = {"metadata": {"axes": axes}, **GREY, **options}
    assert "2 volumes" in from_tiff(tmp_path, volumes, **options).problems[0]
    assert is_the_block(from_tiff(tmp_path, volumes, {"plane": 2}, **options))


def test_a_channel_of_coloured_slices(tmp_path):
    colours = np.stack([BLOCK[::-1], BLOCK, 0 * BLOCK], axis=3)
    assert "in colour" in from_tiff(tmp_path, colours).problems[0]
    assert is_the_block(from_tiff(tmp_path, colours, {"plane": 2}))


@pytest.mark.parametrize("options", [{}, {"imagej": True}, {"ome": True}, {"metadata": None}])
def test_a_stack_that_is_cut_off_is_never_a_smaller_volume(tmp_path, options):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, BLOCK, **options)
    content = path.read_bytes()
    settings = reading_settings(dimensions=3)
    for length in range(len(content) - 40, 0, -130):
        path.write_bytes(content[:length])
        found = read_collection(path, settings)
        assert found.problems or is_the_block(found)


def test_soft_edges_are_cut_halfway_and_scans_need_a_threshold(tmp_path):
    found = from_array(tmp_path, ndimage.gaussian_filter(ball(8, 24) * 200.0, 0.7))
    assert enclosed_volume(*found.shapes) == pytest.approx(ball(8, 24).sum(), rel=0.05)
    assert "cut halfway, at 100" in found.notes[1]
    glow = ndimage.gaussian_filter(ball(2, 24) * 200.0, 3)
    hot = BLOCK.astype(int)
    hot[5, 9, 9] = 9000
    for scan in (glow, hot):
        assert "mask.threshold" in from_array(tmp_path, scan).problems[0]
    assert is_the_block(from_array(tmp_path, hot, {"threshold": 100}))


def test_pieces_and_cavities(tmp_path):
    volume = ball(5, 16) & ~ball(2.5, 16)
    volume[0, 0, :3] = True
    found = from_array(tmp_path, volume)
    assert count_components(*found.shapes) == 1
    assert "largest of 2 components" in found.notes[1]
    [hollow] = from_array(tmp_path, volume, region="holes").shapes
    assert count_components(hollow) == 2
    assert enclosed_volume(hollow) == pytest.approx(volume.sum(), rel=0.05)
    assert count_components(*from_array(tmp_path, volume, components="all").shapes) == 2
    for mask, count in [({}, 1), ({"least_size": 3}, 2), ({"least_size": 3, "border": "drop"}, 1)]:
        assert len(from_array(tmp_path, volume, mask, components="each").shapes) == count


def test_label_volumes(tmp_path):
    volume = np.where(ball(2.5, 16), 7, 3 * ball(5, 16))
    volume[0, 7:9, 7:9] = 12
    assert "mask.label_image" in from_array(tmp_path, volume).problems[0]
    found = from_array(tmp_path, volume, {"label_image": True})
    assert [shape.name for shape in found.shapes] == ["3", "7", "12"]
    assert "touch the border, with the label 12," in found.notes[1]
    assert "1 shape(s) inside others, such as '7'" in found.notes[2]
    found = from_array(tmp_path, volume, {"label_image": True, "border": "drop"}, objects="inner")
    assert [shape.name for shape in found.shapes] == ["7"]


@pytest.mark.parametrize(
    ("volume", "mask", "cause"),
    [
        (BLOCK[2], {}, "but dimensions is 3"),
        (np.ones((5, 9, 3)), {}, "but dimensions is 3"),
        (0 * BLOCK, {}, "from 0 to 0"),
        (BLOCK, {"threshold": 255}, "from 0 to 255"),
        (BLOCK, {"plane": 2}, "mask.plane"),
        (BLOCK, {"foreground": "opaque"}, "transparency"),
    ],
)
def test_refusals(tmp_path, volume, mask, cause):
    assert cause in from_array(tmp_path, volume, mask).problems[0]


def test_a_stack_is_a_volume_only_when_asked(tmp_path):
    np.save(tmp_path / "a.npy", BLOCK)
    tifffile.imwrite(tmp_path / "b.tif", BLOCK)
    problems = read_collection(tmp_path, reading_settings()).problems
    assert ["--dimensions 3" in problem for problem in problems] == [True, True]
    assert "single image" in from_tiff(tmp_path, BLOCK[2]).problems[0]
    planar = reading_settings(mask={"voxel_size": [1, 1, 2]})
    assert "voxel_size is for volumes" in read_collection(tmp_path / "a.tif", planar).problems[0]


def test_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "MOST_VERTICES", 100)
    assert "limit of 100 vertices" in from_array(tmp_path, BLOCK).problems[0]
    monkeypatch.setattr(pixels, "MOST_PIXELS", BLOCK.size - 1)
    assert "million voxels" in from_array(tmp_path, BLOCK).problems[0]
    assert "million voxels" in from_tiff(tmp_path, BLOCK).problems[0]


@pytest.mark.slow
def test_real_volumes(real_data):
    assert len(collected(real_data / "3d" / "nuclei", {"label_image": True}).shapes) == 51
    cells = collected(real_data / "3d" / "red-cells" / "D_*")
    assert [count_components(shape) for shape in cells.shapes] == [1] * 12
