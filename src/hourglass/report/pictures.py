"""How a set's shapes are shown: planar ones as sketches, and 3D ones as portraits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hourglass.report.colours import rgb
from hourglass.report.figures.specimen import Outlined, Shaded, Specimen
from hourglass.shapes.complex import Complex
from hourglass.shapes.pictures.portrait import portrait
from hourglass.shapes.pictures.sketch import Box, Sketch, sketch
from hourglass.shapes.pictures.viewpoint import Viewpoint, suiting
from hourglass.shapes.simplify import farthest_in_plane, simplify_graph

# These keep the page under 10 MB. Past them, the pictures get coarser.
MOST_POINTS = 500_000
MOST_POINTS_EACH = 6000
MOST_PIXELS = 8_000_000
# The widths of a portrait in pixels: twice those on the page, for sharp screens.
WIDEST = 160
FEATURED_WIDTHS = (200, 112, 112)
TWIG = 0.35  # the thickness of a 3D tree's lines in a figure, in points


class Tile(NamedTuple):
    sketch: Sketch | None = None
    # Data addresses: the run's view, and for a featured shape its profile and its back.
    portraits: Sequence[str] = ()


class Sketches:
    viewpoint = None
    most = 1500  # Past so many shapes, the report draws a seeded sample.

    def specimen(self, shape: Complex, pixels: int) -> Specimen:
        return Outlined(shape.name, shape)

    def tile(self, shape: Complex, among: int, colour: str, is_featured: bool) -> Tile:
        most_points = min(MOST_POINTS // among, MOST_POINTS_EACH)
        return Tile(sketch(shape, Box.around(shape.vertices, 100), most_points))


@dataclass(frozen=True)
class Portraits:
    viewpoint: Viewpoint
    most = 600

    def specimen(self, shape: Complex, pixels: int) -> Specimen:
        """A tree is drawn in lines, which stay whole at any size."""
        if not len(shape.triangles):
            seen = Complex(self.viewpoint.seen(shape.vertices)[:, :2], shape.edges)
            detail = float(np.ptp(seen.vertices, axis=0).max()) / pixels
            return Outlined(shape.name, simplify_graph(seen, detail, farthest_in_plane)[0], TWIG)
        return Shaded(shape.name, portrait(shape, self.viewpoint, pixels))

    def tile(self, shape: Complex, among: int, colour: str, is_featured: bool) -> Tile:
        usual = min(math.isqrt(MOST_PIXELS // among), WIDEST)
        views = zip(
            self.viewpoint.all_round(), FEATURED_WIDTHS if is_featured else [usual], strict=False
        )
        return Tile(portraits=[portrait(shape, *view).address(rgb(colour)) for view in views])


def pictures_for(dimensions: int | None, witnesses: Iterable[Complex]) -> Sketches | Portraits:
    """3D shapes are all seen from the viewpoint that suits the witnesses."""
    return Portraits(suiting(witnesses)) if dimensions == 3 else Sketches()
