import itertools
import zlib

import numpy as np
import pytest
import tifffile
from cases import slow_except
from PIL import Image, ImageOps

from hourglass.errors import InputError
from hourglass.readers.formats import read_file
from hourglass.readers.images import pixels
from hourglass.settings.load import reading_settings

LABELS = np.zeros((48, 40), np.uint8)
LABELS[8:40, 8:16] = LABELS[32:40, 8:32] = 1
LABELS[10:20, 20:30] = 2
ELL = LABELS == 1
BY_LABEL = {"label_image": True}


def rings(path, **mask):
    reading = read_file(path, reading_settings(mask=mask))
    return {drawing.id: drawing.areas[0][0].tolist() for drawing in reading.drawings}


def notes(path):
    return " ".join(read_file(path, reading_settings()).notes)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.fixture
def right(tmp_path):
    Image.fromarray(LABELS).save(tmp_path / "right.png")
    return rings(tmp_path / "right.png", **BY_LABEL)


def recode(path, compression, encode):
    """Replace the Deflate of the first page with other bytes."""
    with tifffile.TiffFile(path) as file:
        page, content = file.pages[0], path.read_bytes()
        spans = zip(page.dataoffsets, page.databytecounts, strict=True)
        parts = [encode(zlib.decompress(content[at : at + size])) for at, size in spans]
    path.write_bytes(content + b"".join(parts))
    with tifffile.TiffFile(path, mode="r+") as file:
        tags, kind = file.pages[0].tags, "Tile" if file.pages[0].is_tiled else "Strip"
        starts = itertools.accumulate(map(len, parts[:-1]), initial=len(content))
        tags[f"{kind}Offsets"].overwrite(list(starts), dtype=4)
        tags[f"{kind}ByteCounts"].overwrite(list(map(len, parts)), dtype=4)
        tags["Compression"].overwrite(compression)


def write(path, array, codec=None, **options):
    tifffile.imwrite(path, array, compression=codec, **options)
    return path


@pytest.mark.parametrize("codec", slow_except([None, "zlib", "lzma", "lzw"], "lzw"))
@pytest.mark.parametrize("order", slow_except("<>", ">"))
def test_every_sample_type_gives_the_stored_ids(path, right, codec, order):
    kinds = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8"]
    for kind, white, tile in itertools.product(kinds, (0, 1), (None, (16, 16))):
        predictor = bool(codec and tile and kind[0] in "ui" and kind[1] != "8")
        options = {"byteorder": order, "photometric": white, "tile": tile, "predictor": predictor}
        write(path, LABELS.astype(kind), codec, **options)
        assert rings(path, **BY_LABEL) == right, (kind, options)


@pytest.mark.parametrize("codec", [None, "lzw"])
@pytest.mark.parametrize("planar", ["contig", "separate"])
@pytest.mark.parametrize("kind", ["u1", "u2"])
@pytest.mark.parametrize(
    ("photometric", "extras", "inside", "outside"),
    [
        ("rgb", [], (0, 90, 0), (255, 255, 255)),
        ("rgb", [2], (0, 90, 0, 255), (0, 90, 0, 0)),
        ("rgb", [1], (0, 90, 0, 255), (0, 0, 0, 0)),
        ("separated", [], (0, 0, 0, 255), (0, 0, 0, 0)),
    ],
)
def test_colours(path, right, codec, planar, kind, photometric, extras, inside, outside):
    array = np.array([outside, inside], kind)[ELL * 1] * (257 if kind == "u2" else 1)
    array = np.moveaxis(array, 2, 0) if planar == "separate" else array
    write(path, array, codec, photometric=photometric, planarconfig=planar, extrasamples=extras)
    assert rings(path) == rings(path, foreground="dark") == {None: right["1"]}


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "RGB", "CMYK", "YCbCr", "LAB", "F"])
def test_what_pillow_writes(path, right, mode):
    image = Image.fromarray(~ELL)
    image = (image.convert("RGB") if mode == "LAB" else image).convert(mode)
    codecs = [None, "tiff_lzw", "packbits", "tiff_adobe_deflate"]
    codecs += ["group3", "group4", "tiff_ccitt"] * (mode == "1")
    for codec in codecs + ["jpeg"] * (mode in ("L", "RGB", "YCbCr")):
        image.save(path, compression=codec)
        assert rings(path, foreground="dark") == {None: right["1"]}, codec


@pytest.mark.parametrize("codec", [None, "lzw"])
def test_zero_may_be_white(path, right, codec):
    for kind in ("u1", "u2"):
        write(path, ELL.astype(kind), codec, photometric="miniswhite")
        assert rings(path, foreground="dark") == {None: right["1"]}
    for codec in (None, "group4"):
        Image.fromarray(~ELL).save(path, compression=codec, tiffinfo={262: 0})
        assert rings(path, foreground="dark") == {None: right["1"]}


@pytest.mark.parametrize("codec", [None, "lzw"])
@pytest.mark.parametrize("order", "<>")
def test_16_bit_colours_keep_their_low_bytes(path, codec, order):
    grey = np.array([[0] * 3, [300] * 3, [301] * 3], "u2")[LABELS]
    assert list(rings(write(path, grey, codec, byteorder=order), **BY_LABEL)) == ["300", "301"]
    grey[..., 0] = 0
    found = rings(write(path, grey, codec, byteorder=order), **BY_LABEL)
    assert list(found) == ["#0000012c012c", "#0000012d012d"]


