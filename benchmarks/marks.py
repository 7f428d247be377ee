"""Marks on the mean outline, for 20 + 20 simulated leaves at random angles, some mirrored."""

import numpy as np

import hourglass as hg
from benchmarks.common import header, row
from hourglass.analysis.averages.outlines import outlines_of
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.terms import groups_term

REPEATS = 200
CORNERS = 72


def leaf(rng, notch=0.0, angle=None, mirrored=False, corners=CORNERS):
    """An egg with a bump and a little noise. Any notch is a quarter of the way round."""
    t = np.arange(corners) * 2 * np.pi / corners
    radii = 1 + 0.15 * np.cos(t) + 0.1 * np.cos(3 * t) + 0.25 * np.exp(-(((t - 4.2) / 0.3) ** 2))
    radii += sum(0.02 * rng.normal() * np.cos(k * t + rng.uniform(0, 7)) for k in range(2, 7))
    radii -= notch / 0.6 * np.exp(-(((t - np.pi / 2) / 0.15) ** 2))
    points = radii * (np.cos(t) + (-0.6j if mirrored else 0.6j) * np.sin(t))
    points *= np.exp(1j * (rng.uniform(0, 2 * np.pi) if angle is None else angle))
    return hg.Shape.from_outline(np.column_stack([points.real, points.imag]))


def marked(rng, notch):
    """Return each marked place's distance from where the notch is or would be, and its gap."""
    groups = np.arange(40) // 20
    leaves = [leaf(rng, notch * group, mirrored=rng.random() < 0.5) for group in groups]
    posed = hg.common_pose(hg.normalize(leaves, by="mass"), reflections=True)
    term = groups_term("g", groups)
    fit = Fit(Design([term], None, 999, int(rng.integers(2**32))), term)
    places = [p for p in outlines_of("g", posed, ["a", "b"], fit).places if p.is_marked]
    where = np.median([shape.vertices[CORNERS // 4] for shape in posed], axis=0)
    from_notch = np.array([np.hypot(p.x - where[0], p.y - where[1]) for p in places])
    return from_notch, np.array([p.gap for p in places])


def main():
    rng = np.random.default_rng(0)
    header("Notch", "Repeats", "With any mark", "With the widest gap at the notch")
    for notch, repeats in ((0, REPEATS), (0.12, REPEATS // 10)):
        found = [marked(rng, notch) for _ in range(repeats)]
        any_mark = np.mean([len(gaps) > 0 for _, gaps in found])
        at_notch = np.mean([len(gaps) > 0 and apart[gaps.argmax()] < 0.15 for apart, gaps in found])
        row(notch, repeats, f"{any_mark:.1%}", f"{at_notch:.1%}")
