import numpy as np
import pytest
import shapely
from configured import changed
from PIL import Image
from scipy import ndimage
from skimage.measure import find_contours

from hourglass.errors import InputError
from hourglass.readers.images import masks, pixels
from hourglass.settings.load import reading_settings
from hourglass.shapes.building.tracing import mask_areas

DEFAULTS = reading_settings()

# A letter L, which no reflection or quarter turn leaves alone.
ELL = np.zeros((48, 40), bool)
ELL[8:40, 8:16] = ELL[32:40, 8:32] = True
CORNERS = {
    *[(7.5, 8), (8, 7.5), (31, 7.5), (31.5, 8), (31.5, 15), (31, 15.5)],
    *[(16, 15.5), (15.5, 16), (15.5, 39), (15, 39.5), (8, 39.5), (7.5, 39)],
}


def painted(inside, outside, dtype=np.uint8, mask=ELL):
    return Image.fromarray(np.array([outside, inside], dtype)[mask.astype(int)])


def with_palette(colours, **info):
    image = painted(1, 0)
    image.putpalette(colours)
    image.info.update(info)
    return image


def corners(reading):
    return set(map(tuple, reading.drawings[0].areas[0][0].tolist()))


@pytest.fixture
def read(tmp_path):
    def read(image, suffix="png", settings=None, **options):
        path = tmp_path / f"mask.{suffix}"
        image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
        image.save(path, **options)
        return masks.read(path, changed(DEFAULTS, settings or {}))

    return read


