"""Image files to arrays of pixels."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from hourglass.errors import InputError
from hourglass.readers.formats import MOST_PIXELS

FORMATS = ["PNG", "GIF", "TIFF", "BMP", "JPEG"]


class Pixels(NamedTuple):
    tones: NDArray[Any]  # (channel, row, column), with one channel or three
    alpha: NDArray[Any] | None


def load(path: Path) -> Image.Image:
    """Return the decoded image, turned as it is displayed."""
    too_large = InputError(
        f"{path}: larger than the limit of {MOST_PIXELS // 10**6} million pixels. "
        "Crop the image or scale it down."
    )
    with path.open("rb") as file, warnings.catch_warnings():
        # Pillow warns of damaged metadata, and of sizes that are refused here anyway.
        warnings.simplefilter("ignore")
        try:
            image = Image.open(file, formats=FORMATS)
            if image.width * image.height > MOST_PIXELS:
                raise too_large
            # The further frames of a camera's JPEG are previews.
            if image.format != "MPO" and getattr(image, "is_animated", False):
                raise InputError(f"{path}: has several frames. Save each as a file of its own.")
            ImageOps.exif_transpose(image, in_place=True)
            image.load()
            return image
        except InputError:
            raise
        except Image.DecompressionBombError:
            raise too_large from None
        except UnidentifiedImageError:
            cause = f"not a readable {', '.join(FORMATS[:-1])} or {FORMATS[-1]} image"
        except Exception as error:  # Pillow's decoders raise many kinds on damaged files.
            cause = f"the image is damaged ({' '.join(str(error).split())})"
    raise InputError(f"{path}: {cause}. Export it again, for example as PNG.")


def pixels_of(path: Path, image: Image.Image) -> Pixels:
    if image.mode.startswith(("I", "F")):
        # Converting these would clip them to 8 bits.
        tones = np.asarray(image)[None].astype(np.float64)
        if not np.isfinite(tones).all():
            raise InputError(
                f"{path}: some pixels are NaN or infinite. Set them to the background."
            )
        return Pixels(tones, None)
    if image.mode == "LAB":
        raise InputError(f"{path}: has Lab colours. Export it as RGB or grey.")
    palette = image.getpalette() if image.mode == "P" else None
    grey = palette[::3] == palette[1::3] == palette[2::3] if palette else image.mode in ("1", "L")
    if image.has_transparency_data:
        tones = np.moveaxis(np.asarray(image.convert("RGBA")), 2, 0).astype(np.int16)
        return Pixels(tones[:3], tones[3])
    if grey:
        return Pixels(np.asarray(image.convert("L"))[None].astype(np.int16), None)
    return Pixels(np.moveaxis(np.asarray(image.convert("RGB")), 2, 0).astype(np.int16), None)


def one_value(tones: NDArray[Any]) -> NDArray[Any]:
    """Return a number for each pixel: its grey, or its colour as 0xrrggbb."""
    if len(tones) == 1:
        return tones[0]
    red, green, blue = tones.astype(np.int32)
    return red << 16 | green << 8 | blue


def border(image: NDArray[Any]) -> NDArray[Any]:
    sides = [image[..., 0, :], image[..., -1, :], image[..., 1:-1, 0], image[..., 1:-1, -1]]
    return np.concatenate(sides, axis=-1)
