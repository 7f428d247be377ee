"""The library's plots of groups. `hourglass.plot` offers them."""

import math
from collections.abc import Iterable
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hourglass.analysis.averages.outlines import outlines_of
from hourglass.analysis.measured import link_of_axis, table_of, usable
from hourglass.analysis.results import Map
from hourglass.base.trends import TREND
from hourglass.errors import InputError, checked_flag
from hourglass.morphology.measures import measures_of
from hourglass.report.figures.legends import Colouring, Legend, Scale
from hourglass.report.figures.map import MAP_PIXELS, draw_map, outlined
from hourglass.report.figures.means import draw_means
from hourglass.report.figures.specimen import Specimen
from hourglass.report.means_layout import layout_of
from hourglass.report.pictures import pictures_for
from hourglass.shapes.complex import dimensions_of, require_planar
from hourglass.shapes.pictures.viewpoint import witnesses
from hourglass.shapes.shape import ShapeLike, checked_shapes
from hourglass.stats.ordination import checked_matrix, coordinates, shares
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.tables import usual_kind
from hourglass.stats.terms import codes_of, groups_term

PERMUTATIONS = 999
Value = TypeVar("Value")


def axes_or_current(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.gca()
    return ax


def names_of(*candidates: Iterable[object]) -> list[object]:
    """Return the first of these that gives each shape a name of its own, or else none."""
    lists = (list(candidate) for candidate in candidates)
    return next((names for names in lists if len(set(names) - {""}) == len(names) > 0), [])


def index_of(table: object) -> Iterable[object]:
    import pandas as pd

    if isinstance(table, pd.Series | pd.DataFrame) and not isinstance(table.index, pd.RangeIndex):
        return table.index
    return ()


def in_order(values: Iterable[Value], names: list[object], count: int, what: str) -> list[Value]:
    """Line a Series up by its index where the shapes have names, as the tests of groups do."""
    listed = list(values)
    index = list(index_of(values))
    if len(listed) != count:
        raise InputError(f"{what} must have an entry for each of the {count} shapes")
    if names and set(index) == set(names):
        by_name = dict(zip(index, listed, strict=True))
        return [by_name[name] for name in names]
    if names and any(isinstance(name, str) for name in index):
        lost = next(name for name in names if name not in index)
        raise InputError(f"{what} is indexed by name, but has no entry for {lost!r}")
    return listed


def texts_of(values: Iterable[object]) -> list[str | None]:
    import pandas as pd

    return [None if pd.isna(value) else str(value) or None for value in values]


def numbers_of(values: Iterable[object]) -> list[float | None]:
    """Return None for any that is missing."""
    import pandas as pd

    try:
        numbers = pd.to_numeric(pd.Series(list(values), dtype=object)).to_numpy(
            float, na_value=np.nan
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"a trend needs numbers: {error}") from None
    return [number if math.isfinite(number) else None for number in numbers.tolist()]


class Given:
    """A matrix, with any shapes in its order."""

    def __init__(self, matrix: ArrayLike, shapes: Iterable[ShapeLike] | None) -> None:
        self.distances = checked_matrix(matrix)
        self.names = names_of(index_of(matrix), index_of(shapes))
        self.shapes = [] if shapes is None else checked_shapes(self.in_order(shapes, "shapes"))
        self.names = self.names or names_of(shape.name for shape in self.shapes)

    def in_order(self, values: Iterable[Value], what: str) -> list[Value]:
        return in_order(values, self.names, len(self.distances), what)

    def labels(self, labels: Iterable[object] | None) -> list[object]:
        if labels is not None:
            return self.in_order(labels, "labels")
        return [shape.label for shape in self.shapes] or [None] * len(self.distances)

    def specimens(self, places: Iterable[int], pixels: int) -> dict[int, Specimen]:
        if not self.shapes:
            return {}
        some = (self.shapes[i] for i in witnesses(len(self.shapes)))
        pictures = pictures_for(dimensions_of(self.shapes), some)
        return {i: pictures.specimen(self.shapes[i], pixels) for i in places}


def colouring_of(name: str, labels: list[object], is_trend: bool | None) -> Colouring:
    """Unless it is said, numbers are a trend where the tests of the library take them for one."""
    import pandas as pd

    if is_trend is None:
        known = pd.Series(labels).dropna().infer_objects()
        is_trend = usual_kind(name, known)[0] == TREND
    if not checked_flag("trend", is_trend):
        return Legend("", dict(enumerate(texts_of(labels))))
    numbers = numbers_of(labels)
    if all(number is None for number in numbers):
        raise InputError("a trend needs numbers, and the labels have none")
    return Scale(name, dict(enumerate(numbers)))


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
    *,
    trend: bool | None = None,
) -> Axes:
    """Draw the first two principal coordinates, with each group's extent or a scale of colours.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    shapes : iterable of Shape, or None
        In the matrix's order. They are drawn where there is room, and an axis that clearly follows
        one of their measures says so. 3D shapes are all seen from one viewpoint.
    labels : iterable or None
        Each shape's group or number: in that order, or a Series by name. By default their own
        labels.
    ax : Axes or None
        By default the current axes.
    trend : bool or None
        Whether the labels are numbers for a scale of colours. By default they are where
        `stats.permanova` would take them for a trend: if they have fractions, or mostly differ.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.shape_map(hg.distance_matrix(wedges), wedges, labels="aabb")
    """
    given = Given(matrix, shapes)
    legend = colouring_of(str(getattr(labels, "name", None) or ""), given.labels(labels), trend)
    points = coordinates(given.distances).coordinates
    links = []
    if dimensions_of(given.shapes):
        measures = usable(table_of(measures_of(given.shapes)))
        links = [link_of_axis(axis, measures) for axis in points.T[:2]]
    plane = Map(points[:, :2].tolist(), *shares(points, given.distances))
    ax = axes_or_current(ax)
    draw_map(ax, plane, links, legend, given.specimens(outlined(plane), MAP_PIXELS))
    if isinstance(legend, Legend) and legend.entries:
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
        Planar, and already centred, scaled and posed. Trees and open curves get no mean or marks.
    labels : iterable or None
        Each shape's group: in order, or a Series by name. By default their own labels. Shapes
        without one are left out.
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
    require_planar(
        given,
        "plot.mean_shapes is for planar shapes: 3D ones have no mean outline. "
        "plot.shape_map shows how their groups lie",
    )
    count = len(given)
    names = names_of(index_of(shapes), (shape.name for shape in given))
    if labels is None:
        levels = [shape.label for shape in given]
    else:
        levels = texts_of(in_order(labels, names, count, "labels"))
    unit_names = texts_of(range(count) if units is None else in_order(units, names, count, "units"))
    known = {i: level for i, level in enumerate(levels) if level and unit_names[i]}
    if not known:
        raise InputError("no shape has a label, or none with a label has a unit")
    term = groups_term("", list(known.values()))
    unit_codes = None if units is None else codes_of(unit_names[i] for i in known)
    design = Design([term], unit_codes, PERMUTATIONS, seed)
    groups = list(dict.fromkeys(known.values()))
    outlines = outlines_of("", [given[i] for i in known], groups, Fit(design, term))
    ax = axes_or_current(ax)
    handles = draw_means(ax, outlines, layout_of(outlines), Legend("", known))
    ax.legend(
        handles=handles, frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1)
    )
    as_plain_text(ax)
    return ax
