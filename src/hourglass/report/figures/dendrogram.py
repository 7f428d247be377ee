"""The dendrogram, for a paper."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from hourglass.analysis.results import Analysis
from hourglass.report.figures.legends import WIDTH, Legend
from hourglass.report.names import distinct
from hourglass.stats.clusters import tree_of
from hourglass.stats.ordination import Matrix

MOST_NAMED_LEAVES = 60
LONGEST_NAME = 24  # in digits


def dendrogram_figure(
    matrix: Matrix, sample: list[int], analysis: Analysis, legend: Legend
) -> Figure:
    """The matrix is among the shapes in `sample`."""
    order, brackets = tree_of(matrix)
    leaves = [sample[i] for i in order]
    is_named = len(leaves) <= MOST_NAMED_LEAVES
    height = 0.6 + (0.105 * max(len(leaves), 6) if is_named else 4) + legend.height
    figure = Figure((WIDTH, height), layout="constrained")
    ax, strip = figure.subplots(1, 2, sharey=True, width_ratios=[20, 1], gridspec_kw={"wspace": 0})
    sideways = list(brackets[..., ::-1])
    ax.add_collection(LineCollection(sideways, colors="0.15", lw=0.6 if is_named else 0.3))
    ax.set(xlim=(1.03 * brackets[..., 1].max() or 1, 0), ylim=(len(leaves) - 0.5, -0.5), yticks=[])
    among = " among the exemplars" if analysis.embedding.exemplars else ""
    ax.set_xlabel(f"Distance{among} (average linkage)")
    ax.spines["left"].set_visible(False)
    strip.set(xlim=(0, 1))
    strip.set_axis_off()
    if is_named:
        draw_names(strip, leaves, analysis.scope.names, legend)
    elif legend.entries:
        draw_colours(strip, leaves, legend)
    legend.draw(figure)
    return figure


def draw_names(strip: Axes, leaves: list[int], names: list[str], legend: Legend) -> None:
    titles = distinct((names[shape] for shape in leaves), LONGEST_NAME)
    for place, shape in enumerate(leaves):
        style = legend.style_of(shape)
        strip.plot(0.5, place, c=style.colour, marker=style.marker, ms=4, mew=0)
        strip.text(1.3, place, titles[names[shape]], va="center", size=6)


def draw_colours(strip: Axes, leaves: list[int], legend: Legend) -> None:
    cells = [[(0, k - 0.5), (1, k - 0.5), (1, k + 0.5), (0, k + 0.5)] for k in range(len(leaves))]
    colours = [legend.style_of(shape).colour for shape in leaves]
    strip.add_collection(PolyCollection(cells, facecolors=colours, linewidths=0))