SAME = {
    "one bit": (ELL, "png"),
    "black on white": (painted(0, 255), "bmp"),
    "zero and one": (painted(1, 0), "png"),
    "16 bits": (painted(3000, 1000, np.uint16), "tif"),
    "16 bits, small": (painted(1, 0, np.uint16), "png"),
    "floats": (painted(0.9, 0.1, np.float32), "tif"),
    "equally bright colours": (painted((255, 0, 0), (0, 130, 0)), "png"),
    "reversed palette": (with_palette([255, 255, 255, 0, 0, 0]), "gif"),
    "colour palette": (with_palette([0, 0, 200, 0, 90, 0]), "png"),
    "transparent index": (with_palette([0] * 6, transparency=0), "png"),
    "black on transparent black": (painted((0, 0, 0, 255), (0, 0, 0, 0)), "png"),
    "cut out of a sheet": (painted((9, 9, 9, 0), (9, 9, 9, 255)), "png"),
    "unused alpha": (painted((0, 255), (255, 255)), "png"),
    "jpeg": (painted(0, 255), "jpg"),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_upright_outline(read, form):
    reading = read(*SAME[form])
    assert corners(reading) == CORNERS
    assert reading.notes == []


def test_a_textured_cutout_is_found_by_its_transparency(read):
    pixels = np.random.default_rng(0).integers(0, 256, (*ELL.shape, 4), dtype=np.uint8)
    pixels[..., 3] = 255 * ELL
    assert corners(read(pixels)) == CORNERS


def test_a_picture_with_a_transparent_margin_is_found_by_colour(read):
    pixels = np.array(painted((0, 0, 0, 255), (255, 255, 255, 255)))
    pixels[[0, -1]] = pixels[:, [0, -1]] = 0
    assert corners(read(pixels)) == CORNERS


def test_the_orientation_tag_is_obeyed(read):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert corners(read(painted(255, 0, mask=np.rot90(ELL)), "jpg", exif=exif)) == CORNERS


def test_holes_and_smaller_components_are_dropped(read):
    mask = ELL.copy()
    mask[12, 12], mask[2, 30] = False, True
    reading = read(mask)
    assert corners(reading) == CORNERS
    assert "largest of 2 components" in reading.notes[0]


def test_random_masks_match_scikit_image(read):
    rng = np.random.default_rng(0)
    for _ in range(40):
        mask = rng.random((12, 15)) < 0.45
        mask[[0, -1]] = False
        labels, _ = ndimage.label(mask, np.ones((3, 3)))
        largest = labels == np.bincount(labels[mask]).argmax()
        rings = find_contours(np.pad(largest[::-1].T, 1), 0.5, fully_connected="high")
        expected = max((shapely.Polygon(ring - 1) for ring in rings), key=lambda p: p.area)
        vertices = read(mask).drawings[0].areas[0][0]
        assert shapely.Polygon(vertices).equals(expected)
        steps = np.roll(vertices, -1, axis=0) - vertices
        turns = np.linalg.det(np.stack([steps, np.roll(steps, 1, axis=0)], axis=1))
        assert (np.abs(turns) > 0.1).all()


def test_doubtful_backgrounds_are_noted(read):
    assert "border" in read(ELL[8:40, 8:32] & (np.arange(24) < 13)).notes[0]
    assert "frame" in read(np.pad(ELL, 2, constant_values=True)).notes[0]


def test_blank_label_and_stacked_images_are_refused(read):
    with pytest.raises(InputError, match="one colour"):
        read(painted(7, 7))
    with pytest.raises(InputError, match="NaN"):
        read(painted(np.nan, 0, np.float32), "tif")
    labels = ELL.astype(np.uint8)
    labels[4:20, 22:36] = 2
    with pytest.raises(InputError, match="label image"):
        read(labels)
    with pytest.raises(InputError, match="several frames"):
        read(ELL, "tif", save_all=True, append_images=[painted(0, 255)])


def test_all_components_with_holes_cover_exactly_the_foreground():
    rng = np.random.default_rng(1)
    rows, columns = np.indices((12, 15))
    for _ in range(30):
        mask = rng.random((12, 15)) < 0.55
        areas = mask_areas(mask, largest=False, holes=True)
        region = shapely.MultiPolygon([(area[0], area[1:]) for area in areas])
        assert region.is_valid
        assert len(areas) == ndimage.label(mask, np.ones((3, 3)))[1]
        assert (shapely.contains_xy(region, columns, 11 - rows) == mask).all()
    assert mask_areas(np.zeros((2, 2), bool), largest=True, holes=True) == []


def test_settings_keep_holes_and_components(read):
    mask = ELL.copy()
    mask[12, 12], mask[2, 30] = False, True
    reading = read(mask, settings={"components": "all", "region": "filled"})
    assert sorted(map(len, reading.drawings[0].areas)) == [1, 2]
    assert reading.notes == []


def test_the_foreground_can_be_chosen(read):
    wide = np.ones((20, 20), bool)
    wide[5:9, 5:9] = False
    for side, mask in [("light", wide), ("dark", ~wide)]:
        assert (-0.5, 0) in corners(read(mask, settings={"mask.foreground": side}))
    hole = painted((9, 9, 9, 255), (9, 9, 9, 0), mask=wide)
    assert (-0.5, 0) in corners(read(hole, settings={"mask.foreground": "opaque"}))
    with pytest.raises(InputError, match="no transparent"):
        read(ELL, settings={"mask.foreground": "opaque"})


def test_a_threshold_divides_several_tones(read):
    tones = np.where(ELL, 3000, 0).astype(np.uint16)
    tones[4:30, 16:36] = 1800
    assert corners(read(tones, settings={"mask.threshold": 2000})) == CORNERS
    with pytest.raises(InputError, match="from 0 to 3000"):
        read(tones, settings={"mask.threshold": 5000})


LABELS = ELL.astype(np.uint8)
LABELS[10:20, 16:30] = 2
INDEXED = Image.fromarray(LABELS)
INDEXED.putpalette([255, 255, 255, 9, 9, 9, 9, 9, 9])


@pytest.mark.parametrize(
    ("image", "names"),
    [
        (LABELS, ["1", "2"]),
        (INDEXED, ["1", "2"]),
        (np.array([0, 1000, 1001], np.uint16)[LABELS], ["1000", "1001"]),
        (np.array([[255] * 3, [0, 0, 255], [255, 0, 0]], np.uint8)[LABELS], ["#0000ff", "#ff0000"]),
    ],
)
def test_a_label_image_gives_a_shape_for_each_value(read, image, names):
    reading = read(image, settings={"mask.label_image": True})
    assert [drawing.id for drawing in reading.drawings] == names
    assert corners(reading) == CORNERS


@pytest.mark.parametrize("values", [[0, 1, 2], [0, 1000, 1001], [0, 3, 60000]])
def test_a_16_bit_label_image_is_not_taken_for_a_mask(read, values):
    with pytest.raises(InputError, match=r"mask\.label_image"):
        read(np.array(values, np.uint16)[LABELS], "tif")


def test_smoothed_edges_are_not_taken_for_labels(read):
    smooth = ndimage.gaussian_filter(60000.0 * ELL, 0.6).astype(np.uint16)
    reading = read(smooth)
    assert shapely.Polygon(reading.drawings[0].areas[0][0]).area == pytest.approx(ELL.sum(), abs=6)
    assert reading.notes == []


def test_damaged_and_oversized_images_are_refused(read, tmp_path, monkeypatch):
    read(painted(255, 0))
    path = tmp_path / "mask.png"
    for content, cause in [(path.read_bytes()[:60], "damaged"), (b"x,y", "not a readable")]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            masks.read(path, DEFAULTS)
    monkeypatch.setattr(pixels, "MOST_PIXELS", 100)
    with pytest.raises(InputError, match="limit"):
        read(ELL)


@pytest.mark.parametrize(("odd", "usual"), [("rat-09", "rat-08"), ("Glas-12", "Glas-1")])
def test_odd_silhouettes_resemble_their_class(real_data, odd, usual):
    a, b = (
        shapely.Polygon(
            masks.read(real_data / "mpeg7" / f"{name}.gif", DEFAULTS).drawings[0].areas[0][0]
        )
        for name in (odd, usual)
    )
    assert a.area / a.envelope.area == pytest.approx(b.area / b.envelope.area, abs=0.1)
    assert a.area == pytest.approx(b.area, rel=0.3)