@pytest.mark.parametrize("codec", [None, "lzw"])
def test_a_palette_gives_indices_and_colours(path, right, codec):
    colours = np.zeros((3, 256), np.uint16)
    colours[:, [0, 2]] = 65535
    write(path, LABELS, codec, colormap=colours)
    assert rings(path, **BY_LABEL) == right
    assert rings(path, foreground="dark") == {None: right["1"]}


@pytest.mark.parametrize("codec", [None, "lzw"])
@pytest.mark.parametrize("turn", range(1, 9))
def test_orientation(path, codec, turn):
    image = Image.fromarray(LABELS)
    image.getexif()[274] = turn
    ImageOps.exif_transpose(image).save(path.with_suffix(".png"))
    for array in (LABELS, np.dstack([LABELS] * 3).astype("u2")):
        write(path, array, codec, extratags=[(274, "H", 1, turn)])
        assert rings(path, **BY_LABEL) == rings(path.with_suffix(".png"), **BY_LABEL)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"metadata": None},
        {"imagej": True},
        {"imagej": True, "truncate": True},
        {"truncate": True},
        {"ome": True, "metadata": {"axes": "CYX"}},
        {"volumetric": True, "tile": (16, 16)},
        {"planarconfig": "separate"},
        {"planarconfig": "separate", "codec": "lzw"},
    ],
)
def test_a_stack_is_refused(path, options):
    write(path, np.stack([ELL, ~ELL]).astype("u1"), photometric="minisblack", **options)
    with pytest.raises(InputError, match=r"several (frames|channels)"):
        rings(path)


def test_planes_that_may_be_frames_and_stacks_that_are_cut_short_are_noted(path):
    frames = np.stack([ELL, ELL, ELL, LABELS == 2]).astype("u1")
    assert "frames" in notes(write(path, frames, photometric="rgb", planarconfig="separate"))
    content = write(path, frames, imagej=True).read_bytes()
    path.write_bytes(content[: len(content) // 2])
    assert "frames" in notes(path)


@pytest.mark.parametrize("form", ["marked", "thumbnail first", "sub", "unmarked"])
def test_smaller_copies_are_not_frames(path, right, form):
    pages = [
        (ELL, {"subifds": 1} if form == "sub" else {}),
        (ELL[::4, ::4], {"subfiletype": int(form != "unmarked")}),
    ]
    with tifffile.TiffWriter(path, ome=form == "sub") as file:
        for array, options in pages[:: -1 if form == "thumbnail first" else 1]:
            file.write(array.astype("u1"), **options)
    assert rings(path) == {None: right["1"]}
    assert bool(notes(path)) == (form == "unmarked")


@pytest.mark.parametrize(
    ("kind", "value"),
    [("u1", "255"), ("u1", "3"), ("i2", "-9999"), ("f4", "nan"), ("f4", "-3.40282e+38")],
)
def test_no_data_is_background(path, right, kind, value):
    tag = {"extratags": [(42113, "s", 0, value)]}
    stored = np.finfo("f4").min if "e" in value else float(value)
    for inner in (np.s_[:, :35], np.s_[3:-3, 3:-3], LABELS > 0):
        array = np.full(LABELS.shape, stored, kind)
        array[inner] = LABELS[inner]
        assert rings(write(path, array, **tag), **BY_LABEL) == right
        array[LABELS == 2] = stored
        assert rings(write(path, array, **tag)) == {None: right["1"]}
        assert rings(path, threshold=0.5) == {None: right["1"]}


def test_no_data_may_be_zero_or_a_page_of_its_own(path, right):
    write(path, ELL.astype("u1"), extratags=[(42113, "s", 0, "0")])
    assert (rings(path), notes(path)) == ({None: right["1"]}, "")
    write(path, LABELS)
    tifffile.imwrite(path, LABELS != 2, append=True, subfiletype=4, photometric="mask")
    assert rings(path) == {None: right["1"]}


def test_a_missing_codec_is_named(path):
    recode(write(path, LABELS, "zlib"), 12345, bytes)
    with pytest.raises(InputError, match=r"12345.*uncompressed"):
        rings(path)


def test_damaged_and_oversized_files_are_refused(path, monkeypatch):
    recode(write(path, LABELS, "zlib"), 8, lambda data: zlib.compress(data * 1000))
    with pytest.raises(InputError, match="damaged"):
        rings(path)
    for codec in (None, "zlib", "lzw"):
        path.write_bytes(write(path, LABELS, codec, rowsperstrip=8).read_bytes()[:-30])
        with pytest.raises(InputError, match="damaged"):
            rings(path)
    monkeypatch.setattr(pixels, "MOST_PIXELS", 100)
    with pytest.raises(InputError, match="limit"):
        rings(write(path, LABELS))


def test_pages_that_lead_in_a_circle_are_refused(path):
    with tifffile.TiffFile(write(path, LABELS)) as file:
        last, first = file.pages.next_page_offset, file.pages.first.offset
    content = bytearray(path.read_bytes())
    content[last : last + 4] = first.to_bytes(4, "little")
    path.write_bytes(content)
    with pytest.raises(InputError, match="in a circle"):
        rings(path)
