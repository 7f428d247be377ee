"""The library's plots of groups. `hourglass.plot` offers them."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hourglass.analysis.descriptions import link_of_axis, measured
from hourglass.analysis.outlines import outlines_of
from hourglass.analysis.results import Map
from hourglass.errors import InputError
from hourglass.morphology.measures import measures_of
from hourglass.report.legends import Legend
from hourglass.report.map_figure import draw_map
from hourglass.report.means_figure import draw_means
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes
from hourglass.stats.design import Design
from hourglass.stats.ordination import checked_matrix, coordinates, shares
from hourglass.stats.terms import codes_of, groups_term

PERMUTATIONS = 999


def axes_or_current(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.gca()
    return ax


def texts_of(values: Iterable[object], count: int, what: str) -> list[str | None]:
    import pandas as pd

    texts = [None if pd.isna(value) else str(value) for value in values]
    if len(texts) != count:
        raise InputError(f"{what} must have an entry for each of the {count} shapes")
    return texts


def levels_of(labels: Iterable[object] | None, shapes: list[Shape], count: int) -> list[str | None]:
    if labels is not None:
        return texts_of(labels, count, "labels")
    return [shape.label for shape in shapes] or [None] * count


def as_plain_text(ax: Axes) -> None:
    """A $ in a label starts no formula."""
    if legend := ax.get_legend():
        for text in legend.get_texts():
            text.set_parse_math(False)


def shape_map(
    matrix: ArrayLike,
    shapes: Iterable[ShapeLike] | None = None,
    labels: Iterable[object] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the first two principal coordinates, with each group's extent.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    shapes : iterable of Shape, or None
        In the matrix's order. They are drawn where there is room, and an axis that clearly follows
        one of their measures says so.
    labels : iterable or None
        Each shape's group, in that order. By default the shapes' own labels.
    ax : Axes or None
        By default the current axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.shape_map(hg.distance_matrix(wedges), wedges, labels="aabb")
    """
    distances = checked_matrix(matrix)
    given = [] if shapes is None else checked_shapes(shapes)
    if shapes is not None and len(given) != len(distances):
        raise InputError(f"shapes must have an entry for each of the {len(distances)} rows")
    points = coordinates(distances).coordinates
    links = []
    if given:
        measures = measured([measures_of(shape) for shape in given])
        links = [link_of_axis(axis, measures) for axis in points.T[:2]]
    plane = Map(points[:, :2].tolist(), *shares(points, distances), links)
    legend = Legend("", dict(enumerate(levels_of(labels, given, len(distances)))))
    ax = axes_or_current(ax)
    draw_map(ax, plane, legend, dict(enumerate(given)))
    if legend.entries:
        ax.legend(handles=legend.handles(), frameon=False, fontsize="small")
    as_plain_text(ax)
    return ax


def mean_shapes(
    shapes: Iterable[ShapeLike],
    labels: Iterable[object] | None = None,
    ax: Axes | None = None,
    *,
    units: Iterable[object] | None = None,
    seed: int = 0,
) -> Axes:
    """Draw the groups' mean outlines over some of their members, and mark where they differ.

    If the groups do not differ, the chance of any mark is 5%. A stronger mark is a wider gap.

    Parameters
    ----------
    shapes : iterable of Shape
        Already centred, scaled and posed. Trees and open curves get no mean and no marks.
    labels : iterable or None
        Each shape's group, in order. By default the shapes' own labels. Those without are left out.
    ax : Axes or None
        By default the current axes.
    units : iterable or None
        Each shape's image or animal, as for `stats.permanova`.
    seed : int
        Chooses the members that are drawn, and the shuffles.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.mean_shapes(wedges, labels="aabb")
    """
    given = checked_shapes(shapes)
    levels = levels_of(labels, given, len(given))
    names = np.arange(len(given)) if units is None else texts_of(units, len(given), "units")
    known = {i: level for i, level in enumerate(levels) if level and names[i] is not None}
    if not known:
        raise InputError("no shape has a label, or none with a label has a unit")
    term = groups_term("", list(known.values()))
    unit_codes = None if units is None else codes_of(names[i] for i in known)
    design = Design([term], unit_codes, PERMUTATIONS, seed)
    groups = list(dict.fromkeys(known.values()))
    outlines = outlines_of("", [given[i] for i in known], groups, design, term)
    ax = axes_or_current(ax)
    handles = draw_means(ax, outlines, Legend("", known))
    ax.legend(
        handles=handles, frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1)
    )
    as_plain_text(ax)
    return ax
