"""TIFF files to pixels, by tifffile and imagecodecs."""

import logging
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image
from tifffile import COMPRESSION, PHOTOMETRIC

from hourglass.errors import InputError
from hourglass.readers.images.calibration import stated_spacing
from hourglass.readers.images.pixels import (
    ORIENTATION,
    STACK_REMEDY,
    Pixels,
    as_displayed,
    check_pixels,
    decoding,
    from_palette,
    from_samples,
    is_grey,
    one_channel,
    plane_index,
)

MOST_PAGES = 100  # No pyramid has so many levels.
MOST_CHANNELS = 8
GDAL_NODATA = 42113
SPLIT_REMEDY = "Save each as a file of its own"
# By photometric interpretation: Pillow's name, and the number of channels.
COLOUR_SPACES = {2: ("RGB", 3), 5: ("CMYK", 4), 6: ("YCbCr", 3), 8: ("LAB", 3)}


@contextmanager
def opened(path: Path, notes: list[str]) -> Iterator[Any]:
    """Yield tifffile's file. Damage that it only logs becomes a note."""

    def listen(record: logging.LogRecord) -> bool:
        note = f"{path}: is partly damaged, so frames or pixels may be lost. Export it again."
        if record.levelno >= logging.ERROR and note not in notes:
            notes.append(note)
        return False

    logger = logging.getLogger("tifffile")
    logger.addFilter(listen)
    # The metadata of these kinds can lead to other files. Their frames are pages like any other.
    alone: dict[str, Any] = dict.fromkeys(["is_ome", "is_mmstack", "is_ndtiff"], False)
    try:
        with decoding(path), tifffile.TiffFile(path, **alone) as file:
            yield file
    finally:
        logger.removeFilter(listen)


def load(path: Path, notes: list[str], plane: int | None, depth: bool) -> Pixels:
    with opened(path, notes) as file:
        frames = frames_of(path, file) if plane else []
        if plane and frames[1:]:
            page, valid = frames[plane_index(path, plane, len(frames))], None
            plane = None
        else:
            page, valid = only_frame(path, file, notes)
        pixels = page_pixels(path, page, notes, plane)
        size = stated_spacing(path, file.pages.first, notes, depth=depth)
        missing = no_data(page, pixels.values)
        if valid is not None:
            missing |= samples_of(path, valid)[0] == 0
        return pixels._replace(missing=missing, lossy=is_lossy(page), size=size)


def is_lossy(page: Any) -> bool:
    return page.compression in (COMPRESSION.OJPEG, COMPRESSION.JPEG)


def frames_of(path: Path, file: Any) -> list[Any]:
    """Return the pages without thumbnails, in the order that the file states or else stores."""
    pages, offsets = [], set()
    for page in file.pages:
        if page.offset in offsets:
            raise ValueError("its pages lead in a circle")
        offsets.add(page.offset)
        pages.append(page.aspage())
    frames = [page for page in pages if not (page.is_mask or page.is_reduced)]
    axes = ome_axes(file.pages.first)
    if not (axes and math.prod(axes.values()) == len(frames) > 1):
        return frames
    # All planes are here. Without its UUIDs, the metadata cannot lead tifffile to other files.
    metadata = file.pages.first.description.replace("UUID", "uuid")
    with tifffile.TiffFile(path, omexml=metadata, is_mmstack=False, is_ndtiff=False) as ome:
        places = [page.index for page in ome.series[0] if page is not None]
        if ome.series[0].kind != "ome" or places == list(range(len(places))):
            return frames
    if len(set(places)) != len(frames):
        raise InputError(f"{path}: its OME metadata gives some planes no page. Export it again.")
    return [pages[place] for place in places]


