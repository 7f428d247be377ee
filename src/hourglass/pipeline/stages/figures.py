"""Draw the figures for a paper, at the width of a column."""

import re
import warnings
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hourglass.analysis.columns import Columns
from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.report.figures.averages import axes_figure, modes_figure, trends_figure
from hourglass.report.figures.dendrogram import dendrogram_figure
from hourglass.report.figures.legends import Colouring, Legend, Scale
from hourglass.report.figures.map import MAP_PIXELS, map_figure, outlined
from hourglass.report.figures.means import means_figure
from hourglass.report.figures.specimen import FEATURED_PIXELS
from hourglass.report.figures.typical_and_odd import extremes_figure
from hourglass.report.overview import typical_and_odd
from hourglass.report.palette import Palette
from hourglass.report.pictures import pictures_for
from hourglass.shapes.pictures.viewpoint import witnesses
from hourglass.store.documents import read_document
from hourglass.store.files import atomic
from hourglass.store.shape_table import stored_shapes

MOST_PANELS = 3
# matplotlib's annotations want each key as a literal.
STYLE: Any = {
    "font.size": 7,
    "savefig.dpi": 600,  # of the points of a crowded map
    "image.composite_image": False,  # so that each picture can be moved in an editor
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
# A portrait keeps its own pixels. matplotlib then tells viewers not to smooth it, and they would
# drop whole rows of pixels from a small picture.
UNSMOOTHED = re.compile(rb'(<image [^>]*?) style="image-rendering:[^"]*"')


def legends_of(analysed: Analysis, palette: Palette) -> dict[str, Legend]:
    rows = analysed.scope.rows
    return {
        name: Legend(name, {i: levels[i] for i in rows}, palette.groups[name])
        for name, levels in analysed.scope.groupings.items()
    }


def scales_of(analysed: Analysis, columns: Columns) -> dict[str, Scale]:
    """A shape that a test left out still has its colour."""
    numbers = {trend.factor: columns.numbers(trend.factor) for trend in analysed.morphology.trends}
    rows = analysed.scope.rows
    return {name: Scale(name, {i: own[i] for i in rows}) for name, own in numbers.items()}


def save(figure: Figure, path: Path) -> None:
    kind = path.suffix.removeprefix(".")
    with atomic(path) as partial, warnings.catch_warnings():
        if kind == "svg":  # Its viewer has fonts of its own.
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure.savefig(partial, format=kind, metadata=NO_DATE[kind])
        if kind == "svg":
            partial.write_bytes(UNSMOOTHED.sub(rb"\1", partial.read_bytes()))


def run(job: Job, shapes: Path, analysis: Path, distances: list[Path], folder: Path) -> None:
    plan = job.plan
    analysed = read_document(analysis, Analysis)
    folder.mkdir(parents=True, exist_ok=True)
    if analysed.embedding.map is None:
        return
    plane, morphology, palette = analysed.embedding.map, analysed.morphology, Palette(analysed)
    legends, scales = legends_of(analysed, palette), scales_of(analysed, job.manifest.columns)
    legend = next(iter(legends.values()), Legend("", dict.fromkeys(analysed.scope.rows)))
    colourings: dict[str, Colouring] = {**legends, **scales}
    panels = [colourings[term.name] for term in analysed.tests.terms if term.name in colourings]
    leaves = analysed.scope.columns if analysed.embedding.exemplars else analysed.embedding.sample
    resolution = job.manifest.resolution(job.settings)
    matrix = plan.kind.matrix(distances, resolution).between(leaves, leaves)
    extremes = typical_and_odd(analysed)
    featured = {i for group in extremes for i in group.shapes} | morphology.typical_shapes
    wanted = sorted(featured.union(analysed.scope.rows[place] for place in outlined(plane)))
    some = stored_shapes(shapes, witnesses(len(plan.names)))
    pictures = pictures_for(plan.listing.dimensions, some)
    drawn = {
        i: pictures.specimen(shape, FEATURED_PIXELS if i in featured else MAP_PIXELS)
        for i, shape in zip(wanted, stored_shapes(shapes, wanted), strict=True)
    }
    # A user's own matplotlibrc plays no part, so that a run gives the same figures anywhere.
    with matplotlib.style.context(["default", STYLE]):
        figures = {
            "map": map_figure(
                plane, morphology.axis_links, panels[:MOST_PANELS] or [legend], drawn
            ),
            "dendrogram": dendrogram_figure(matrix, leaves, analysed, legend),
            "typical_and_odd": extremes_figure(analysed, extremes, drawn, legend),
        }
        if morphology.outlines:
            figures["mean_shapes"] = means_figure(morphology.outlines, legend)
        if morphology.trends:
            figures["trends"] = trends_figure(morphology.trends, drawn, scales)
        if morphology.axes:
            figures["axes"] = axes_figure(morphology.axes, plane, drawn)
        if morphology.modes:
            figures["modes"] = modes_figure(morphology.modes, drawn, palette.modes)
        for name, figure in figures.items():
            save(figure, folder / f"{name}.{job.settings.figures}")
