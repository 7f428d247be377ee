"""The small pictures of the report: sketches of planar shapes, and portraits of 3D ones."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from hourglass.analysis.columns import Texts
from hourglass.pipeline.plan.plan import Plan
from hourglass.report.colours import rgb
from hourglass.shapes.pictures.portrait import portrait
from hourglass.shapes.pictures.sketch import Box, Sketch, sketch
from hourglass.shapes.pictures.viewpoint import Viewpoint, suiting, witnesses
from hourglass.store.shape_table import chosen_shapes, stored_shapes

# These keep the page under 10 MB. Past them, the pictures get coarser.
MOST_POINTS = 500_000
MOST_POINTS_EACH = 6000
MOST_PIXELS = 8_000_000
# The widths of a portrait in pixels: twice those on the page, for sharp screens.
WIDEST = 160
FEATURED_WIDTH = 200
OTHER_VIEWS_WIDTH = 112


class Tile(NamedTuple):
    name: str
    label: str | None
    sketch: Sketch | None = None
    # Data addresses: the run's view, and for a featured shape its profile and its back.
    portraits: tuple[str, ...] = ()


def viewpoint_of(plan: Plan, table: Path) -> Viewpoint | None:
    """Return the one from which the report and the figures show a run's shapes, if they are 3D."""
    if plan.listing.dimensions == 2:
        return None
    return suiting(stored_shapes(table, witnesses(len(plan.names))))


def sketched_tiles(table: Path, drawn: Collection[int], labels: Texts) -> dict[int, Tile]:
    most_points = min(MOST_POINTS // len(drawn), MOST_POINTS_EACH)
    return {
        i: Tile(shape.name, labels[i], sketch(shape, Box.around(shape.vertices, 100), most_points))
        for i, shape in chosen_shapes(table, drawn).items()
    }


def shaded_tiles(
    table: Path,
    drawn: Collection[int],
    featured: Collection[int],
    labels: Texts,
    colours: Mapping[str | None, str],
    viewpoint: Viewpoint,
) -> dict[int, Tile]:
    """The shapes are read one after another, since each may be a large mesh."""
    width = min(math.isqrt(MOST_PIXELS // len(drawn)), WIDEST)
    rising = sorted(drawn)
    tiles = {}
    for i, shape in zip(rising, stored_shapes(table, rising), strict=True):
        widths = (
            [FEATURED_WIDTH, OTHER_VIEWS_WIDTH, OTHER_VIEWS_WIDTH] if i in featured else [width]
        )
        portraits = tuple(
            portrait(shape, view, pixels).address(rgb(colours[labels[i]]))
            for view, pixels in zip(viewpoint.all_round(), widths, strict=False)
        )
        tiles[i] = Tile(shape.name, labels[i], portraits=portraits)
    return tiles
