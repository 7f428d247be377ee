"""An SVG's tree as the figures that a renderer would draw, and its page."""

import cmath
import math
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from svgelements import Matrix, Viewbox

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING, located
from hourglass.readers.parsing.safe_xml import place_of
from hourglass.readers.vector import svg_geometry as geometry
from hourglass.readers.vector import svg_style as css
from hourglass.readers.vector.curves import Subpath, box, flattened
from hourglass.readers.vector.svg_paint import covers
from hourglass.shapes.building.build import MOST_VERTICES, check_size
from hourglass.shapes.complex import Points

MOST_ELEMENTS = 200_000  # once every <use> is replaced with its copy
TOO_LARGE = (
    f"the drawing and its copies exceed the limit of {MOST_ELEMENTS:,} elements "
    f"or {50 * MOST_VERTICES // 10**6} MB. Keep only the shape."
)
GROUPS = ("svg", "g", "a", "switch")
NOT_READ = ("text", "flowRoot", "image", "foreignObject")
MOVING = ("animate", "animateTransform", "animateMotion", "set", "script")
UNPAINTED = "An element with no fill and no stroke that shows is left out. Give it one."


class Figure(NamedTuple):
    """One drawn element, in the root's coordinates."""

    element: Element
    subpaths: list[Subpath]
    style: css.Style
    filled: bool
    stroked: bool


