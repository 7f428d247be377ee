"""The geometry in SVG attributes: path data, basic shapes, lengths and transforms.

svgelements stops or skips without a word at what it cannot read, so the syntax is checked here.
"""

import cmath
import math
import re
from collections.abc import Iterator, Mapping

import svgelements
from svgelements import Matrix

from hourglass.errors import InputError
from hourglass.readers.records import NUMBER
from hourglass.readers.units import MICROMETRES
from hourglass.readers.vector.curves import Arc, Subpath, box, polyline

SHAPES = ("path", "polygon", "polyline", "line", "rect", "circle", "ellipse")
ARGUMENTS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7, "z": 0}
TRANSFORMS = {
    **{"matrix": (6,), "translate": (1, 2), "scale": (1, 2)},
    **{"rotate": (1, 3), "skewx": (1,), "skewy": (1,)},
}
# In CSS, an inch has 96 pixels, and pc is the pica.
UNITS = {unit: 96 / (MICROMETRES["in"] / MICROMETRES[unit]) for unit in ("in", "cm", "mm", "pt")}
UNITS |= {"": 1, "px": 1, "pc": 16}
GAP = re.compile(r"[\s,]*")
FLAG = re.compile("[01]")


def numbers_in(text: str, arcs: bool = False) -> list[float]:
    values: list[float] = []
    at = 0
    while (gap := GAP.match(text, at)) and (at := gap.end()) < len(text):
        # An arc's two flags are single digits that need no separator.
        found = (FLAG if arcs and len(values) % 7 in (3, 4) else NUMBER).match(text, at)
        if not found or not math.isfinite(float(found[0])):
            raise InputError(f"expected a number at {text[at : at + 20]!r}. Correct it.")
        values.append(float(found[0]))
        at = found.end()
    return values


def length(text: str, whole: float) -> float:
    """Return a length in user units. A percentage is of `whole`, which is NaN if unknown."""
    text = text.strip().lower()
    found = NUMBER.match(text)
    value = (
        float(found[0]) * (UNITS | {"%": whole / 100}).get(text[found.end() :], math.nan)
        if found
        else math.nan
    )
    if not math.isfinite(value):
        raise InputError(f"cannot tell the length {text[:20]!r}. Give it as a plain number.")
    return value


def transform_of(text: str) -> Matrix:
    matrix = Matrix()
    *steps, rest = ("" if text.strip() == "none" else text.lower()).split(")")
    for step in steps:
        name, _, arguments = step.partition("(")
        name = name.strip(", \t\n")
        values = numbers_in(re.sub(r"(?<=\d)(px|deg)\b", "", arguments))
        if len(values) not in TRANSFORMS.get(name, ()):
            rest = step + ")"
            break
        matrix = Matrix(f"{name}({','.join(map(repr, values))})") * matrix
    if rest.strip():
        raise InputError(f"cannot read the transform {rest.strip()[:40]!r}. Correct it.")
    return matrix


def transformed(subpath: Subpath, m: Matrix) -> Subpath:
    across, down, shift = complex(m.a, m.b), complex(m.c, m.d), complex(m.e, m.f)

    def moved(point: complex) -> complex:
        return point.real * across + point.imag * down + shift

    curves = [
        curve._replace(controls=tuple(map(moved, curve.controls))) for curve in subpath.curves
    ]
    return Subpath(moved(subpath.start), curves, subpath.closed)


def subpaths_of(tag: str, attributes: Mapping[str, str], viewport: complex) -> list[Subpath]:
    def pair(x: str, y: str) -> complex:
        return complex(
            length(attributes.get(x, "0"), viewport.real),
            length(attributes.get(y, "0"), viewport.imag),
        )

    if tag == "path":
        return path_of(attributes.get("d", ""))
    if tag == "line":
        return [polyline([pair("x1", "y1"), pair("x2", "y2")], False)]
    if tag in ("polygon", "polyline"):
        values = numbers_in(attributes.get("points", ""))
        if len(values) % 2:
            raise InputError("the last point has no y. Complete it.")
        points = list(map(complex, values[::2], values[1::2]))
        return [polyline(points, tag == "polygon")] if points else []
    if tag == "circle":
        rx = ry = length(attributes.get("r", "0"), abs(viewport) / math.sqrt(2))
    else:
        # A radius that is not given equals the other.
        wholes = {"rx": viewport.real, "ry": viewport.imag}
        radii = [
            length(attributes[r], w)
            for r, w in wholes.items()
            if attributes.get(r, "auto") != "auto"
        ] or [0]
        rx, ry = radii[0], radii[-1]
    if tag == "rect":
        corner, size = pair("x", "y"), pair("width", "height")
    else:
        corner, size = pair("cx", "cy") - complex(rx, ry), complex(2 * rx, 2 * ry)
    if min(size.real, size.imag, rx, ry) < 0:
        raise InputError("a size or radius is negative. Correct it.")
    return [box(corner, size, rx, ry)] if size.real and size.imag else []


