"""The figures stage: the map, the dendrogram and each group's shapes, at the width of a column."""

from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import stored_distances
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.report.figures.dendrogram import dendrogram_figure
from hourglass.report.figures.legends import Legend
from hourglass.report.figures.map import MAP_PIXELS, map_figure, outlined
from hourglass.report.figures.means import means_figure
from hourglass.report.figures.specimen import specimen
from hourglass.report.figures.typical_and_odd import extremes_figure, with_telling_names
from hourglass.report.html.tiles import viewpoint_of
from hourglass.report.overview import typical_and_odd
from hourglass.store.documents import read_document
from hourglass.store.files import atomic
from hourglass.store.shape_table import stored_shapes

MOST_PANELS = 3
# The width of a typical or odd 3D shape's portrait, at about 600 pixels to the inch.
FEATURED_PIXELS = 420
# matplotlib's annotations want each key as a literal.
STYLE: Any = {
    "font.size": 7,
    "savefig.dpi": 600,  # of the points of a crowded map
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
NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def legends_of(found: Analysis) -> list[Legend]:
    """Return one for each of the first factors, or an empty one if there is none."""
    groupings = list(found.groupings.items())[:MOST_PANELS]
    legends: list[Legend] = []
    for name, levels in groupings:
        taken = sum(len(legend.styles) for legend in legends)
        legends.append(Legend(name, {i: levels[i] for i in found.rows}, taken))
    return legends or [Legend("", dict.fromkeys(found.rows))]


def save(figure: Figure, path: Path) -> None:
    kind = path.suffix.removeprefix(".")
    with atomic(path) as partial:
        figure.savefig(partial, format=kind, metadata=NO_DATE[kind])


def run(
    job: Job,
    listing: Path,
    manifest: Path,
    shapes: Path,
    analysis: Path,
    numbers: list[Path],
    folder: Path,
) -> None:
    plan = Plan.read(listing, job.settings)
    found = read_document(analysis, Analysis)
    folder.mkdir(parents=True, exist_ok=True)
    if found.map is None:
        return
    legends = legends_of(found)
    leaves = found.columns if found.exemplars else found.sample
    distances = stored_distances(plan, read_document(manifest, Manifest), numbers[0])
    matrix = distances.between(leaves, leaves)
    extremes = typical_and_odd(found)
    featured = {i for group in extremes for i in group.shapes}
    wanted = sorted(featured.union(found.rows[place] for place in outlined(found.map)))
    viewpoint = viewpoint_of(plan, shapes)
    drawn = {
        i: specimen(shape, viewpoint, FEATURED_PIXELS if i in featured else MAP_PIXELS)
        for i, shape in zip(wanted, stored_shapes(shapes, wanted), strict=True)
    }
    if viewpoint:
        drawn = with_telling_names(drawn)
    # A user's own matplotlibrc plays no part, so that a run gives the same figures anywhere.
    with matplotlib.style.context(["default", STYLE]):
        figures = {
            "map": map_figure(found.map, legends, drawn),
            "dendrogram": dendrogram_figure(matrix, leaves, found, legends[0]),
            "typical_and_odd": extremes_figure(found, extremes, drawn, legends[0]),
        }
        if found.outlines:
            figures["mean_shapes"] = means_figure(found.outlines, legends[0])
        for name, figure in figures.items():
            save(figure, folder / f"{name}.{job.settings.figures}")
