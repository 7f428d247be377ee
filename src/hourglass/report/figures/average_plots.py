"""The library's plots of trends, axes and modes. `hourglass.plot` offers them."""

from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hourglass.analysis.averages.axes import SHOWN_AXES, along_axes
from hourglass.analysis.averages.modes import clusters_of, modes_of, shares_of
from hourglass.analysis.averages.results import MOST_AXES, Average
from hourglass.analysis.averages.trends import trend_of
from hourglass.analysis.averages.weighted import Posing
from hourglass.analysis.results import Map
from hourglass.base.trends import TREND
from hourglass.errors import InputError
from hourglass.prepare.choice import preparer_class
from hourglass.report.colours import label_colours
from hourglass.report.figures.averages import Shapes, draw_along_axes, draw_modes, draw_trend
from hourglass.report.figures.group_plots import Given, axes_or_current, numbers_of, texts_of
from hourglass.report.figures.legends import Scale
from hourglass.report.figures.specimen import FEATURED_PIXELS
from hourglass.shapes.shape import ShapeLike
from hourglass.stats.group_tests import permanova
from hourglass.stats.ordination import Matrix, coordinates, shares
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.terms import codes_of, trend_term


def posing(given: Given) -> Posing:
    if not (given.shapes and preparer_class(given.shapes[0].dimensions).has_outlines):
        return None
    return lambda numbers: (given.shapes[i] for i in numbers)


def typical(given: Given, averages: Iterable[Average]) -> Shapes | None:
    places = {average.typical for average in averages}
    return given.specimens(places, FEATURED_PIXELS) if given.shapes else None


def points_of(given: Given) -> Matrix:
    points = coordinates(given.distances).coordinates
    if not points.size:
        raise InputError("all the distances are 0, so there is nothing to draw")
    return points


def trend(
    matrix: ArrayLike,
    values: Iterable[float],
    shapes: Iterable[ShapeLike] | None = None,
    ax: Axes | None = None,
    *,
    units: Iterable[object] | None = None,
) -> Axes:
    """Draw shape against a number, such as temperature or size, with the shapes at its two ends.

    A shape's score is along the direction in which the shapes of the other units change with the
    number. The title gives the p of `stats.permanova`.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    values : iterable of float
        Each shape's number: in the matrix's order, or a Series by name. NaN leaves a shape out.
    shapes : iterable of Shape, or None
        Already centred, scaled and posed. Outlines give the fitted means at the 10th and the 90th
        percentile, and other shapes the typical ones there.
    ax : Axes or None
        By default the current axes.
    units : iterable or None
        Each shape's image or animal. A number that varies within them is followed within them.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.trend(hg.distance_matrix(wedges), [10, 15, 22, 30], wedges)
    """
    given = Given(matrix, shapes)
    name = str(getattr(values, "name", None) or "value")
    numbers = numbers_of(given.in_order(values, "values"))
    everyone = range(len(numbers))
    unit_names = texts_of(everyone if units is None else given.in_order(units, "units"))
    known = [i for i in everyone if numbers[i] is not None and unit_names[i]]
    own = np.array([numbers[i] for i in known], float)
    drawn = None
    if len(set(own)) > 1:
        term = trend_term(name, own)
        design = Design(
            [term], None if units is None else codes_of(unit_names[i] for i in known), 1, 0
        )
        points = points_of(given)[known, :MOST_AXES]
        own_units = None if design.units is None else design.units.tolist()
        tested = given.distances[np.ix_(known, known)]
        (p,) = permanova(tested, {name: own}, own_units, tested_as={name: TREND}).p
        fit = Fit(design, term)
        drawn = trend_of(name, known, own, points, fit, posing(given), None if np.isnan(p) else p)
    if drawn is None:
        raise InputError(
            "there is no trend to draw: the values, or the shapes with them, do not vary"
        )
    ax = axes_or_current(ax)
    draw_trend(ax, drawn, typical(given, drawn.averages), Scale(name, dict(enumerate(numbers))))
    return ax


def axis_shapes(matrix: ArrayLike, shapes: Iterable[ShapeLike], ax: Axes | None = None) -> Axes:
    """Draw shapes along the first three axes of `shape_map`, from −2 to +2 standard deviations.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    shapes : iterable of Shape
        In the matrix's order, and already centred, scaled and posed. Outlines give fitted means.
        Of trees and 3D shapes, the nearest to each place is drawn.
    ax : Axes or None
        By default the current axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.axis_shapes(hg.distance_matrix(wedges), wedges)
    """
    given = Given(matrix, shapes)
    points = points_of(given)
    axes = along_axes(range(len(points)), points[:, : SHOWN_AXES + 2], posing(given), seed=0)
    drawn = typical(given, (average for axis in axes for average in axis.averages))
    if drawn is None:
        raise InputError("plot.axis_shapes needs the shapes")
    ax = axes_or_current(ax)
    draw_along_axes(ax, axes, Map([], *shares(points, given.distances)), drawn)
    return ax


def modes(
    matrix: ArrayLike,
    count: int,
    shapes: Iterable[ShapeLike] | None = None,
    labels: Iterable[object] | None = None,
    ax: Axes | None = None,
    *,
    units: Iterable[object] | None = None,
    seed: int = 0,
) -> Axes:
    """Sort the shapes into modes, and draw those with their shares in each group and unit.

    The modes are clusters by k-means on the principal coordinates, and the labels play no part in
    them. They are description: any set can be cut into so many.

    Parameters
    ----------
    matrix : square array-like
        Finite distances.
    count : int
        The number of modes, from 2.
    shapes : iterable of Shape, or None
        Already centred, scaled and posed. Each mode gets its mean outline, or its typical shape.
    labels, units : iterable or None
        Each shape's group, by default its own label, and its image or animal. Both are in the
        matrix's order, or a Series by name.
    ax : Axes or None
        By default the current axes.
    seed : int
        Chooses where the clusters start.

    Returns
    -------
    Axes

    Examples
    --------
    >>> wedges = hg.normalize([[(0, 0), (x, 0), (0, 1)] for x in (1, 2, 4, 5)])
    >>> ax = hg.plot.modes(hg.distance_matrix(wedges), 2, wedges, labels="abbb")
    """
    given = Given(matrix, shapes)
    size = len(given.distances)
    if not (isinstance(count, Integral) and 2 <= count <= size):
        raise InputError(f"count must be a whole number from 2 to the {size} shapes, not {count!r}")
    points = points_of(given)[:, :MOST_AXES]
    levels = texts_of(given.labels(labels))
    groupings: dict[str, Sequence[str | None]] = {"": levels} if any(levels) else {}
    unit_names = None if units is None else texts_of(given.in_order(units, "units"))
    clusters = clusters_of(points, points[:, :2], int(count), seed)
    each = list(shares_of(clusters, groupings, unit_names))
    found = modes_of(range(size), points, clusters, each, posing(given), seed)
    ax = axes_or_current(ax)
    colours = label_colours(len(found.averages), taken=len(set(levels) - {None}))
    draw_modes(ax, found, typical(given, found.averages), colours)
    return ax
