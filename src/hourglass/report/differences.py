"""What differs between two shapes, in plain words: the features that decide their distance."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from hourglass.curve import Curve
from hourglass.engines.totals import VERTEX_COLUMNS
from hourglass.report.view import View
from hourglass.shapes.drawing import Points
from hourglass.shapes.mass import enclosed_region
from hourglass.vines.contraction import NONE
from hourglass.vines.pieces import FAMILY_NAMES
from hourglass.vines.vines import Vines

MOST = 4
# A difference under this share of the largest is left out, and so is one this near another, as a
# share of the shapes' radius.
LEAST_SHARE, LEAST_APART = 0.3, 0.15


class Difference(NamedTuple):
    sentence: str
    side: int  # the shape that has the feature
    place: Points
    toward: Points | None  # the direction in which it reaches further, where that is the point
    base: Points | None = None  # where a feature with no counterpart ends

    @property
    def ends(self) -> list[Points]:
        return [self.place] if self.base is None else [self.place, self.base]


def peaks(curve: Curve) -> list[tuple[float, float, int]]:
    """Return the highest value of each piece, its direction and the piece, highest first."""
    start, end, cos, sin = (curve._columns[key] for key in ("start", "end", "cos", "sin"))
    at = np.array([start, end, np.clip(np.arctan2(sin, cos) % math.tau, start, end)])
    values = cos * np.cos(at) + sin * np.sin(at)
    thetas = at[values.argmax(axis=0), np.arange(len(start))]
    return sorted(zip(values.max(axis=0), thetas, range(len(start)), strict=True), reverse=True)


def kind_of(region: Any, family: str, tip: Points, outward: Points, radius: float) -> str:
    """An outline has a lowest point at the tip of a lobe, and also at the bottom of a notch."""
    if family in ("component", "hole"):
        return "separate part" if family == "component" else "hole or enclosed space"
    if region is None:
        return "branch or bend"
    return "notch" if shapely.intersects_xy(region, *(tip + 1e-9 * radius * outward)) else "lobe"


def difference_at(
    pair: tuple[Vines, Vines], regions: list[Any], row: dict[str, Any], theta: float
) -> Difference:
    up, names = np.array([math.cos(theta), math.sin(theta)]), [side.name for side in pair]
    ends = [
        [
            side.shape.vertices[v]
            for key in ("birth", "death")
            if (v := row[f"{letter}_{key}"]) != NONE
        ]
        for letter, side in zip("ab", pair, strict=True)
    ]
    # A relative point is an ordinary one of the opposite direction.
    if row["family"] == "relative":
        up, ends = -up, [end[::-1] for end in ends]
    if not all(ends):
        side = int(not ends[0])
        tip, base = ends[side]
        kind = kind_of(regions[side], row["family"], tip, -up, pair[side].radius)
        extent = "across" if row["family"] in ("component", "hole") else "deep"
        size = f"{(base - tip) @ up:.2g} {extent}"
        sentence = f"This {kind} of {names[side]}, {size}, has no counterpart in {names[1 - side]}."
        return Difference(sentence, side, tip, None, base)

    gaps = [float((p - q) @ up) for p, q in zip(*ends, strict=True)]
    end = int(np.argmax(np.abs(gaps)))
    side, toward = int((gaps[end] > 0) != end), up if end else -up
    size, place = f"{abs(gaps[end]):.2g}", ends[side][end]
    if row["family"] in ("essential", "component", "hole"):
        what = names[side] if row["family"] != "hole" else f"A space enclosed by {names[side]}"
        sentence = f"{what} reaches {size} further this way."
    else:
        kind = kind_of(regions[side], "ordinary", place, toward, pair[side].radius)
        sentence = (
            f"This {kind} of {names[side]} reaches {size} further this way than its counterpart."
        )
    return Difference(sentence, side, place, toward)


def differences(a: Vines, b: Vines, curve: Curve) -> list[Difference]:
    """Return the largest differences that lie in different places."""
    radius, found = max(a.radius, b.radius), list[Difference]()
    if not 1e-12 * radius < curve.maximum < math.inf:
        return found
    regions = [enclosed_region(side.shape) for side in (a, b)]
    for value, theta, piece in peaks(curve):
        if len(found) == MOST or value < LEAST_SHARE * curve.maximum:
            break
        row = {key: column[piece] for key, column in curve._columns.items()}
        new = difference_at((a, b), regions, row, theta)
        # A notch is also the side of a lobe, and is named once.
        taken = [end for old in found for end in old.ends]
        if all(math.dist(p, q) > LEAST_APART * radius for p in new.ends for q in taken):
            found.append(new)
    return found


def contributions(
    a: Vines, b: Vines, views: list[tuple[float, View]], order: int
) -> list[Difference]:
    """Return the features with the largest shares of a Wasserstein distance in these views.

    The costliest link not yet named is a feature, with every link that starts near it.
    """
    radius, links = max(a.radius, b.radius), []
    for theta, view in views:
        for link in view.links:
            row: dict[str, Any] = dict.fromkeys(VERTEX_COLUMNS, NONE)
            for letter, side, pieces, at in zip("ab", (a, b), view.pieces, link[1:], strict=True):
                if at != NONE:
                    row |= {
                        f"{letter}_{end}": pieces[at][f"{end}_vertex"] for end in ("birth", "death")
                    }
                    row["family"], place = (
                        FAMILY_NAMES[pieces[at]["family"]],
                        side.shape.vertices[row[f"{letter}_birth"]],
                    )
            links.append((link.cost / (radius or 1), theta, row, place))
    links.sort(key=lambda link: -link[0])
    if not links or links[0][0] < 1e-12:
        return []
    regions, found = [enclosed_region(side.shape) for side in (a, b)], list[Any]()
    costs, places = (
        np.array([link[0] for link in links]) ** order,
        np.array([link[3] for link in links]),
    )
    left = np.ones(len(links), bool)
    while left.any() and len(found) < 4 * MOST:
        _, theta, row, place = links[left.argmax()]
        new = difference_at((a, b), regions, row, theta)
        near = np.any(
            [np.hypot(*(places - p).T) <= LEAST_APART * radius for p in (place, *new.ends)], axis=0
        )
        found.append((costs[near & left].sum() / costs.sum(), new))
        left &= ~near
    found.sort(key=lambda item: -item[0])
    return [
        new._replace(sentence=f"{new.sentence} This place makes about {share:.0%} of the total.")
        for share, new in found[:MOST]
        if share >= 0.005
    ]
