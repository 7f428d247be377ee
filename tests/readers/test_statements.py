"""What a file states is honoured, in the plane and in 3D."""

import re

import numpy as np
import pytest
import tifffile
from counting import CENTRES, cells, collect, feature, label_image, said, write_features
from PIL import Image
from scipy.ndimage import median_filter

from hourglass.errors import InputError
from hourglass.readers.notes import on_mixed_frames
from hourglass.readers.units import micrometres_in
from hourglass.settings.load import dataset_settings

pytestmark = pytest.mark.filterwarnings("error")
GLOW = (
    250 * np.exp(-((np.indices((9, 24, 24)).T - [4, 11.2, 11.7]) ** 2).sum(axis=3).T / 40)
).astype(np.uint8)
RAMP = np.arange(256)
TABLES = {"red": [RAMP, 0 * RAMP, 0 * RAMP], "inverted": [255 - RAMP] * 3}
WEDGE = np.array([np.hypot(*np.indices((14, 16)) - 6.3) < 1 + n for n in range(5)]) * np.uint8(255)


def vertices(path, **settings):
    [shape] = collect(path, **settings).shapes
    return shape.vertices


@pytest.mark.parametrize("table", [*TABLES, "white is zero"])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_display_colours_do_not_move_a_threshold(tmp_path, table, dimensions):
    values = GLOW if dimensions == 3 else GLOW[4]
    settings = {"dimensions": dimensions, "mask": {"threshold": 60}}
    tifffile.imwrite(tmp_path / "plain.tif", values)
    right = vertices(tmp_path / "plain.tif", **settings)
    if table in TABLES:
        tifffile.imwrite(
            tmp_path / "a.tif", values, colormap=np.uint16(257 * np.array(TABLES[table]))
        )
    else:
        tifffile.imwrite(tmp_path / "a.tif", values, photometric="miniswhite")
    assert np.array_equal(vertices(tmp_path / "a.tif", **settings), right)
    settings["mask"]["foreground"] = "light" if table == "red" else "dark"
    assert np.array_equal(vertices(tmp_path / "a.tif", **settings), right)
    if table in TABLES and dimensions == 2:
        image = Image.fromarray(values)
        image.putpalette(np.transpose(TABLES[table]).ravel().tolist())
        image.save(tmp_path / "a.png")
        assert np.array_equal(vertices(tmp_path / "a.png", **settings), right)


def test_a_palette_in_no_order_has_only_its_colours(tmp_path):
    order = np.random.default_rng(0).permutation(256)
    image = Image.fromarray(np.argsort(order).astype(np.uint8)[GLOW[4]])
    image.putpalette(np.repeat(order, 3).tolist())
    image.save(tmp_path / "a.png")
    Image.fromarray(GLOW[4]).save(tmp_path / "b.png")
    mixed, plain = collect(tmp_path, mask={"threshold": 60}).shapes
    assert np.array_equal(mixed.vertices, plain.vertices)


