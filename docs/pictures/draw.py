"""Redraw the manual's pictures. They need the default data and the walk-through's."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import hourglass as hg

HERE = Path(__file__).parent


def two_letters():
    shapes = {shape.name: hg.normalize(shape) for shape in hg.read_shapes("data/glyphs")}
    a, b = shapes["G-stix"], shapes["S-dejavu-serif"]
    curve = hg.bottleneck_curve(a, b)
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1, 1.9])
    hg.plot.pair(a, b, ax=left).set(title="Where they differ most", xticks=[], yticks=[])
    hg.plot.matching(a, b, ax=middle).set_title("Their diagrams there")
    middle.get_legend().remove()
    hg.plot.curve(curve, ax=right).set_title(f"All directions: integral {curve.integral:.3f}")
    return figure


def study():
    sheet = pd.read_csv("study/sheet.csv").dropna().query("file != 'p2-1.png'")
    leaves = [hg.read_shapes(f"study/masks/{file}")[0] for file in sheet.file]
    posed = hg.common_pose(hg.normalize(leaves, by="mass"), reflections=True)
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    hg.plot.mean_shapes(posed, sheet.light, left, units=sheet.plant).set_title("Mean outlines")
    hg.plot.shape_map(hg.distance_matrix(posed), posed, sheet.light, right).set_title("Map")
    return figure


def what_is_measured():
    t = np.linspace(0, 2 * np.pi, 300, endpoint=False) + 0.25
    radii = [1 + depth * (1 - 0.6 * np.sin(t)) * np.cos(5 * t - 1) for depth in (0.1, 0.3)]
    leaves = hg.normalize([np.column_stack([r * np.cos(t), r * np.sin(t)]) for r in radii])
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    *panels, right = figure.subplots(1, 3, width_ratios=[1, 1, 1.7])
    for ax, leaf, colour in zip(panels, leaves, ("#0072b2", "#e69f00"), strict=True):
        x, y = leaf.vertices.T
        ax.fill(x, y, facecolor=f"{colour}22", edgecolor=colour, lw=2)
        for appears, joins in hg.pht(leaf).diagram(np.pi / 2):
            ax.plot(x[np.abs(y - appears).argmin()], appears, "ko")
            if np.isfinite(joins):
                ax.plot(x[np.abs(y - joins).argmin()], joins, "kX")
        ax.axhline(-1.2, color="0.3", lw=2)
        ax.annotate("", (1.2, -0.8), (1.2, -1.2), arrowprops={"arrowstyle": "-|>", "color": "0.3"})
        ax.set(aspect="equal", xlim=(-1.35, 1.35), ylim=(-1.3, 1.2))
        ax.set_axis_off()
    hg.plot.curve(hg.bottleneck_curve(*leaves), ax=right)
    right.set_xticks(np.arange(5) * np.pi / 2, ["left", "below", "right", "above", "left"])
    right.set(xlabel="The side that the edge comes from", ylabel="Difference")
    right.set_title("The grey area is the integral, and the dot the maximum")
    return figure


for name, draw in (("picture", two_letters), ("study", study), ("measured", what_is_measured)):
    draw().savefig(HERE / f"{name}.png", dpi=90)
