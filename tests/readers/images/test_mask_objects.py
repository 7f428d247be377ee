import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.readers.formats import read_file
from hourglass.settings.load import reading_settings

CASES = Path(__file__).parents[1] / "cases"
COMB = np.array(Image.open(CASES / "images/comb.png"))
BY_LABEL = {"label_image": True}


def case(name, **settings):
    return read_file(CASES / name, reading_settings(**settings))


def rings(reading):
    return [[ring.tolist() for area in d.areas for ring in area] for d in reading.drawings]


def ids(reading):
    return [drawing.id for drawing in reading.drawings]


def centres(reading, height):
    middles = [(d.areas[0][0].min(0) + d.areas[0][0].max(0)) / 2 for d in reading.drawings]
    return np.array([(x, height - 1 - y) for x, y in middles])


@pytest.fixture
def read(tmp_path):
    def read(array, suffix="npy", **settings):
        path = tmp_path / f"a.{suffix}"
        np.save(path, array) if suffix == "npy" else Image.fromarray(array).save(path)
        return read_file(path, reading_settings(**settings))

    return read


def leaves(places, shape=(300, 400)):
    """Number ellipses, which are given by x, y and their two radii."""
    y, x = np.indices(shape)
    found = [np.hypot((x - a) / wide, (y - b) / high) <= 1 for a, b, wide, high in places]
    return sum(number * leaf for number, leaf in enumerate(found, 1)).astype(np.uint8)


@pytest.mark.parametrize("name", ["one_white_pixel.png", "nodata.tif"])
def test_the_comb_cases(name):
    reading = case(f"images/{name}")
    assert rings(reading) == rings(case("images/comb.png"))
    assert len(rings(reading)[0][0]) == 24
    assert "255" in reading.notes[0]


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("lab_be.tif", "1 2"),
        ("rgb16lab.tif", "7 300 301"),
        ("lab_miw.tif", "1 2"),
        ("lab_int64.tif", "1 2 3"),
        ("labels.npy", "1 2 3"),
    ],
)
def test_the_label_cases(name, names):
    reading = case(f"images/{name}", mask=BY_LABEL)
    assert (ids(reading), reading.notes, reading.y_axis) == (names.split(), [], "flipped")
    with pytest.raises(InputError, match=r"mask\.label_image"):
        case(f"images/{name}")


def test_the_other_cases():
    assert np.ptp(rings(case("images/thumb.tif"))[0][0], axis=0).tolist() == [37, 25]
    assert "components to each" in case("images/three_objects.png").notes[0]
    three = case("images/three_objects.png", components="each")
    assert (ids(three), three.notes) == (["1", "2", "3"], [])
    assert centres(three, 80).tolist() == [[20, 21.5], [56.5, 23], [35, 56.5]]
    contour = case("tables/cv2.npy")
    assert rings(contour) == [[np.load(CASES / "tables/cv2.npy")[:, 0].tolist()]]
    assert (len(rings(contour)[0][0]), contour.y_axis) == (12, "down")


@pytest.mark.parametrize("side", ["auto", "light"])
@pytest.mark.parametrize(
    ("tone", "strays"),
    [(1, [2]), (1, [255, 200, 90, 9]), (100, [255]), (255, [65535, 3000]), (0.9, [-1, 1e6])],
)
def test_stray_pixels_are_outvoted_and_leave_no_hole(read, side, tone, strays):
    array = COMB * float(tone)
    array[1, 1 : 3 * len(strays) : 3] = strays
    array[*np.argwhere(ndimage.binary_erosion(COMB, iterations=2))[0]] = max(strays)
    reading = read(array, region="holes", mask={"foreground": side})
    assert rings(reading) == rings(read(COMB, region="holes"))
    assert "stray" in reading.notes[0]


@pytest.mark.parametrize("value", [255, 65535, -1, -9999, -3.4e38, 2**32 - 1, np.nan, np.inf])
@pytest.mark.parametrize("form", ["column", "margin", "collar", "rim"])
def test_an_undeclared_no_data_value_is_background(read, value, form):
    comb = np.pad(COMB, 30)
    marked = np.zeros(comb.shape, bool)
    marked[:, np.s_[:25] if form == "margin" else 5] = True
    if form == "collar":
        marked = ~ndimage.binary_dilation(comb, iterations=8)
    elif form == "rim":
        marked = ndimage.binary_dilation(comb, iterations=2) & (comb == 0)
    array = np.where(marked, value, comb.astype(float))
    reading = read(array.astype(np.uint8), "png") if value == 255 else read(array)
    assert rings(reading) == rings(read(comb))
    assert "missing data" in reading.notes[0]


def test_a_faint_object_beside_a_bright_line_is_noted(read):
    array = ndimage.gaussian_filter(COMB * 1.0, 0.6)
    array[:, 2] = 9999
    assert "fainter" in read(array, "tif").notes[0]
    assert centres(read(array, mask={"threshold": 0.5}), 72)[0, 0] > 20


def test_two_objects_of_1_and_255_are_refused(read):
    array = np.array([0, 1, 255], np.uint8)[leaves([(80, 80, 30, 30), (250, 150, 50, 50)])]
    with pytest.raises(InputError, match="0, 1 and 255"):
        read(array, "png")
    assert ids(read(array, "png", mask=BY_LABEL)) == ["1", "255"]
    assert centres(read(array, "png", mask={"threshold": 9}), 300).tolist() == [[250, 150]]


