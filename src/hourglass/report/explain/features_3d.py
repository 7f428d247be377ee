"""A vertex of a 3D shape: what to call the feature there, and from where it can be seen."""

import math

import numpy as np

from hourglass.report.explain.differences import Describer, Difference
from hourglass.report.explain.view import Heading, Match
from hourglass.report.names import distinct
from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.pictures.viewpoint import Viewpoint
from hourglass.shapes.topology import ray_crossings, rim_edges
from hourglass.vines.sphere import SphereVines

# An odd number, since they vote.
RAYS = 15
CANDIDATE_VIEWS = 60
# What is this near in front of a mark, as a share of the shapes' radius, does not hide it.
CLEARANCE = 0.03
# The names of scans are often longer than the rest of a sentence.
LONGEST_NAME = 36


def spread_directions(count: int) -> Points:
    """Return unit vectors on a golden spiral. None lies in a plane of two coordinate axes."""
    heights = (2 * np.arange(count) + 0.8) / count - 1
    angles = math.pi * (3 - math.sqrt(5)) * (np.arange(count) + 0.5)
    widths = np.sqrt(1 - heights**2)
    return np.column_stack([widths * np.cos(angles), widths * np.sin(angles), heights])


def looking_from(front: Points, usual: Viewpoint) -> Viewpoint:
    """Turn the usual viewpoint no more than is needed."""
    right, up, _ = usual.axes
    return Viewpoint.facing(front, up if abs(up @ front) < 0.95 else np.cross(front, right))


def crossings(shape: Complex, start: Points, viewpoint: Viewpoint) -> int:
    """Count the triangles between a point and the viewer."""
    seen = viewpoint.seen(shape.vertices - start)
    seen /= np.abs(seen).max() or 1.0
    is_right = (seen[:, 0] > 0)[shape.triangles]
    across = shape.triangles[is_right.any(axis=1) & ~is_right.all(axis=1)]
    in_front, _ = ray_crossings(seen[across])
    return in_front


def is_inside(shape: Complex, point: Points) -> bool:
    """Most rays from inside cross a surface an odd number of times, even if it has an opening."""
    views = (looking_from(ray, Viewpoint(np.eye(3))) for ray in spread_directions(RAYS))
    return sum(crossings(shape, point, view) % 2 for view in views) > RAYS / 2


def is_hidden(shape: Complex, point: Points, viewpoint: Viewpoint, radius: float) -> bool:
    return crossings(shape, point + CLEARANCE * radius * viewpoint.axes[2], viewpoint) > 0


def showing(shape: Complex, difference: Difference, usual: Viewpoint, radius: float) -> Viewpoint:
    """Return a viewpoint that shows the place, with its direction across the picture if it can."""
    fronts = np.vstack([usual.axes[2], spread_directions(CANDIDATE_VIEWS)])
    across = np.linalg.norm(np.cross(fronts, difference.outward), axis=1)
    merit = np.minimum(across, 0.9) + 0.4 * fronts @ usual.axes[2]
    views = [looking_from(front, usual) for front in fronts[np.argsort(-merit, kind="stable")]]
    clear = (view for view in views if not is_hidden(shape, difference.place, view, radius))
    return next(clear, views[0])


class SpatialDescriber(Describer):
    # Several circles cross one bulge, and each finds a vertex of its own on it.
    least_apart = 0.4

    def __init__(self, a: SphereVines, b: SphereVines) -> None:
        super().__init__(a, b)
        titles = distinct(self.names, LONGEST_NAME)
        self.names = [titles[name] for name in self.names]
        self.circles = a.circles
        self.rims = [rim_edges(side.shape.triangles) for side in self.sides]

    def up(self, heading: Heading) -> Points:
        return self.circles.direction(*heading)

    def located(self, match: Match) -> Difference:
        """Mark a feature at its tip even if its death differs: many branches end at one fork."""
        difference = super().located(match)
        if not difference.is_death:
            return difference
        births = [birth for birth, _ in match.vertices]
        tips = [side.shape.vertices[v] for side, v in zip(self.sides, births, strict=True)]
        return difference._replace(
            vertex=births[difference.side],
            place=tips[difference.side],
            partner=tips[1 - difference.side],
            joint=difference.place,
        )

    def spots(self, difference: Difference) -> list[Points]:
        return difference.ends + ([] if difference.partner is None else [difference.partner])

    def is_on_rim(self, difference: Difference) -> bool:
        return difference.vertex in self.rims[difference.side]

    def kind(self, difference: Difference) -> str:
        """A surface has a lowest point at the tip of a bump, and also at the bottom of a dent."""
        shape = self.sides[difference.side].shape
        if difference.vertex not in shape.triangles:
            return "branch"
        if self.is_on_rim(difference):
            return "part of the rim"
        just_beyond = difference.place - 1e-6 * self.radius * self.up(difference.match.heading)
        return "dent" if is_inside(shape, just_beyond) else "bump"

    def sentence(self, difference: Difference) -> str:
        if difference.joint is not None:
            return (
                f"This {self.kind(difference)} of {self.names[difference.side]} joins the rest "
                f"{difference.length:.2g} further this way than {self.partner(difference)}."
            )
        sentence = super().sentence(difference)
        # A rim is often only where a scan was cut off, which is worth knowing.
        if difference.match.family == "essential" and self.is_on_rim(difference):
            sentence += " That is on its rim, where the surface ends."
        return sentence