class Document:
    """Walks the tree as a renderer does, and collects the figures and what was left out."""

    def __init__(self, path: Path, root: Element) -> None:
        self.path, self.root = path, root
        self.sheet = css.StyleSheet(root)
        # Reversed, because the first of two elements with one id counts.
        self.targets = {f"#{e.get('id')}": e for e in reversed([*root.iter()]) if e.get("id")}
        self.figures: list[Figure] = []
        self.page: shapely.Polygon | None = None  # upright, like the drawings
        self.has_unread = False
        self.notes: dict[str, str] = {}
        self.costs: dict[Element, tuple[int, int, int]] = {}
        *_, vertices = self.cost(root, 0)
        with located(path):
            check_size(vertices)
        for selector in self.sheet.skipped[:1]:
            self.note(root, f"The CSS rule {selector[:40]!r} is not applied. Use inline styles.")
        if any(element.tag in MOVING for element in root.iter()):
            self.note(root, "Animations and scripts are not run.")
        self.visit(root, Matrix(), css.INHERITED, complex(math.nan, math.nan))

    def note(self, element: Element, message: str) -> None:
        self.notes.setdefault(message, place_of(element))

    def is_covered(self, ring: Points, element: Element) -> bool:
        if self.page is None:
            return False
        # 100% of the page stands for the page, even where the viewBox begins elsewhere.
        corner = self.page.bounds[:2] - ring.min(axis=0) if is_full_size(element) else 0
        return covers(ring + corner, self.page)

    def is_off_page(self, lines: list[Points]) -> bool:
        if self.page is None:
            return False
        points, (low, high) = np.concatenate(lines), np.reshape(self.page.bounds, (2, 2))
        return bool((points.max(axis=0) < low).any() or (points.min(axis=0) > high).any())

    def fault(self, element: Element, message: object) -> InputError:
        return InputError(f"{self.path}, {place_of(element)}: in <{element.tag}>, {message}")

    def children(self, element: Element) -> list[Element]:
        if element.tag == "use":
            target = self.targets.get(css.link_of(element))
            return [] if target is None else [target]
        return list(element) if element.tag in (*GROUPS, "symbol") else []

    def cost(self, element: Element, depth: int) -> tuple[int, int, int]:
        """Return the elements, characters and vertices below this one, before any copy is made."""
        if depth > DEEPEST_NESTING:
            raise self.too_deep(element)
        if element not in self.costs:
            below = [self.cost(child, depth + 1) for child in self.children(element)]
            own = 0 if element.tag in NOT_READ else sum(map(len, element.attrib.values()))
            costs = zip((1, own, geometry.vertex_count(element.attrib)), *below, strict=True)
            elements, characters, vertices = map(sum, costs)
            if elements > MOST_ELEMENTS or characters > 50 * MOST_VERTICES:
                raise self.fault(element, TOO_LARGE)
            self.costs[element] = elements, characters, vertices
        return self.costs[element]

    def too_deep(self, element: Element) -> InputError:
        return self.fault(
            element,
            f"copies contain themselves or nest deeper than the limit of {DEEPEST_NESTING}. "
            "Unlink the clones.",
        )

    def visit(
        self,
        element: Element,
        matrix: Matrix,
        inherited: css.Style,
        viewport: complex,
        parent: Element | None = None,
        depth: int = 0,
    ) -> None:
        tag = element.tag
        use = parent if parent is not None and parent.tag == "use" else None
        drawn = tag in (*GROUPS, *geometry.SHAPES, *NOT_READ, "use")
        if not drawn and not (tag == "symbol" and use is not None):
            return
        if depth > DEEPEST_NESTING:
            raise self.too_deep(element)
        style = {name: inherited[name] for name in css.INHERITED} | self.sheet.style_of(element)
        if style.get("display") == "none" or css.is_zero(style.get("opacity", "1")):
            return
        for effect in (*css.EFFECTS, *css.UNSUPPORTED):
            if style.get(effect, "none") != "none":
                self.note(element, f"The {effect} is ignored. Apply it to the paths before saving.")
        children = self.children(element)
        try:
            matrix = geometry.transform_of(style.get("transform", "")) * matrix
            if tag == "use":
                if not children:
                    raise InputError(
                        f"{css.link_of(element)[:60]!r} is not in this file. Embed it."
                    )
                matrix = Matrix.translate(*offset_of(element, viewport)) * matrix
            elif tag in ("svg", "symbol"):
                inner, viewport = self.frame(element, use, viewport)
                matrix = inner * matrix
                if element is self.root:
                    self.page = page_of(element, viewport, matrix)
            elif tag not in GROUPS and style["visibility"] not in ("hidden", "collapse"):
                self.draw(element, matrix, style, viewport)
        except InputError as error:
            raise self.fault(element, error) from None
        except (ArithmeticError, ValueError):
            raise self.fault(element, "a number is too large or too small. Rescale it.") from None
        if tag == "switch":
            children = self.chosen(element)
        for child in children:
            self.visit(child, matrix, style, viewport, element, depth + 1)

    def chosen(self, switch: Element) -> list[Element]:
        """Return the first alternative that asks for no extension or language."""
        conditions = {"requiredExtensions", "systemLanguage"}
        usable = (*GROUPS, *geometry.SHAPES, *NOT_READ, "use")
        if any("systemLanguage" in child.attrib for child in switch):
            self.note(switch, "Content for particular languages is left out.")
        return [c for c in switch if c.tag in usable and not conditions & c.attrib.keys()][:1]

    def frame(
        self, element: Element, use: Element | None, outer: complex
    ) -> tuple[Matrix, complex]:
        """Return the transform into a viewport, and the size that percentages refer to there."""
        view = geometry.numbers_in(element.get("viewBox", ""))
        if view and (len(view) != 4 or min(view[2:]) <= 0):
            raise InputError("the viewBox is not x, y and a positive width and height. Correct it.")
        aspect = " ".join(element.get("preserveAspectRatio", "xMidYMid").split())
        sizes = element.attrib | ({} if use is None else use.attrib)

        def side(name: str, whole: float) -> float:
            try:
                return geometry.length(sizes.get(name, "100%"), whole)
            except InputError:
                if view and element is not self.root:
                    raise
                return math.nan

        width, height = side("width", outer.real), side("height", outer.imag)
        viewport = complex(*view[2:]) if view else complex(width, height)
        if element is self.root:
            # The root keeps its user units; only an uneven stretch changes the shape.
            if view and aspect.startswith("none") and width > 0 and height > 0:
                return Matrix.scale(1, height / view[3] * view[2] / width), viewport
            return Matrix(), viewport
        x, y = offset_of(element, outer)
        if view:
            return Matrix(Viewbox.viewbox_transform(x, y, width, height, *view, aspect)), viewport
        return Matrix.translate(x, y), viewport

    def draw(self, element: Element, matrix: Matrix, style: css.Style, viewport: complex) -> None:
        if element.tag in NOT_READ:
            self.note(element, f"A <{element.tag}> is left out. Convert it to a path to read it.")
            self.has_unread = True
            return
        if is_full_size(element) and cmath.isnan(viewport):
            self.note(element, "A background of unknown size is left out. Give the page a viewBox.")
            return
        subpaths = geometry.subpaths_of(element.tag, element.attrib, viewport)
        if not subpaths:
            return
        filled, stroked = (self.sheet.is_painted(style, paint) for paint in ("fill", "stroke"))
        moved = [geometry.transformed(subpath, matrix) for subpath in subpaths]
        # A transform that flattens the plane hides an element.
        if (filled or stroked) and ((matrix.a and matrix.d) or (matrix.b and matrix.c)):
            self.figures.append(Figure(element, moved, style, filled, stroked))
        else:
            self.note(element, UNPAINTED)


def page_of(root: Element, size: complex, matrix: Matrix) -> shapely.Polygon | None:
    if not (size.real > 0 and size.imag > 0):
        return None
    corner = complex(*geometry.numbers_in(root.get("viewBox", ""))[:2])
    [ring] = flattened([geometry.transformed(box(corner, size), matrix)], 1)
    return shapely.box(*ring.min(axis=0), *ring.max(axis=0))


def is_full_size(element: Element) -> bool:
    return element.tag == "rect" and element.get("width") == element.get("height") == "100%"


def offset_of(element: Element, viewport: complex) -> tuple[float, float]:
    return (
        geometry.length(element.get("x", "0"), viewport.real),
        geometry.length(element.get("y", "0"), viewport.imag),
    )