def test_noise_and_uneven_light_do_not_outvote_a_small_object(read):
    noise = np.random.default_rng(0).integers(0, 2, (80, 80))
    for background in (noise, np.indices((80, 80))[0] // 8):
        for size in (4, 20):
            array = background.astype(np.uint8)
            array[30 : 30 + size, 30 : 30 + size] = 255
            assert rings(read(array, "png")) == rings(read(array == 255))


ROWS = {
    "uneven": [(50, 80, 25, 50), (150, 45, 25, 30), (250, 105, 20, 20), (340, 70, 30, 55)],
    "sloping": [(50, 110, 25, 25), (150, 85, 25, 25), (250, 60, 25, 25), (340, 35, 25, 25)],
    "beside a ruler": [(20, 150, 6, 140), (150, 60, 25, 40), (250, 50, 25, 40), (340, 60, 25, 40)],
}


@pytest.mark.parametrize("form", ROWS)
def test_objects_come_in_reading_order(read, form):
    places = [*ROWS[form], (70, 240, 25, 40), (160, 200, 25, 55), (300, 235, 40, 12)]
    reading = read(leaves(places) > 0, components="each")
    assert ids(reading) == list("1234567")
    assert centres(reading, 300).tolist() == [list(place[:2]) for place in places]


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif"])
def test_a_colour_scan_keeps_pale_and_small_leaves_but_not_dust(read, suffix):
    places = [(80, 90, 55, 75), (200, 90, 30, 50), (300, 90, 6, 10), (100, 240, 60, 30)]
    dust = [(250, 250, 2, 2), (300, 200, 3, 1), (20, 190, 1, 1)]
    colours = [(245, 243, 238), (30, 70, 25), (190, 215, 150), (60, 120, 40), (210, 190, 40)]
    scan = np.array(colours + [(0, 0, 0)] * 3, float)[leaves(places + dust)]
    scan = ndimage.gaussian_filter(scan, (0.7, 0.7, 0))
    scan += np.random.default_rng(0).normal(0, 2, scan.shape)
    reading = read(scan.clip(0, 255).astype(np.uint8), suffix, components="each")
    assert centres(reading, 300) == pytest.approx(np.array(places)[:, :2], abs=1)
    assert ["mask.least_size" in note for note in reading.notes] == [True]


def test_size_and_border_choose_among_objects_and_labels(read):
    labels = leaves([(10, 50, 60, 40), (150, 50, 30, 30), (250, 50, 10, 10), (350, 50, 1, 1)])
    each = {"array": labels > 0, "components": "each"}
    assert "1 object(s) touch the border" in read(**each).notes[1]
    assert [len(read(**each, mask={"least_size": n}).drawings) for n in (5, 6, 500)] == [4, 3, 2]
    assert centres(read(**each, mask={"border": "drop"}), 300)[:, 0].tolist() == [150, 250]
    assert centres(read(labels > 0, mask={"border": "drop"}), 300)[:, 0].tolist() == [150]
    assert ids(read(labels, mask=BY_LABEL)) == list("1234")
    assert ids(read(labels, mask=BY_LABEL | {"border": "drop", "least_size": 6})) == list("23")
    for components in ("auto", "each"):
        nothing = read(labels > 0, components=components, mask={"least_size": 10**6})
        assert (nothing.drawings, len(nothing.notes)) == ([], 1)
    classes = np.array([0, 7, 3, 7, 3])[labels]
    assert ids(read(classes, components="each", mask=BY_LABEL)) == ["3", "7-1", "7-2"]


def test_arrays_are_masks_only_if_they_look_like_one(read):
    right, rng = rings(case("images/comb.png")), np.random.default_rng(0)
    forms = [COMB > 0, COMB.astype(">i8"), COMB[None], COMB[..., None], np.dstack([COMB] * 3)]
    for array in [*forms, np.asfortranarray(COMB), np.where(COMB, 1, np.nan)]:
        assert rings(read(array)) == right
    chances = 0.8 * COMB + rng.random(COMB.shape) / 10
    assert rings(read(chances, mask={"threshold": 0.5})) == right
    for array in [chances, rng.integers(0, 99, (30, 4)), np.ones((9, 3)), np.stack([COMB > 0] * 2)]:
        with pytest.raises(InputError, match="one to a file"):
            read(array)


def test_cellposes_pickle_is_named_and_its_remedy_works(read, tmp_path):
    path = tmp_path / "a_seg.npy"
    np.save(path, {"masks": np.load(CASES / "images/labels.npy")})
    with pytest.raises(InputError, match=r"cellpose.*--save_png"):
        read_file(path, reading_settings())
    assert ids(read(np.load(path, allow_pickle=True).item()["masks"], mask=BY_LABEL)) == list("123")


@pytest.mark.parametrize(("kind", "colours", "alphas"), [(2, 3, 0), (4, 1, 1), (6, 3, 1)])
def test_a_16_bit_colour_png_keeps_its_ids(tmp_path, kind, colours, alphas):
    grey = np.array([0, 7, 300, 301])[np.load(CASES / "images/labels.npy")]
    rows = np.dstack([grey] * colours + [grey | 65535] * alphas).astype(">u2")
    chunks = [
        b"IHDR" + struct.pack(">2I5B", 80, 80, 16, kind, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows)),
        b"IEND",
    ]
    body = b"".join((len(c) - 4).to_bytes(4) + c + zlib.crc32(c).to_bytes(4) for c in chunks)
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + body)
    assert ids(case(tmp_path / "a.png", mask=BY_LABEL)) == ["7", "300", "301"]
