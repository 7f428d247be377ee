"""Image masks: the outer outline of the largest component."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import contourpy
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError
from scipy import ndimage

from hourglass.errors import InputError
from hourglass.shapes.readers.formats import Reading
from hourglass.shapes.shape import Shape

LARGEST_IMAGE = 80_000_000
FORMATS = ["PNG", "GIF", "TIFF", "BMP", "JPEG"]
# Smoothed edges and JPEG noise are thinner than this many pixels; a third tone is not.
PATCH_WIDTH = 5

Mask = NDArray[np.bool_]


def read(path: Path) -> Reading:
    mask, notes = foreground(path, *load(path))
    rows, columns = bounding_box(mask)
    labels, count = ndimage.label(mask[rows, columns], structure=np.ones((3, 3)))
    largest = mask[rows, columns]
    if count > 1:
        sizes = np.bincount(labels[largest])
        largest = labels == sizes.argmax()
        notes.append(
            f"{path}: kept the largest of {count} components, "
            f"with {sizes.max()} of {sizes.sum()} pixels."
        )
    inner = largest[bounding_box(largest)]
    if border(inner).all() and not inner.all():
        notes.append(
            f"{path}: the outline is a rectangle around something else. "
            "If that is a frame, crop it off."
        )
    points = outer_outline(largest[::-1]) + np.array([columns.start, len(mask) - rows.stop])
    return Reading([Shape.from_outline(points)], notes)


def load(path: Path) -> tuple[NDArray[Any], Mask | None]:
    """Return the pixels as displayed, as (channel, row, column), and where they are opaque."""
    too_large = InputError(
        f"{path}: larger than the limit of {LARGEST_IMAGE // 10**6} million pixels. "
        "Crop the image or scale it down."
    )
    with path.open("rb") as file, warnings.catch_warnings():
        # Pillow warns of damaged metadata, and of sizes that are refused here anyway.
        warnings.simplefilter("ignore")
        try:
            image = Image.open(file, formats=FORMATS)
            if image.width * image.height > LARGEST_IMAGE:
                raise too_large
            # The further frames of a camera's JPEG are previews.
            if image.format != "MPO" and getattr(image, "is_animated", False):
                raise InputError(f"{path}: has several frames. Save each as a file of its own.")
            ImageOps.exif_transpose(image, in_place=True)
            return channels(image)
        except InputError:
            raise
        except Image.DecompressionBombError:
            raise too_large from None
        except UnidentifiedImageError:
            cause = f"not a readable {', '.join(FORMATS[:-1])} or {FORMATS[-1]} image"
        except Exception as error:  # Pillow's decoders raise many kinds on damaged files.
            cause = f"the image is damaged ({error})"
    raise InputError(f"{path}: {cause}. Export it again, for example as PNG.")


def channels(image: Image.Image) -> tuple[NDArray[Any], Mask | None]:
    if image.mode.startswith(("I", "F")):
        # Converting these would clip them to 8 bits.
        return np.asarray(image)[None].astype(np.float64), None
    palette = image.getpalette() if image.mode == "P" else None
    grey = palette[::3] == palette[1::3] == palette[2::3] if palette else image.mode in ("1", "L")
    if image.has_transparency_data:
        pixels = np.moveaxis(np.asarray(image.convert("RGBA")), 2, 0).astype(np.int16)
        opaque = pixels[3] > pixels[3].max() / 2
        return pixels[:3], opaque if opaque.any() and not opaque.all() else None
    if grey:
        return np.asarray(image.convert("L"))[None].astype(np.int16), None
    return np.moveaxis(np.asarray(image.convert("RGB")), 2, 0).astype(np.int16), None


def foreground(path: Path, pixels: NDArray[Any], opaque: Mask | None) -> tuple[Mask, list[str]]:
    """Return the pixels that are unlike the border, by transparency or else by colour."""
    if opaque is None:
        return unlike_border(path, pixels)
    plain = not np.ptp(pixels[:, opaque], axis=1).any()
    box = bounding_box(opaque)
    if plain:
        return unlike_border(path, opaque[None].astype(np.int16))
    if border(opaque[box]).mean() < 0.9 and border(opaque).mean() < 0.5:
        return opaque, []
    # An opaque card with a picture on it: the shape is in the picture.
    card = pixels[:, *box]
    background = median(border(card)[:, border(opaque[box])])
    mask, notes = unlike_border(path, np.where(opaque, pixels, background))
    return mask, [*notes, f"{path}: found the shape by colour, not by transparency."]


def unlike_border(path: Path, pixels: NDArray[Any]) -> tuple[Mask, list[str]]:
    contrast = np.abs(pixels - median(border(pixels))).max(axis=0)
    highest = contrast.max()
    if not np.isfinite(highest):
        raise InputError(f"{path}: some pixels are NaN or infinite. Set them to the background.")
    if highest == 0:
        raise InputError(f"{path}: the image is all one colour, so it is empty. Check the export.")
    mask = contrast > (highest // 2 if contrast.dtype.kind == "i" else highest / 2)
    area = np.count_nonzero(mask)

    notes = []
    if np.count_nonzero(contrast) > area:
        noise = 2 * np.median(border(contrast)) + min(highest / 20, 12)
        if patch_area(~mask & (contrast > noise)) > area / 50:
            raise InputError(
                f"{path}: has broad areas between background and foreground, like a photograph "
                "or a label image. Threshold it to two tones, with one shape a file."
            )
    dimmer = mask & (contrast < 0.9 * float(highest))
    if dimmer.any() and patch_area(dimmer) > area / 50:
        notes.append(f"{path}: the foreground has several tones, which were read as one.")
    if border(mask).mean() > 0.4 or mask[[0, 0, -1, -1], [0, -1, 0, -1]].sum() > 2:
        notes.append(
            f"{path}: the shape covers much of the border, so it may have been swapped with the "
            "background. Add a margin to be sure."
        )
    return mask, notes


def border(image: NDArray[Any]) -> NDArray[Any]:
    sides = [image[..., 0, :], image[..., -1, :], image[..., 1:-1, 0], image[..., 1:-1, -1]]
    return np.concatenate(sides, axis=-1)


def median(colours: NDArray[Any]) -> NDArray[Any]:
    """Return the lower median of each channel, which unlike a mean is a tone that occurs."""
    return np.sort(colours, axis=1)[:, (colours.shape[1] - 1) // 2, None, None]


def patch_area(mask: Mask) -> int:
    if np.count_nonzero(mask) < PATCH_WIDTH**2:
        return 0
    return int(np.count_nonzero(ndimage.minimum_filter(mask, PATCH_WIDTH, mode="constant")))


def bounding_box(mask: Mask) -> tuple[slice, slice]:
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)


def outer_outline(component: Mask) -> NDArray[np.float64]:
    """Return the corners of one 8-connected component's outer boundary, as (column, row)."""
    tracer = contourpy.contour_generator(z=np.pad(component, 1), line_type="Separate")
    # Just under the half level, diagonal neighbours are joined; rounding restores the half level.
    rings = [np.asarray(ring) for ring in tracer.lines(0.49)]
    outer = min(rings, key=lambda ring: ring[:, 0].min())
    points = np.round(2 * outer[:-1]) / 2 - 1
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    return points[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
