"""Image files and arrays to pixels."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from imagecodecs import png_decode
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from hourglass.errors import InputError
from hourglass.readers.formats import MOST_PIXELS
from hourglass.readers.frames import Spacing

FORMATS = ["PNG", "GIF", "BMP", "JPEG"]
STACK_REMEDY = "Set mask.plane to the number of the one to read, from 1"
ORIENTATION = 274  # the tag, in TIFF and Exif
TRANSPOSED = (5, 6, 7, 8)  # the orientations in which rows are stored as columns


class Pixels(NamedTuple):
    tones: NDArray[Any]  # (channel, row, column), with one channel or three: what a threshold cuts
    values: NDArray[Any]  # likewise, for labels: a palette's indices, or colours with all bits
    alpha: NDArray[Any] | None = None
    missing: NDArray[np.bool_] | bool = False  # where the file says that it has no data
    lossy: bool = False
    inverted: bool = False  # high tones are dark
    size: Spacing | None = None
    names: Mapping[str, str] = MappingProxyType({})  # that the file gives to its labels


def check_pixels(path: Path, count: int, what: str = "pixels") -> None:
    if count > MOST_PIXELS:
        raise InputError(
            f"{path}: larger than the limit of {MOST_PIXELS // 10**6} million {what}. "
            "Crop it or scale it down."
        )


@contextmanager
def decoding(path: Path, remedy: str = "Export it again, for example as PNG") -> Iterator[None]:
    """Turn whatever a decoder raises into one line."""
    # Pillow warns of damaged metadata, and of sizes that are refused here anyway.
    with warnings.catch_warnings(action="ignore"):
        try:
            yield
            return
        except (InputError, PermissionError):
            raise
        except UnidentifiedImageError:
            cause = f"not a readable {', '.join(FORMATS)} or TIFF image"
        except Exception as error:  # Decoders raise many kinds on damaged files.
            if isinstance(error, Image.DecompressionBombError):
                check_pixels(path, MOST_PIXELS + 1)
            cause = f"the image is damaged ({' '.join(str(error).split())})"
    raise InputError(f"{path}: {cause}. {remedy}.")


def plane_index(path: Path, plane: int, count: int) -> int:
    if plane > count:
        raise InputError(
            f"{path}: has only {count} frame(s) or channel(s). Set mask.plane to at most {count}."
        )
    return plane - 1


def one_channel(path: Path, channels: NDArray[Any], plane: int) -> Pixels:
    return from_samples(channels[plane_index(path, plane, len(channels))][None])


def load(path: Path, plane: int | None = None) -> Pixels:
    """Return the decoded image, turned as it is displayed."""
    with decoding(path), Image.open(path, formats=FORMATS) as image:
        check_pixels(path, image.width * image.height)
        # The further frames of a camera's JPEG are previews.
        is_stack = image.format != "MPO" and getattr(image, "is_animated", False)
        if is_stack and not plane:
            raise InputError(f"{path}: has several frames. {STACK_REMEDY}.")
        if is_stack and plane:
            image.seek(plane_index(path, plane, getattr(image, "n_frames", 1)))
        pixels = pixels_of(path, image)
        if plane and not is_stack and (plane > 1 or len(pixels.values) > 1):
            pixels = one_channel(path, pixels.values, plane)
        return pixels._replace(lossy=image.format in ("JPEG", "MPO"))


def as_displayed(samples: NDArray[Any], turn: int) -> NDArray[Any]:
    """Apply an orientation to (channel or slice, row, column)."""
    samples = samples.swapaxes(1, 2) if turn in TRANSPOSED else samples
    return samples[:, :: -1 if turn in (3, 4, 7, 8) else 1, :: -1 if turn in (2, 3, 6, 7) else 1]


def pixels_of(path: Path, image: Any) -> Pixels:
    is_deep = image.format == "PNG" and image.tile[0].args in ("LA;16B", "RGB;16B", "RGBA;16B")
    turn = image.getexif().get(ORIENTATION, 1)
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode.startswith(("I", "F")):
        # Converting these would clip them to 8 bits.
        return from_samples(np.asarray(image)[None])
    palette = np.reshape(image.getpalette() or [], (-1, 3)).T.astype(np.uint8)
    if image.mode == "P" and not image.has_transparency_data:
        return from_palette(np.asarray(image)[None], palette)
    mode = "RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB"
    samples = np.moveaxis(np.atleast_3d(np.asarray(image.convert(mode))), 2, 0)
    colours, alpha = samples[:3], samples[3] if mode == "RGBA" else None
    if is_deep:  # Of 16-bit colours, Pillow keeps only the high bytes.
        deep = as_displayed(np.moveaxis(png_decode(path.read_bytes()), 2, 0), turn)
        colours = deep[:3] if len(deep) > 2 else deep[[0, 0, 0]]
    pixels = from_samples(colours, alpha)
    return pixels._replace(values=np.asarray(image)[None]) if image.mode == "P" else pixels


def from_palette(values: NDArray[Any], colours: NDArray[Any], is_table: bool = False) -> Pixels:
    """`colours` is (3, n). A table only displays intensities, as any smooth ramp does."""
    steps = np.abs(np.diff(colours.astype(int))).max(axis=0)
    if is_table or (np.count_nonzero(steps) >= 240 and np.quantile(steps, 0.9) <= 16):
        is_inverted = bool(colours[:, -1].sum() < colours[:, 0].sum())
        return from_samples(values)._replace(inverted=is_inverted)
    colours = colours[:1] if is_grey(colours) else colours
    return from_samples(colours.take(values[0], axis=1, mode="clip"))._replace(values=values)


def from_samples(values: NDArray[Any], alpha: NDArray[Any] | None = None) -> Pixels:
    """Tones of 8 bits become int16, which holds their differences, and all others float64."""
    if values.dtype == bool:
        values = values * np.uint8(255)
    tones = values
    if len(values) == 3 and values.dtype != np.uint8:
        # Colours count to 255, unless they are really small numbers.
        if values.dtype == np.uint16 and values.max() >= 4096:
            tones = (values >> 8).astype(np.uint8)
            alpha = alpha >> 8 if alpha is not None and alpha.dtype == np.uint16 else alpha
        elif is_grey(values):
            tones = values[:1]
    return Pixels(tones.astype(np.int16 if tones.dtype == np.uint8 else np.float64), values, alpha)


def is_grey(channels: NDArray[Any]) -> bool:
    return all(np.array_equal(channels[0], other, equal_nan=True) for other in channels[1:])


def one_value(tones: NDArray[Any]) -> NDArray[Any]:
    """Return a number for each pixel: its grey, or its colour as 0xrrggbb or 0xrrrrggggbbbb."""
    if len(tones) == 1:
        return tones[0]
    bits, kind = (8, np.int32) if tones.max() < 256 else (16, np.int64)
    red, green, blue = tones.astype(kind)
    return red << 2 * bits | green << bits | blue


def border(image: NDArray[Any]) -> NDArray[Any]:
    sides = [image[..., 0, :], image[..., -1, :], image[..., 1:-1, 0], image[..., 1:-1, -1]]
    return np.concatenate(sides, axis=-1)


def median(colours: NDArray[Any]) -> NDArray[Any]:
    """Return the lower median of each channel, which unlike a mean is a tone that occurs."""
    return np.sort(colours, axis=1)[:, (colours.shape[1] - 1) // 2, None, None]