def vertex_count(attributes: Mapping[str, str]) -> int:
    """Count the points that a path or polygon is given, far faster than parsing them."""
    data = f"{attributes.get('d', '')}L{attributes.get('points', '')}".lower()
    return sum(
        NUMBER.subn("", " ".join(re.findall(f"{command}([^a-df-z]*)", data)))[1] // count
        for command, count in ARGUMENTS.items()
        if count and command in data
    )


def commands_in(data: str) -> Iterator[tuple[str, list[float]]]:
    """Yield each command with one set of its arguments."""
    before, *parts = re.split(r"([MLHVCSQTAZmlhvcsqtaz])", "" if data == "none" else data)
    if before.strip() or (parts and parts[0] not in "Mm"):
        raise InputError("the path does not begin with M. Correct it.")
    for command, text in zip(parts[::2], parts[1::2], strict=True):
        count = ARGUMENTS[command.lower()]
        values = numbers_in(text, arcs=command in "Aa")
        if (len(values) % count or not values) if count else values:
            raise InputError(
                f"the path command {command} has {len(values)} numbers, where it takes {count} at "
                "a time. The path may be cut short; export it again."
            )
        for at in range(0, len(values) or 1, count or 1):
            yield command, values[at : at + count]
            command = {"M": "L", "m": "l"}.get(command, command)


def path_of(data: str) -> list[Subpath]:
    subpaths: list[Subpath] = []
    here = 0j
    previous = ""
    for command, values in commands_in(data):
        kind, origin = command.lower(), here if command.islower() else 0j
        if kind in "hv":
            x, y = origin.real + values[0], origin.imag + values[0]
            points = [complex(x, here.imag) if kind == "h" else complex(here.real, y)]
        else:
            pairs = values[5:] if kind == "a" else values
            points = [origin + p for p in map(complex, pairs[::2], pairs[1::2])]
        if kind == "m" or previous == "z":
            subpaths.append(Subpath(points[0] if kind == "m" else here, []))
        subpath = subpaths[-1]
        if kind in "st":
            smooth = previous in ("cs" if kind == "s" else "qt")
            points.insert(0, 2 * here - subpath.curves[-1].controls[-2] if smooth else here)
        if kind == "z":
            subpath.closed = True
        elif kind == "a" and values[0] and values[1] and points[0] != here:
            subpath.curves.append(arc_of(here, values, points[0]))
        elif kind != "m":
            subpath.extend(*points)
        here, previous = subpath.start if kind == "z" else subpath.end, kind
    return [subpath for subpath in subpaths if subpath.curves]


def arc_of(start: complex, values: list[float], end: complex) -> Arc:
    rx, ry, degrees, large, sweep = abs(values[0]), abs(values[1]), *values[2:5]
    # On a unit chord, because svgelements takes points within 1e-12 for equal.
    chord = abs(end - start)
    arc = svgelements.Arc(0j, rx / chord, ry / chord, degrees, large, sweep, (end - start) / chord)
    if not abs(arc.sweep) <= math.tau:
        raise OverflowError
    centre = start + chord * complex(arc.center.x, arc.center.y)
    axis = cmath.rect(1, math.radians(degrees))
    u = (start - centre) / axis
    v = complex(-u.imag * rx / ry, u.real * ry / rx) * axis
    # Rounding can turn a nearly straight arc into a full turn.
    turn = 0.0 if not large and abs(arc.sweep) > 4 else arc.sweep
    return Arc((centre, start, centre + v, end), turn)