def test_ome_says_which_page_is_which_plane(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", WEDGE, ome=True, metadata={"axes": "ZYX"})
    with tifffile.TiffFile(tmp_path / "a.tif") as file:
        description = file.pages.first.description
    order = [3, 0, 4, 1, 2]
    pages = "".join(
        f'<TiffData IFD="{page}" FirstZ="{z}"><UUID FileName="old.tif">urn:uuid:1</UUID></TiffData>'
        for page, z in enumerate(order)
    )
    description = re.sub("<TiffData[^>]*>", pages, description)
    tifffile.imwrite(tmp_path / "b.tif", WEDGE[order], description=description, metadata=None)
    for settings in ({"dimensions": 3}, {"mask": {"plane": 2}}):
        assert np.array_equal(
            *(vertices(tmp_path / name, **settings) for name in ("a.tif", "b.tif"))
        )


@pytest.mark.parametrize("truncate", [False, True])
def test_an_orientation_tag_swaps_the_voxels_sides(tmp_path, truncate):
    stated = {"imagej": True, "metadata": {"axes": "ZYX", "unit": "um", "spacing": 2}}
    tifffile.imwrite(tmp_path / "a.tif", WEDGE, resolution=(1, 4), **stated)
    turned = {"resolution": (4, 1), "extratags": [(274, "H", 1, 5)], "truncate": truncate}
    tifffile.imwrite(tmp_path / "b.tif", WEDGE.swapaxes(1, 2), **turned, **stated)
    assert np.array_equal(*(vertices(tmp_path / name, dimensions=3) for name in ("a.tif", "b.tif")))


@pytest.mark.parametrize(
    ("unit", "length"),
    [
        ("Mm", 1e12),
        ("mm", 1e3),
        ("MM", 1e3),
        ("dam", 1e7),
        ("pm", 1e-6),
        ("μm", 1),
        ("Angstrom", 1e-4),
        ("thou", 25.4),
        ("Microns", 1),
        ("pixel", None),
        ("cubit", None),
    ],
)
def test_the_table_of_units(unit, length):
    assert micrometres_in(unit) == length


@pytest.mark.parametrize("dimensions", [2, 3])
def test_units_that_leave_a_doubt(tmp_path, dimensions):
    values, path = WEDGE if dimensions == 3 else WEDGE[4], tmp_path / "a.tif"
    for unit, tag, scale, words in [
        ("cubit", None, "cubit", "'cubit' is no known length"),
        ("micron", "centimeter", "µm", "both in cm and in 'micron'"),
        (r"\u00B5m", None, "µm", ""),
    ]:
        metadata = {"unit": unit, "spacing": 1, "axes": "ZYX"[-dimensions:]}
        tifffile.imwrite(
            path, values, imagej=True, resolution=(1, 1), resolutionunit=tag, metadata=metadata
        )
        collection = collect(path, dimensions=dimensions)
        assert collection.origins[0].scale == (1, scale)
        assert [words in note for note in collection.notes] == [True] * bool(words)


def test_two_units_are_named_where_size_counts(tmp_path):
    for name, resolution in (("a.tif", 2), ("b.tif", 4)):
        stated = {"imagej": True, "resolution": (resolution,) * 2, "metadata": {"unit": "um"}}
        tifffile.imwrite(tmp_path / name, WEDGE[4], **stated)
    origins = collect(tmp_path).origins
    for scale, count in ((True, 0), (False, 1)):
        config = {"scale": scale, "datasets": [{"name": "a", "input": "."}]}
        notes = on_mixed_frames(origins, dataset_settings(config)["a"])
        assert ["0.5 µm" in note and "0.25 µm" in note for note in notes] == [True] * count


@pytest.mark.parametrize(("noise", "width"), [(0, 1), (5, 1), (25, 7)])
def test_grey_levels_are_no_labels(tmp_path, noise, width):
    glow = 40 * np.exp(-(((np.indices((200, 200)) - 90) / 70) ** 2).sum(axis=0))
    glow += np.random.default_rng(0).uniform(0, noise, glow.shape)
    Image.fromarray(median_filter(glow.astype(np.uint8), width)).save(tmp_path / "a.png")
    Image.fromarray(label_image()).save(tmp_path / "a_masks.png")
    field = collect(tmp_path, mask={"label_image": True})
    assert (len(field.shapes), "no label image" in field.notes[0]) == (4, True)
    assert len(collect(tmp_path, mask={"label_image": True}, objects="all").shapes) > 20


def test_scattered_values_are_no_labels(tmp_path):
    patches = np.random.default_rng(0).integers(1, 150, (40, 40))
    np.save(tmp_path / "a.npy", np.kron(patches, np.ones((3, 3), int)))
    with pytest.raises(InputError, match="no compact objects"):
        collect(tmp_path, mask={"label_image": True})


def test_the_lines_of_a_watershed_are_no_shape(tmp_path):
    basins = label_image() + 1
    basins[(basins == 1) & (label_image(13) > 0)] = 0
    np.save(tmp_path / "a.npy", basins)
    assert [s.name for s in collect(tmp_path, mask={"label_image": True}).shapes] == list("2345")


def test_centroids_in_another_unit_are_doubted(tmp_path):
    stated = {"imagej": True, "resolution": (2, 2), "metadata": {"unit": "um"}}
    tifffile.imwrite(tmp_path / "a.tif", label_image(), **stated)
    rows = [f"{n},{x / 2},{y / 2}" for n, (x, y) in enumerate(CENTRES, 1)]
    (tmp_path / "Results.csv").write_text("\n".join([" ,X,Y", *rows]))
    assert "If those are centroids" in said(tmp_path, mask={"label_image": True})
    assert len(collect(tmp_path, mask={"label_image": True}, objects="outer").shapes) == 4


def test_cells_without_nuclei_are_not_pooled_with_nuclei_in_silence(tmp_path):
    write_features(tmp_path / "a.geojson", [feature(ring, objectType="cell") for ring in cells()])
    assert "no nuclei, so they were read whole" in said(tmp_path, objects="inner")


def test_a_tissue_of_small_cells_is_a_label_image_and_has_no_background(tmp_path):
    np.save(tmp_path / "a.npy", np.kron(np.arange(1, 65).reshape(8, 8), np.ones((3, 3), int)))
    tissue = collect(tmp_path, mask={"label_image": True})
    assert len(tissue.shapes) == 64
    assert "Set mask.background to 1 if it is none, or else to 0" in tissue.notes[0]
    for background, count in ((1, 63), (0, 64)):
        tissue = collect(tmp_path, mask={"label_image": True, "background": background})
        assert len(tissue.shapes) == count
        assert not any("mask.background" in note for note in tissue.notes)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("settings", [{"mask": {"label_image": True}}, {"components": "each"}])
def test_an_empty_field_of_view_is_a_note(tmp_path, dimensions, settings):
    values = WEDGE if dimensions == 3 else WEDGE[4]
    tifffile.imwrite(tmp_path / "a.tif", values)
    tifffile.imwrite(tmp_path / "b.tif", 0 * values)
    assert "b.tif: has no objects" in said(tmp_path, dimensions=dimensions, **settings)
    with pytest.raises(InputError, match="empty field"):
        collect(tmp_path / "b.tif", dimensions=dimensions, **settings)


@pytest.mark.parametrize("header", ["image,cell,x,y", "image,n,x,y,Area"])
def test_a_row_for_each_object_makes_no_outline(tmp_path, header):
    rows = [f"a.tif,{n},{n * n},{7 - n},{90 + n}" for n in range(1, 6)]
    width = header.count(",") + 1
    lines = [",".join(row.split(",")[:width]) for row in rows]
    (tmp_path / "a.csv").write_text("\n".join([header, *lines]))
    with pytest.raises(InputError, match="a row for each object"):
        collect(tmp_path)


def test_an_outline_may_repeat_its_area_in_every_row(tmp_path):
    rows = [f"{cell},{point},{6 * cell}" for cell in (1, 2) for point in ("0,0", "4,0", "0,3")]
    (tmp_path / "a.csv").write_text("\n".join(["cell,x,y,area", *rows]))
    assert len(collect(tmp_path).shapes) == 2
