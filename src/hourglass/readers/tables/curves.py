"""Join digitised curves at their end points, alike in all specimens of one protocol."""

from collections import Counter
from statistics import median_high
from typing import NamedTuple

import numpy as np
import shapely

from hourglass.shapes.building.drawing import Drawing, steps_of
from hourglass.shapes.complex import Complex, Points

Curves = list[Points]


class Move(NamedTuple):
    """One end goes to another. Curve k has the ends 2k and 2k + 1."""

    gap: float
    end: int
    target: int


def joined(
    specimens: list[Curves], join: bool | str, closed: bool | str
) -> tuple[list[Drawing], list[float]]:
    """Return the drawings of one protocol, and the widest gap that was closed in each."""
    if join == "auto":
        specimens, gaps = snapped_alike(specimens)
    elif join:
        specimens, gaps = map(list, zip(*map(chained, specimens), strict=True))
    else:
        gaps = [0.0] * len(specimens)
    drawings = [stitched(curves, closed) for curves in specimens]
    if closed == "auto" and len(set(map(structure, drawings))) > 1:
        paths = [path for drawing in drawings for path in drawing.paths]
        # Some went all the way round. The others follow if they came close, or if they must.
        almost = all(nearly_meets(path, np.inf) for path in paths)
        if almost or join is True:
            closed = almost or 2 * len(paths) <= len(drawings)
            alike = [stitched(curves, closed) for curves in specimens]
            if len(set(map(structure, alike))) == 1:
                gaps = [
                    max([gap, *(opening(p) * closed for p in d.paths)])
                    for gap, d in zip(gaps, drawings, strict=True)
                ]
                drawings = alike
    return drawings, gaps


def structure(drawing: Drawing) -> tuple[int, int, bool]:
    return len(drawing.areas), len(drawing.paths), drawing.graph is not None


def snapped_alike(specimens: list[Curves]) -> tuple[list[Curves], list[float]]:
    """Bring together as many ends in each specimen, where some were clicked a little apart.

    Ends count as meeting if they are close in one specimen, and not far apart in most.
    """
    close = [moves(curves, strict=True) for curves in specimens]
    if len(set(map(len, close))) > 1:
        near = [sorted(moves(curves, strict=False)) for curves in specimens]
        count = min(max(map(len, close)), median_high(map(len, near)))
        close = [a if len(a) == count else b[:count] for a, b in zip(close, near, strict=True)]
    snapped = [[curve.copy() for curve in curves] for curves in specimens]
    for curves, found in zip(snapped, close, strict=True):
        for _, end, target in found:
            curves[end // 2][-(end % 2)] = curves[target // 2][-(target % 2)]
    return snapped, [max((move.gap for move in found), default=0.0) for found in close]


def moves(curves: Curves, strict: bool) -> list[Move]:
    """Pair each end with the nearest within reach, of an earlier curve, that stays in place."""
    steps = np.concatenate([[], *(steps_of(curve) for curve in curves)])
    if len(curves) < 2 or not len(steps):
        return []
    diagonal = np.hypot(*np.ptp(np.concatenate(curves), axis=0))
    reach = min(np.median(steps) / 4, diagonal / 50) if strict else diagonal / 10
    ends = np.concatenate([curve[[0, -1]] for curve in curves])
    tree = shapely.STRtree(shapely.points(ends))
    stays = np.ones(len(ends), bool)
    found = []
    for at, end in enumerate(ends):
        near = tree.query(shapely.box(*(end - reach), *(end + reach)))
        near = near[(near // 2 < at // 2) & stays[near]]
        gaps = np.hypot(*(ends[near] - end).T)
        if len(near) and gaps.min() <= reach:
            found.append(Move(gaps.min(), at, near[gaps.argmin()]))
            stays[at] = False
    return found


def chained(curves: Curves) -> tuple[Curves, float]:
    """Return one curve, with an edge across each gap, and the widest gap.

    The curve whose end is nearest to either end of the chain comes next.
    """
    ends = np.concatenate([curve[[0, -1]] for curve in curves]) @ [1, 1j]
    chain, widest = curves[:1], 0.0
    tips, ends[:2] = ends[:2].copy(), np.inf
    for _ in curves[1:]:
        gaps = np.abs(ends - tips[:, None])
        side, end = divmod(int(gaps.argmin()), len(ends))
        chain.insert(side * len(chain), curves[end // 2][:: 1 if side != end % 2 else -1])
        tips[side], ends[[end, end ^ 1]] = ends[end ^ 1], np.inf
        widest = max(widest, gaps.min())
    return [without_repeats(np.concatenate(chain))], widest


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


def nearly_meets(curve: Points, most_steps: float = 1.5) -> bool:
    """Tell whether the curve went all the way round: tpsDig has no way to close one."""
    if len(curve) <= 3:
        return False
    steps = steps_of(curve)
    return bool(opening(curve) <= min(steps.sum() / 10, most_steps * float(np.median(steps))))


def opening(curve: Points) -> float:
    return float(np.hypot(*(curve[0] - curve[-1])))


def without_repeats(curve: Points) -> Points:
    return curve[np.append(True, np.diff(curve, axis=0).any(axis=1))]


def network(curves: list[Points]) -> Complex:
    vertices, index = np.unique(np.concatenate(curves), axis=0, return_inverse=True)
    chains = np.split(index.ravel(), np.cumsum([len(curve) for curve in curves])[:-1])
    edges = np.concatenate([np.column_stack([chain[:-1], chain[1:]]) for chain in chains])
    return Complex(vertices, np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0))
