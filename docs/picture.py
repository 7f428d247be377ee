"""Redraw the README's picture from the default data: run `make run`, then this file."""

from pathlib import Path

from matplotlib.figure import Figure

import hourglass as hg

root = Path(__file__).parents[1]
shapes = {shape.name: hg.normalize(shape) for shape in hg.read_shapes(root / "data" / "glyphs")}
a, b = shapes["G-stix"], shapes["S-dejavu-serif"]
curve = hg.bottleneck_curve(a, b)
figure = Figure(figsize=(11, 3.2), layout="constrained")
left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1, 1.9])
hg.plot.pair(a, b, ax=left).set(title="Where they differ most", xticks=[], yticks=[])
hg.plot.matching(a, b, ax=middle).set_title("Their diagrams there")
middle.get_legend().remove()
hg.plot.curve(curve, ax=right).set_title(f"All directions: integral {curve.integral:.3f}")
figure.savefig(root / "docs" / "picture.png", dpi=90)
