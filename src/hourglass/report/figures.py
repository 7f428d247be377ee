"""The figures stage: the map, the dendrogram and each group's shapes, at the width of a column."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hourglass.analysis.results import Analysis, Map
from hourglass.escaping import printable
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import stored_distances
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.overview import MOST_GROUPS, typical_and_odd
from hourglass.shapes.complex import Complex, sides
from hourglass.stats.clusters import tree_of
from hourglass.store.documents import read_document
from hourglass.store.files import atomic
from hourglass.store.shape_table import stored_shapes

WIDTH = 3.4  # inches, or 86 mm
STYLE: Any = {
    "font.size": 7,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    # Text stays text, in the file and in meaning, and a figure has the same bytes each time.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "text.parse_math": False,
    "svg.hashsalt": "hourglass",
}
# Groups differ by marker too, so that colour is never the only sign.
MARKERS = "o^sDvPX"
MOST_NAMED_LEAVES = 60
MOST_PANELS = 3


def short(text: object, most: int) -> str:
    """Cut from the middle, since names often differ at their ends."""
    text = printable(str(text))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most - 1) // 2 + 1 :]}"


def distinct(levels: list[Any], most: int) -> dict[Any, str]:
    """Shorten names, and number any that would then read the same."""
    titles = [short(level, most) for level in levels]
    return {
        level: f"{title} #{k + 1}" if titles.count(title) > 1 else title
        for k, (level, title) in enumerate(zip(levels, titles, strict=True))
    }


class Legend:
    """A colour and a marker for each group of one factor. Past the largest few, they share one."""

    def __init__(self, name: str, values: dict[int, str | None]) -> None:
        """`values` has the group of each shape that is drawn, by its number."""
        self.name = name
        self.values = values
        sizes = Counter(level for level in values.values() if level is not None)
        largest = dict(sizes.most_common(MOST_GROUPS))
        levels = [level for level in sizes if level in largest]
        colours = label_colours(len(levels))
        self.styles = {v: (colours[k], MARKERS[k % len(MARKERS)]) for k, v in enumerate(levels)}
        titles = distinct(levels, 48)
        self.entries = [(f"{titles[v]} ({sizes[v]})", *style) for v, style in self.styles.items()]
        if levels and (rest := len(values) - sum(sizes[level] for level in levels)):
            title = "other" if len(levels) < len(sizes) else "no value"
            self.entries.append((f"{title} ({rest})", *self.style(None)))
        longest = max((len(entry[0]) for entry in self.entries), default=1)
        self.columns = max(min(int(WIDTH / (0.3 + 0.062 * longest)), len(self.entries)), 1)
        self.height = 0.14 * (1 + math.ceil(len(self.entries) / self.columns)) * bool(levels)

    def style(self, level: Any) -> tuple[str, str]:
        return self.styles.get(level, (UNLABELLED, "."))

    def draw(self, figure: Any) -> None:
        if self.entries:
            figure.legend(
                [Line2D([], [], ls="", c=c, marker=m, ms=4, mew=0) for _, c, m in self.entries],
                [f" {entry[0]}" for entry in self.entries],  # A leading _ would hide an entry.
                title=short(self.name, 50),
                loc="outside upper center",
                ncols=self.columns,
                handletextpad=0,
                columnspacing=0.8,
            )


def map_figure(plane: Map, legends: list[Legend]) -> Figure:
    """A panel for each factor. Both axes have one scale, so distances on the page compare."""
    points = np.array(plane.plane())
    spans = np.ptp(points, axis=0)
    tall = 0.5 + 2.9 * min(max(spans[1] / (spans[0] or 1), 0.5), 1)
    heights = [tall + legend.height for legend in legends]
    figure = Figure((WIDTH, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(legends), squeeze=False, height_ratios=heights)
    size = np.clip(150 / math.sqrt(len(points)), 3, 22)
    for panel, legend in zip(panels.flat, legends, strict=True):
        ax, styles = panel.subplots(), [legend.style(level) for level in legend.values.values()]
        # In turns, so that no group is buried under the next.
        for turn in np.array_split(np.random.default_rng(0).permutation(len(points)), 4):
            for colour, marker in dict.fromkeys(styles[i] for i in turn):
                own = points[[i for i in turn if styles[i] == (colour, marker)]]
                ax.scatter(*own.T, s=size, c=colour, marker=marker, linewidths=0, alpha=0.85)
        x, y = (
            f"Principal coordinate {k} ({share:.1%})"
            for k, share in zip((1, 2), [*plane.explained, 0, 0], strict=False)
        )
        ax.set(xlabel=x, ylabel=y)
        ax.set_aspect("equal", "datalim")
        legend.draw(panel)
    return figure


def dendrogram_figure(matrix: Any, sample: list[int], names: list[str], legend: Legend) -> Figure:
    order, brackets = tree_of(matrix)
    leaves, is_named = [sample[i] for i in order], len(sample) <= MOST_NAMED_LEAVES
    height = 0.6 + (0.105 * max(len(leaves), 6) if is_named else 4) + legend.height
    figure = Figure((WIDTH, height), layout="constrained")
    ax, strip = figure.subplots(1, 2, sharey=True, width_ratios=[20, 1], gridspec_kw={"wspace": 0})
    ax.add_collection(
        LineCollection(list(brackets[..., ::-1]), colors="0.15", lw=0.6 if is_named else 0.3)
    )
    ax.set(xlim=(1.03 * brackets[..., 1].max() or 1, 0), ylim=(len(leaves) - 0.5, -0.5), yticks=[])
    ax.set_xlabel("Distance (average linkage)")
    ax.spines["left"].set_visible(False)
    strip.set(xlim=(0, 1))
    strip.set_axis_off()
    styles = [legend.style(legend.values[i]) for i in leaves]
    if is_named:
        for place, (i, (colour, marker)) in enumerate(zip(leaves, styles, strict=True)):
            strip.plot(0.5, place, c=colour, marker=marker, ms=4, mew=0)
            strip.text(1.3, place, short(names[i], 24), va="center", size=6)
    elif legend.entries:
        cells = [
            [(0, k - 0.5), (1, k - 0.5), (1, k + 0.5), (0, k + 0.5)] for k in range(len(leaves))
        ]
        strip.add_collection(PolyCollection(cells, facecolors=[c for c, _ in styles], linewidths=0))
    legend.draw(figure)
    return figure


def draw_shape(ax: Axes, shape: Complex, centre: Any, scale: float, colour: str) -> None:
    low, high = shape.vertices.min(axis=0), shape.vertices.max(axis=0)
    points, edges = (shape.vertices - (low + high) / 2) * scale + centre, shape.edges
    if len(shape.triangles):
        every, uses = np.unique(
            np.concatenate([np.sort(edges), sides(shape.triangles)]), axis=0, return_counts=True
        )
        edges = every[uses < 3]
    # One line with gaps, not a line for each edge, keeps the file small and easy to edit.
    joined = np.flatnonzero(edges[1:, 0] != edges[:-1, 1]) + 1
    for_line = [
        np.vstack([points[run[0, 0]], points[run[:, 1]], [np.nan] * 2])
        for run in np.split(edges, joined)
        if len(run)
    ]
    ax.plot(*np.concatenate([np.empty((0, 2)), *for_line]).T, c=colour, lw=0.7)
    ax.plot(*np.delete(points, shape.edges, axis=0).T, ".", c=colour, ms=2)


def shapes_figure(analysis: Analysis, table: Path, legend: Legend) -> Figure:
    """A row for each group: its most typical shape, then its oddest. All have one scale."""
    rows = typical_and_odd(analysis)
    scores = analysis.scores
    shapes = {i: next(stored_shapes(table, range(i, i + 1))) for _, _, row in rows for i in row}
    scale = 0.8 / (max(np.ptp(shape.vertices, axis=0).max() for shape in shapes.values()) or 1)
    # Many groups go two to a row, each with its oddest only, so that the figure fits a page.
    top, step, across = 0.22, 1.35, 1 if len(rows) <= 6 else 2
    height, width = step * math.ceil(len(rows) / across), 4 // across
    titles = distinct([level for level, _, _ in rows], 11 * width - 2)
    bottom = 0.2 * (len(rows) < len(analysis.groups))
    figure = Figure((WIDTH, WIDTH / 4 * (top + height + bottom)))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, 4), ylim=(-height - bottom, top))
    ax.set_axis_off()
    for x in range(0, 4, width):
        ax.text(x + 0.5, 0.07, "Most typical", ha="center")
        ax.text(x + (1 + width) / 2, 0.07, "Oddest (score)", ha="center")
    for number, (level, size, row) in enumerate(rows):
        x, y = number % across * width, -step * (number // across)
        title = titles[level] if level is not None else "No value" if legend.entries else "All"
        ax.plot([x + 0.03, x + width - 0.03], [y, y], c="0.8", lw=0.5)
        ax.text(x + 0.03, y - 0.05, f"{title} ({size})", va="top", weight="bold")
        for place, i in enumerate(row[:width]):
            draw_shape(ax, shapes[i], (x + place + 0.5, y - 0.62), scale, legend.style(level)[0])
            score = f"({scores[i]:.2f})" if place and i in scores else ""
            caption = f"{short(shapes[i].name, 17)}\n{score}".rstrip()
            ax.text(x + place + 0.5, y - 1.05, caption, ha="center", va="top", size=6)
    if bottom:
        ax.text(0.03, -height - 0.12, f"The largest {len(rows)} of {len(analysis.groups)} groups")
    return figure


def run(
    job: Job, manifest: Path, shapes: Path, analysis: Path, numbers: list[Path], folder: Path
) -> None:
    plan = Plan.read(manifest, job.settings)
    found = read_document(analysis, Analysis)
    kind = job.settings.figures
    folder.mkdir(parents=True, exist_ok=True)
    if found.map is None:
        return
    legends = [
        Legend(name, {i: levels[i] for i in found.rows}) for name, levels in found.groupings.items()
    ][:MOST_PANELS] or [Legend("", dict.fromkeys(found.rows))]
    sample = found.sample
    # A user's own matplotlibrc plays no part, so that a run gives the same figures anywhere.
    with matplotlib.style.context(["default", STYLE]):
        matrix = stored_distances(plan, numbers[0]).among(sample)
        figures = {
            "map": map_figure(found.map, legends),
            "dendrogram": dendrogram_figure(matrix, sample, plan.names, legends[0]),
            "typical_and_odd": shapes_figure(found, shapes, legends[0]),
        }
        for name, figure in figures.items():
            with atomic(folder / f"{name}.{kind}") as partial:
                figure.savefig(
                    partial,
                    format=kind,
                    metadata={"Date" if kind == "svg" else "CreationDate": None},
                )
