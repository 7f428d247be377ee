"""A 3D shape as a shaded picture: surfaces lit from the upper left, and lines that pale with depth.

The shading comes from the depth map alone, so it does not matter which way the triangles wind.
"""

import base64
import io
import math
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.graphs import loose_edges
from hourglass.shapes.pictures.viewpoint import Viewpoint

Colour = tuple[float, float, float]
Depths = NDArray[np.float64]
# Each pixel is the mean of this many, squared.
FINER = 2
# A picture reaches this much further than its shape, so that thick lines fit.
MARGIN = 1.05
# Tones run from nearly black at 0, through the shape's colour, to white at 1.
OWN_COLOUR = 0.42
# They are kept in few steps, which makes a PNG small. One more stands for no shape at all.
STEPS = 31
LIGHT = np.array([-0.45, 0.55, 0.7])


@dataclass(frozen=True, eq=False)
class Portrait:
    """A square picture. It shows what is within `reach` of `centre`, as its viewpoint sees that."""

    tones: NDArray[np.uint8]  # from 0 to STEPS, with the top row first
    centre: Points
    reach: float

    @property
    def span(self) -> float:
        """The longer side of what is shown."""
        return 2 * self.reach / MARGIN

    def image(self, colour: Colour) -> Image.Image:
        """The colour's red, green and blue are from 0 to 1."""
        tones = np.linspace(0, 1, STEPS)
        # A little white leaves room for shadows, even in black.
        own = 0.1 + 0.9 * np.array(colour)
        ramp = [np.interp(tones, [0, OWN_COLOUR, 1], [0.25 * part, part, 1]) for part in own]
        palette = np.vstack([np.transpose(ramp), np.ones(3)])
        image = Image.fromarray(self.tones)
        image.putpalette(np.rint(255 * palette).astype(np.uint8).tobytes())
        image.info["transparency"] = STEPS
        return image

    def address(self, colour: Colour) -> str:
        """Return the picture as a data address."""
        file = io.BytesIO()
        self.image(colour).save(file, "PNG")
        return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def coarse(values: Depths) -> Depths:
    """Return the mean for each pixel."""
    parts = (values[row::FINER, column::FINER] for row in range(FINER) for column in range(FINER))
    return reduce(np.add, parts) / FINER**2


def blurred(depths: Depths, covered: Depths, width: float) -> Depths:
    """Average over what is covered. The depths are 0 elsewhere.

    Two passes of a box are nearly a Gaussian.
    """
    sums = np.array([depths, covered])
    for _ in range(2):
        sums = ndimage.uniform_filter(sums, 2 * round(width / 2) + 1, axes=(1, 2))
    return sums[0] / np.maximum(sums[1], 1e-9)


def surface_tones(depths: Depths) -> Depths:
    """Light the slopes, darken the hollows, and lighten what stands out. Elsewhere it is white."""
    size = len(depths)
    is_covered = depths > -np.inf
    depths, covered = np.where(is_covered, depths, 0), is_covered.astype(float)
    # Where the surface ends or hides itself, the slope is steep, which draws a dark contour.
    smooth = np.where(is_covered, blurred(depths, covered, size / 120), -size)
    down, across = (slope[is_covered] for slope in np.gradient(smooth))
    facing = 1 / np.sqrt(1 + across**2 + down**2)
    lit = (LIGHT[2] - LIGHT[0] * across + LIGHT[1] * down) * facing
    around = blurred(coarse(depths), coarse(covered), size / FINER / 6)
    relief = (smooth - around.repeat(FINER, 0).repeat(FINER, 1))[is_covered] / size
    shaded = 0.14 + 0.46 * np.maximum(lit, 0) + 0.16 * facing + 0.17 * np.tanh(22 * relief)
    tones = np.ones((size, size))
    tones[is_covered] = np.clip(shaded, 0, 0.93)
    return tones


def line_tones(depths: Depths, nearness: Points, size: int) -> Depths:
    """`nearness` is that of every vertex. What is nearly flat has nearly one tone."""
    nearest = nearness.max()
    farthest = min(nearness.min(), nearest - size / 4)
    return np.interp(depths, [farthest, nearest], [0.62, 0.08])


def portrait(
    shape: Complex, viewpoint: Viewpoint, pixels: int, frame: tuple[Points, float] | None = None
) -> Portrait:
    """Draw the shape so many pixels wide.

    It fills the picture, unless `frame` gives the centre and the half width of a square that holds
    it, as the viewpoint sees that.
    """
    from hourglass.geometry.depths import line_depths, surface_depths  # Loads the compiler.

    seen = viewpoint.seen(shape.vertices)
    low = seen.min(axis=0)
    high = seen.max(axis=0)
    middle = (low + high) / 2
    # A line that is seen end on has no width but rounding.
    half_width = float(max(*(high - low)[:2], 1e-3 * (high - low)[2])) / 2 or 1.0
    centre, half_width = frame or (middle[:2], half_width)
    reach = MARGIN * half_width
    size = FINER * pixels
    points = (seen - [*centre, middle[2]]) / reach * [size / 2, -size / 2, size / 2]
    # Far from the origin, rounding can put a point outside the frame.
    points[:, :2] = np.clip(points[:, :2] + (size - 1) / 2, 0, size - 1)

    points = np.ascontiguousarray(points)
    # Copies are of one type, which is one compilation.
    surface = surface_depths(points, shape.triangles.copy(), size)
    tones = surface_tones(surface)
    # Parts of a surface that are thinner than a pixel show by their edges.
    thin = line_depths(points, shape.edges.copy(), np.ones(len(points), bool), size)
    is_thin = (thin > -np.inf) & (surface == -np.inf)
    tones[is_thin] = line_tones(thin[is_thin], points[:, 2], size)
    loose = loose_edges(shape).copy()
    is_dot = np.ones(len(points), bool)
    is_dot[shape.triangles] = False
    if len(loose) or is_dot.any():
        lines = line_depths(points, loose, is_dot, size)
        lines = ndimage.maximum_filter(lines, max(2, round(math.sqrt(size) / 4)))
        tones = np.where(lines > surface, line_tones(lines, points[:, 2], size), tones)

    tones = coarse(tones)
    steps = np.where(tones == 1, STEPS, np.rint(tones * (STEPS - 1)))
    return Portrait(steps.astype(np.uint8), centre, reach)