def ome_axes(page: Any) -> dict[str, int]:
    """Return the number of planes along each of C, T and Z, slowest first, or none if not OME."""
    order = re.search(r"""\bDimensionOrder\s*=\s*["']XY([CTZ]{3})""", page.description)
    if not order:
        return {}
    stated = dict(re.findall(r"""\bSize([CTZ])\s*=\s*["']([0-9]+)""", page.description)[::-1])
    sizes = {axis: int(stated.get(axis, 1)) for axis in order[1][::-1]}
    return sizes | {"C": max(sizes["C"] // page.samplesperpixel, 1)}


def only_frame(path: Path, file: Any, notes: list[str]) -> tuple[Any, Any]:
    """Return the full-size page, and any page that marks which of its pixels have data."""
    pages = [page.aspage() for page in islice(file.pages, MOST_PAGES)]
    pages += [sub.aspage() for sub in islice(pages[0].pages or [], MOST_PAGES)]
    images = [page for page in pages if not page.is_mask] or pages[:1]
    main = max(images, key=lambda page: (not page.is_reduced, page.imagewidth * page.imagelength))
    width, height = main.imagewidth, main.imagelength

    def is_level(page: Any) -> bool:
        skew = abs(page.imagewidth * height - page.imagelength * width)
        return page.imagewidth <= (width + 1) // 2 < width and skew <= width + height

    others = [p for p in images if p is not main and (p.shape == main.shape or not p.is_reduced)]
    if (
        len(pages) >= MOST_PAGES
        or main.imagedepth > 1
        or not all(map(is_level, others))
        # ImageJ and MetaMorph may store a whole stack behind one page.
        or file.series[0].size > main.size
    ):
        count = len(frames_of(path, file))
        remedy = f"{STACK_REMEDY} to {count}" if count > 1 else SPLIT_REMEDY
        raise InputError(
            f"{path}: has several frames or channels. {remedy}. "
            "If they are the slices of a volume, pass --dimensions 3."
        )
    if others:
        notes.append(f"{path}: read the largest page, and took the others for smaller copies.")
    masks = (p for p in pages if p.is_mask and p is not main and p.shape == (height, width))
    return main, next(masks, None)


def page_pixels(path: Path, page: Any, notes: list[str], channel: int | None) -> Pixels:
    space, width = COLOUR_SPACES.get(page.photometric, ("", 1))
    space, width = (space, width) if page.samplesperpixel >= width else ("", 1)
    space = "RGB" if space == "YCbCr" and is_lossy(page) else space  # as JPEG is decoded
    # tifffile lists no extra samples where the tag is absent, and then the first is alpha.
    extras = [*page.extrasamples, 2 if space == "RGB" else 0][: page.samplesperpixel - width]
    has_alpha = bool(extras and extras[0])
    further = page.samplesperpixel - width - has_alpha
    stack = f"{path}: has several channels that are not RGB colours."
    if page.samplesperpixel > MOST_CHANNELS:
        raise InputError(f"{stack} {SPLIT_REMEDY}.")
    if further and space and not channel:
        notes.append(f"{path}: read the colours, and left out {further} further channel(s).")
    samples = samples_of(path, page)
    if channel and (channel > 1 or len(samples) > 1):
        return one_channel(path, samples.real, channel)
    if further and not space and not is_grey(samples):
        raise InputError(f"{stack} {STACK_REMEDY} to {len(samples)}.")
    if space == "RGB" and page.planarconfig == 2 and page.is_shaped and not is_grey(samples):
        notes.append(f"{path}: read its planes as colours. If they are frames, set mask.plane.")
    if samples.dtype.kind == "c" and samples.imag.any():
        raise InputError(f"{path}: holds complex numbers. Export their real part or magnitude.")

    values, alpha = samples[:width].real, samples[width] if has_alpha else None
    top = 2**page.bitspersample - 1 if isinstance(page.bitspersample, int) else 255
    if alpha is not None and extras[0] == 1 and values.dtype.kind == "u":  # premultiplied
        values = np.minimum(values * float(top) // np.maximum(alpha, 1), top).astype(values.dtype)
    if page.photometric == PHOTOMETRIC.PALETTE:
        colours = (page.colormap >> (8 if page.colormap.max() > 255 else 0)).astype(np.uint8)
        if has_alpha:
            return from_samples(colours[:, values[0].astype(np.intp)], alpha)
        return from_palette(
            values, colours, page.parent.is_imagej or page.parent.pages.is_multipage
        )
    if space not in ("", "RGB"):
        narrow = values * 255.0 if values.dtype.kind == "f" else values >> page.bitspersample - 8
        data = np.moveaxis(narrow.astype(np.uint8), 0, 2).tobytes()
        image = Image.frombytes(space, values.shape[:0:-1], data).convert("RGB")
        return from_samples(np.moveaxis(np.asarray(image), 2, 0), alpha)
    pixels = from_samples(values, alpha)
    if values.dtype == np.uint8 and not space:
        pixels = pixels._replace(tones=pixels.tones * (255 // top))
    return pixels._replace(inverted=page.photometric == PHOTOMETRIC.MINISWHITE)


def samples_of(path: Path, page: Any) -> NDArray[Any]:
    """Return (channel, row, column)."""
    check_pixels(path, max(page.size // page.samplesperpixel, page.tilewidth * page.tilelength))
    is_cut = max(np.add(page.dataoffsets, page.databytecounts)) > page.parent.filehandle.size
    if not page.is_contiguous and (is_cut or len(page.dataoffsets) < math.prod(page.chunked)):
        raise ValueError("strips or tiles are missing")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        codec = getattr(page.compression, "name", page.compression)
        raise InputError(f"{path}: the compression {codec} is not read. Export it uncompressed.")
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    samples = planes[..., 0] if len(planes) > 1 else np.moveaxis(planes[0], 2, 0)
    return as_displayed(samples, page.tags.valueof(ORIENTATION, 1))


def no_data(page: Any, values: NDArray[Any]) -> NDArray[Any]:
    try:
        marked = float(str(page.tags.valueof(GDAL_NODATA)).replace(",", "."))
    except ValueError:
        marked = math.nan
    if values.dtype.kind == "f" and abs(marked) > 1e30:
        # The largest floats are often written with too few digits to be themselves.
        return np.asarray(np.isclose(values, np.float64(marked), rtol=1e-5).all(axis=0))
    return np.all(values == (255 * marked if page.bitspersample == 1 else marked), axis=0)
