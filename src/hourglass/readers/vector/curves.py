"""Curves as polylines, within a proven distance.

A chord over a step h of the parameter stays within h²/8 · max|c''| of the curve c, point by point.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hourglass.errors import InputError
from hourglass.shapes.building.build import check_size
from hourglass.shapes.complex import Points

# Squares of coordinates must stay finite.
LARGEST = 1e100
TOLERANCE = 0.001  # of the diagonal, for formats that have no setting for it


class Bezier(NamedTuple):
    """A line, quadratic or cubic. Points are complex numbers throughout."""

    controls: tuple[complex, ...]

    def at(self, t: np.ndarray) -> np.ndarray:
        n = len(self.controls) - 1
        weights = [math.comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)]
        return np.array(self.controls) @ np.array(weights)

    def bend(self) -> float:
        """Return a bound on the second derivative."""
        n, p = len(self.controls) - 1, self.controls
        differences = (abs(p[k] - 2 * p[k + 1] + p[k + 2]) for k in range(n - 1))
        return n * (n - 1) * max(differences, default=0)


class Arc(NamedTuple):
    """centre + u cos a + v sin a, for a from 0 to sweep. An affine map keeps this form."""

    controls: tuple[complex, ...]  # centre, centre + u, centre + v, end
    sweep: float

    def at(self, t: np.ndarray) -> np.ndarray:
        centre, u, v, _ = self.controls
        angle = t * self.sweep
        return centre + (u - centre) * np.cos(angle) + (v - centre) * np.sin(angle)

    def bend(self) -> float:
        """Return a bound on the second derivative: the squared sweep times the longer semi-axis."""
        centre, u, v, _ = self.controls
        u, v = u - centre, v - centre
        return self.sweep**2 * (abs(u + 1j * v) + abs(u - 1j * v)) / 2


@dataclass
class Subpath:
    start: complex
    curves: list[Bezier | Arc]
    closed: bool = False

    @property
    def end(self) -> complex:
        return self.curves[-1].controls[-1] if self.curves else self.start

    def extend(self, *controls: complex) -> None:
        self.curves.append(Bezier((self.end, *controls)))


def polyline(points: list[complex], closed: bool) -> Subpath:
    subpath = Subpath(points[0], [], closed)
    for point in points[1:]:
        subpath.extend(point)
    return subpath


def box(corner: complex, size: complex, rx: float = 0, ry: float = 0) -> Subpath:
    """Return a rectangle with rounded corners, or an ellipse if the radii are large enough."""
    width, height = size.real, size.imag
    if rx <= 0 or ry <= 0:
        return polyline([corner + p for p in (0, width, size, 1j * height)], True)
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    left, right, low, high = rx, width - rx, 1j * ry, 1j * (height - ry)
    centres = [corner + p for p in (right + high, left + high, left + low, right + low)]
    radii = [rx, 1j * ry, -rx, -1j * ry, rx]
    subpath = Subpath(centres[0] + rx, [], True)
    for centre, u, v in zip(centres, radii, radii[1:], strict=False):
        if subpath.end != centre + u:
            subpath.extend(centre + u)
        subpath.curves.append(Arc((centre, centre + u, centre + v, centre + v), math.pi / 2))
    return subpath


def flattened(subpaths: list[Subpath], tolerance: float) -> list[Points]:
    """Return polylines, y flipped, within tolerance times the diagonal of all the subpaths."""
    curves = [curve for subpath in subpaths for curve in subpath.curves]
    starts = [subpath.start for subpath in subpaths]
    controls = np.array(starts + [point for curve in curves for point in curve.controls])
    if not (np.abs(controls) < LARGEST).all():
        raise InputError(f"a coordinate is not a number within ±{LARGEST:g}. Correct it.")
    # Points on the curves give a diagonal that is never too long, unlike control points.
    samples = np.linspace(0, 1, 9)
    known = np.concatenate(
        [starts + [c.controls[-1] for c in curves], *(c.at(samples) for c in curves if c.bend())]
    )
    allowed = tolerance * math.hypot(np.ptp(known.real), np.ptp(known.imag)) or math.inf
    steps = [max(1, math.ceil(math.sqrt(curve.bend() / (8 * allowed)))) for curve in curves]
    check_size(sum(steps), "Simplify it, or for SVG raise svg.tolerance")
    counts = iter(steps)
    lines = []
    for subpath in subpaths:
        points = [subpath.start]
        for curve, count in zip(subpath.curves, counts, strict=False):
            if count > 1:
                points.extend(curve.at(np.arange(1, count) / count))
            points.append(curve.controls[-1])
        line = np.array(points, complex)
        line = line[np.append(True, line[1:] != line[:-1])]
        # Relative steps return to the start only up to rounding.
        if len(line) > 2 and abs(line[-1] - line[0]) <= 1e-12 * np.abs(line - line[0]).max():
            line[-1] = line[0]
        lines.append(np.column_stack([line.real, 0.0 - line.imag]))
    return lines
