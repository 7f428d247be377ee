"""Draw the map, the dendrogram and each group's shapes, at the width of a column."""

from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.report.figures.dendrogram import dendrogram_figure
from hourglass.report.figures.legends import Legend
from hourglass.report.figures.map import MAP_PIXELS, map_figure, outlined
from hourglass.report.figures.means import means_figure
from hourglass.report.figures.typical_and_odd import extremes_figure
from hourglass.report.overview import typical_and_odd
from hourglass.report.pictures import pictures_for
from hourglass.shapes.pictures.viewpoint import witnesses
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


def legends_of(analysed: Analysis) -> list[Legend]:
    """Return one for each of the first factors, or an empty one if there is none."""
    groupings = list(analysed.scope.groupings.items())[:MOST_PANELS]
    legends: list[Legend] = []
    for name, levels in groupings:
        taken = sum(len(legend.styles) for legend in legends)
        legends.append(Legend(name, {i: levels[i] for i in analysed.scope.rows}, taken))
    return legends or [Legend("", dict.fromkeys(analysed.scope.rows))]


def save(figure: Figure, path: Path) -> None:
    kind = path.suffix.removeprefix(".")
    with atomic(path) as partial:
        figure.savefig(partial, format=kind, metadata=NO_DATE[kind])


def run(job: Job, shapes: Path, analysis: Path, distances: list[Path], folder: Path) -> None:
    plan = job.plan
    analysed = read_document(analysis, Analysis)
    folder.mkdir(parents=True, exist_ok=True)
    if analysed.embedding.map is None:
        return
    legends = legends_of(analysed)
    leaves = analysed.scope.columns if analysed.embedding.exemplars else analysed.embedding.sample
    resolution = job.manifest.resolution(job.settings)
    matrix = plan.kind.matrix(distances, resolution).between(leaves, leaves)
    extremes = typical_and_odd(analysed)
    featured = {i for group in extremes for i in group.shapes}
    wanted = sorted(
        featured.union(analysed.scope.rows[place] for place in outlined(analysed.embedding.map))
    )
    some = stored_shapes(shapes, witnesses(len(plan.names)))
    pictures = pictures_for(plan.listing.dimensions, some)
    drawn = {
        i: pictures.specimen(shape, FEATURED_PIXELS if i in featured else MAP_PIXELS)
        for i, shape in zip(wanted, stored_shapes(shapes, wanted), strict=True)
    }
    drawn = pictures.captioned(drawn)
    # A user's own matplotlibrc plays no part, so that a run gives the same figures anywhere.
    with matplotlib.style.context(["default", STYLE]):
        figures = {
            "map": map_figure(
                analysed.embedding.map, analysed.morphology.axis_links, legends, drawn
            ),
            "dendrogram": dendrogram_figure(matrix, leaves, analysed, legends[0]),
            "typical_and_odd": extremes_figure(analysed, extremes, drawn, legends[0]),
        }
        if analysed.morphology.outlines:
            figures["mean_shapes"] = means_figure(analysed.morphology.outlines, legends[0])
        for name, figure in figures.items():
            save(figure, folder / f"{name}.{job.settings.figures}")
