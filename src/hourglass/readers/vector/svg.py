"""An SVG drawing as one shape: everything that is painted, in the root's user units."""

import re
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.formats import Reading, located
from hourglass.readers.parsing.safe_xml import place_of, read_xml
from hourglass.readers.vector import svg_style as css
from hourglass.readers.vector.curves import flattened
from hourglass.readers.vector.svg_document import (
    MOST_ELEMENTS,
    TOO_LARGE,
    UNPAINTED,
    Document,
    Figure,
)
from hourglass.readers.vector.svg_paint import painted_areas
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import is_loop, nested_areas
from hourglass.shapes.complex import Points

BACKGROUND = "The page's background is left out. To read it, make it smaller than the page."


def read(path: Path, settings: Settings) -> Reading:
    if len(re.findall(rb"<\w()", path.read_bytes())) > MOST_ELEMENTS:
        raise InputError(f"{path}: {TOO_LARGE}")
    document = Document(path, read_xml(path, settings, "svg"))
    figures = document.figures
    drawings = drawings_of(figures, document, settings)
    shown = [(f, d) for f, d in zip(figures, drawings, strict=True) if d.areas or d.paths]
    kept = foreground(shown, document)
    # What is left out must not coarsen the curves, whose tolerance is a share of the diagonal.
    if len(kept) < len(figures):
        drawings = drawings_of(kept, document, settings)
    drawing = Drawing(
        [area for d in drawings for area in d.areas], [line for d in drawings for line in d.paths]
    )
    if not drawing.areas and not drawing.paths:
        causes = " ".join(document.notes) or "Draw the shape as a visible path."
        raise InputError(f"{path}: no visible path or basic shape. {causes}")
    notes = [f"{path}, {place}: {note}" for note, place in document.notes.items()]
    return Reading([drawing], notes, y_axis="flipped")


def drawings_of(figures: list[Figure], document: Document, settings: Settings) -> list[Drawing]:
    subpaths = [subpath for figure in figures for subpath in figure.subpaths]
    with located(document.path):
        lines = iter(flattened(subpaths, settings.svg.tolerance) if subpaths else ())
    solid = settings.region == "filled"
    drawings = []
    for element, parts, style, filled, stroked in figures:
        rings: list[Points] = []
        drawing = Drawing()
        for subpath, line in zip(parts, lines, strict=False):
            if (subpath.closed or is_loop(line) or filled) and len(line) > 2:
                rings.append(line)
            elif stroked and (len(line) > 1 or style["stroke-linecap"] != "butt"):
                drawing.paths.append(line)
        with located(f"{document.path}, {place_of(element)}"):
            # A stroke shows every ring, even one that the fill paints over.
            if filled and (solid or not stroked):
                drawing.areas = painted_areas(rings, style["fill-rule"] == "evenodd", solid)
            if stroked and not drawing.areas:
                drawing.areas = nested_areas(rings)
        if not drawing.areas and not drawing.paths:
            document.note(element, UNPAINTED)
        drawings.append(drawing)
    return drawings


def foreground(shown: list[tuple[Figure, Drawing]], document: Document) -> list[Figure]:
    """Return the figures that are not the page's background, unless it is all there is."""
    kept: list[Figure] = []
    behind: list[Figure] = []
    for figure, drawing in shown:
        white = figure.filled and is_white(figure)
        outlines = [area[0] for area in drawing.areas]
        whole = len(outlines) == 1 and document.is_covered(outlines[0], figure.element)
        # Tracing programs cut the shape out of its white ground.
        ground = whole and figure.filled and (white or len(drawing.areas[0]) == 1)
        # A plot's panel is white on the white page.
        unseen = white and not figure.stroked and not kept and behind and is_white(behind[-1])
        (behind if ground or unseen else kept).append(figure)
        if whole and not figure.filled and len(shown) > 1:
            document.note(figure.element, "A frame around the page is read. Remove it if unwanted.")
        elif document.is_off_page(outlines + drawing.paths):
            document.note(figure.element, "An element off the page is read. Remove it if unwanted.")
    if behind and not kept and not document.has_unread:
        kept.append(behind.pop())
    for figure in behind[:1]:
        document.note(figure.element, BACKGROUND)
    return kept


def is_white(figure: Figure) -> bool:
    return bool(css.WHITE.fullmatch(figure.style["fill"]))
