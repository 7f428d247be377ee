"""Join digitised curves at the end points that they share."""

from __future__ import annotations

from collections import Counter

import numpy as np
import shapely

from hourglass.shapes.complex import Complex
from hourglass.shapes.drawing import Drawing, Points


def snapped(curves: list[Points]) -> tuple[list[Points], float]:
    """Bring together the ends of different curves that were clicked a little apart.

    Also return the furthest that an end moved.
    """
    steps = np.concatenate([[], *(np.hypot(*np.diff(curve, axis=0).T) for curve in curves)])
    if len(curves) < 2 or not len(steps):
        return curves, 0.0
    reach = min(np.median(steps) / 4, np.hypot(*np.ptp(np.concatenate(curves), axis=0)) / 50)
    curves = [curve.copy() for curve in curves]
    ends = np.concatenate([curve[[0, -1]] for curve in curves])
    tree = shapely.STRtree(shapely.points(ends))
    stays = np.ones(len(ends), bool)
    furthest = 0.0
    for at, end in enumerate(ends):
        near = tree.query(shapely.box(*(end - reach), *(end + reach)))
        near = near[(near // 2 < at // 2) & stays[near]]
        gaps = np.hypot(*(ends[near] - end).T)
        if len(near) and gaps.min() <= reach:
            curves[at // 2][-(at % 2)] = ends[near[gaps.argmin()]]
            stays[at] = False
            furthest = max(furthest, gaps.min())
    return curves, furthest


def stitched(curves: list[Points], closed: bool | str) -> Drawing:
    """Return chains of curves as rings or paths, or as one graph if they branch."""
    if len(curves) > 1:
        ends = {tuple(point) for curve in curves for point in curve[[0, -1]].tolist()}
        # An end point has one edge, and a point along a curve has two.
        degrees: Counter[tuple[float, ...]] = Counter()
        for curve in map(without_repeats, curves):
            degrees.update(map(tuple, curve[1:].tolist() + curve[:-1].tolist()))
        if any(degrees[end] > 2 for end in ends):
            return Drawing(graph=network(curves))
        lines = [shapely.LineString(curve) for curve in curves if np.ptp(curve, axis=0).any()]
        chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
        lone = [curve[:1] for curve in curves if not np.ptp(curve, axis=0).any()]
        curves = [shapely.get_coordinates(chain) for chain in chains]
        curves += [point for point in lone if not degrees[tuple(point[0].tolist())]]
    drawing = Drawing()
    for curve in curves:
        meets = len(curve) > 3 and (curve[0] == curve[-1]).all()
        if meets or (nearly_meets(curve) if closed == "auto" else closed):
            drawing.areas.append([curve])
        else:
            drawing.paths.append(curve)
    return drawing


def nearly_meets(curve: Points) -> bool:
    """Tell whether the curve went all the way round: tpsDig has no way to close one."""
    steps = np.hypot(*np.diff(curve, axis=0).T)
    gap = np.hypot(*(curve[0] - curve[-1]))
    return len(curve) > 3 and bool(gap <= min(1.5 * np.median(steps), steps.sum() / 10))


def without_repeats(curve: Points) -> Points:
    return curve[np.append(True, np.diff(curve, axis=0).any(axis=1))]


def network(curves: list[Points]) -> Complex:
    vertices, index = np.unique(np.concatenate(curves), axis=0, return_inverse=True)
    chains = np.split(index.ravel(), np.cumsum([len(curve) for curve in curves])[:-1])
    edges = np.concatenate([np.column_stack([chain[:-1], chain[1:]]) for chain in chains])
    return Complex(vertices, np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0))
