"""Matplotlib views of shapes, diagrams, matchings, curves, vines, groups, trends and modes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.typing import ColorType

from hourglass.compare.arguments import Planar, comparable, planar_pair
from hourglass.compare.comparison import Comparison, total_for
from hourglass.compare.distance import in_best_pose
from hourglass.compare.domains import planar
from hourglass.curve import CircleCurve, Curve, SphereCurve
from hourglass.errors import InputError
from hourglass.geometry.grid import angles, end_angles
from hourglass.report.colours import BOTTLENECK, SIDES, label_colours
from hourglass.report.explain.view import View, view_at
from hourglass.report.figures.average_plots import axis_shapes, modes, trend
from hourglass.report.figures.group_plots import axes_or_current, mean_shapes, shape_map
from hourglass.report.figures.spatial_plots import draw_in_space, draw_on_sphere
from hourglass.shapes.complex import Complex, require_planar
from hourglass.shapes.shape import checked_shape
from hourglass.vines.pieces import Family
from hourglass.vines.transform import Transform, held_in
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard

__all__ = [
    "axis_shapes",
    "curve",
    "diagram",
    "matching",
    "mean_shapes",
    "modes",
    "pair",
    "shape",
    "shape_map",
    "trend",
    "vines",
]
MOST_VINES = 6


def _complex_of(item: Planar) -> Complex:
    return held_in(item).shape if isinstance(item, Transform) else checked_shape(item)


def _check_planar(plot: str, *items: Planar) -> None:
    """Vineyards are left to the comparison, which refuses them in its own words."""
    shapes = [_complex_of(item) for item in items if not isinstance(item, Vineyard)]
    require_planar(
        shapes,
        f"plot.{plot} is for planar shapes, whose directions are angles. In 3D, plot.shape "
        "draws a shape, plot.curve a pair's distances, and `hourglass explain` what differs",
    )


def _vines_of(item: Planar, extended: bool = False) -> Vines:
    (side,) = comparable([item], Comparison(extended=extended), shapes_only=True)
    return planar(side)


def _view(
    a: Planar, b: Planar, theta: float | None, comparison: Comparison, objective: str
) -> tuple[list[Vines], float, View]:
    first, second = planar_pair(a, b, comparison)
    first = in_best_pose(comparison, first, second, total_for(objective))
    distances = comparison.engine.curve(first, second)
    theta = distances.argmax if theta is None else theta
    return [first, second], theta, view_at(first, second, theta, distances(theta), comparison.order)


def _diagram_axes(ax: Axes, transforms: list[Vines], theta: float) -> float:
    """Draw the diagonal, and return the height that stands for infinity."""
    heights = np.concatenate(
        [t.shape.vertices @ [np.cos(theta), np.sin(theta)] for t in transforms]
    )
    top = heights.max() + 0.1 * (np.ptp(heights) or 1)
    ax.plot([heights.min(), top], [heights.min(), top], color="0.6", linewidth=0.8)
    if not transforms[0].extended:
        ax.axhline(top, color="0.6", linewidth=0.8, linestyle=":")
    ax.set(xlabel="birth", ylabel="death", aspect="equal")
    return top


def _legend(ax: Axes, handles: Sequence[Artist], transforms: list[Vines]) -> None:
    legend = ax.legend(handles, ["a", "b"], frameon=False, fontsize="small")
    for text, transform in zip(legend.get_texts(), transforms, strict=True):
        text.set(text=transform.name or text.get_text(), parse_math=False)


def _round_axis(ax: Axes) -> None:
    ax.set_xticks(np.arange(5) * np.pi / 2, ["0", "π/2", "π", "3π/2", "2π"])
    ax.set(xlim=(0, 2 * np.pi), xlabel="direction")


def shape(item: Planar, ax: Axes | None = None, *, color: ColorType = SIDES[0]) -> Axes:
    """Draw the edges, any filled triangles, and the vertices that have no edge.

    A 3D shape is a shaded picture, from a viewpoint that is the same for every shape. On axes made
    with ``projection="3d"`` it is a mesh that can be turned, which is slow for a large one.

    Parameters
    ----------
    item : Shape or Transform
    ax : Axes or None
        By default the current axes.
    color : matplotlib colour

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.shape([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], color="black")
    """
    graph = _complex_of(item)
    draw = draw_in_space if graph.dimensions == 3 else _draw
    return draw(graph, axes_or_current(ax), color)


def _draw(graph: Complex, ax: Axes, color: ColorType) -> Axes:
    points = graph.vertices
    ax.add_collection(PolyCollection(list(points[graph.triangles]), facecolors=color, alpha=0.2))
    width = 0.4 if len(graph.triangles) else 1.2
    ax.add_collection(LineCollection(list(points[graph.edges]), colors=color, linewidths=width))
    ax.plot(*np.delete(points, graph.edges, axis=0).T, ".", color=color)
    ax.set_aspect("equal")
    ax.autoscale_view()
    return ax


def pair(
    a: Planar,
    b: Planar,
    theta: float | None = None,
    ax: Axes | None = None,
    *,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    objective: str = "integral",
    metric: str = "bottleneck",
) -> Axes:
    """Draw both shapes, the direction, and the births ● and deaths ✕ that decide the distance.

    Parameters
    ----------
    a, b : Shape or Transform
    theta : float or None
        The direction. By default that of the largest distance.
    ax : Axes or None
        By default the current axes.
    extended, rotations, reflections, objective, metric
        As for `distance_curve`: a is drawn in its best pose.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.pair([(0, 0), (2, 0), (0, 1)], [(0, 0), (0, 3), (-1, 0)], rotations=4)
    """
    comparison = Comparison("lazy", extended, rotations, reflections, metric)
    _check_planar("pair", a, b)
    ax = axes_or_current(ax)
    transforms, theta, view = _view(a, b, theta, comparison, objective)
    handles = []
    for side, transform in enumerate(transforms):
        handles.append(_draw(transform.shape, ax, SIDES[side]).collections[-1])
        for vertex, marker in zip(view.responsible(side), "oX", strict=False):
            ax.plot(*transform.shape.vertices[vertex], marker, ms=9, c=SIDES[side], mec=BOTTLENECK)
    tip = 0.09 * np.array([np.cos(theta), np.sin(theta)])
    arrow = {"arrowstyle": "-|>", "color": "0.3"}
    ax.annotate("", tuple(0.1 + tip), tuple(0.1 - tip), "axes fraction", arrowprops=arrow)
    ax.margins(0.25)
    _legend(ax, handles, transforms)
    return ax


def matching(
    a: Planar,
    b: Planar,
    theta: float | None = None,
    ax: Axes | None = None,
    *,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    objective: str = "integral",
    metric: str = "bottleneck",
) -> Axes:
    """Draw both diagrams, an optimal matching and its costliest edge. ∞ is the dotted line.

    Parameters
    ----------
    a, b : Shape or Transform
    theta : float or None
        The direction. By default that of the largest distance.
    ax : Axes or None
        By default the current axes.
    extended, rotations, reflections, objective, metric
        As for `distance_curve`: a is drawn in its best pose.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.matching([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], [(0, 4), (4, 0)], theta=1.5)
    """
    comparison = Comparison("lazy", extended, rotations, reflections, metric)
    _check_planar("matching", a, b)
    ax = axes_or_current(ax)
    transforms, theta, view = _view(a, b, theta, comparison, objective)
    top = _diagram_axes(ax, transforms, theta)
    for rank, link in enumerate(view.links):
        is_costliest = rank == 0
        ax.plot(
            *np.minimum(view.ends(link), top).T,
            color=BOTTLENECK if is_costliest else "0.5",
            lw=2.5 if is_costliest else 1,
        )
    handles = [
        ax.plot(*np.minimum(points, top).T, marker, color=color, markersize=5)[0]
        for points, marker, color in zip(view.points, "os", SIDES, strict=True)
    ]
    _legend(ax, handles, transforms)
    return ax


def diagram(item: Planar, theta: float, ax: Axes | None = None, *, extended: bool = False) -> Axes:
    """Draw the persistence diagram in one direction, a marker for each family. ∞ is dotted.

    Parameters
    ----------
    item : Shape or Transform
    theta : float
        The direction.
    ax : Axes or None
        By default the current axes.
    extended : bool
        As for `pht`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.diagram([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], 1.5)
    """
    _check_planar("diagram", item)
    ax = axes_or_current(ax)
    transform = _vines_of(item, extended)
    if np.ndim(theta):
        raise InputError("plot.diagram draws one direction; call it once for each, on its own axes")
    top = _diagram_axes(ax, [transform], theta)
    for family, color, marker in zip(transform.families, label_colours(4), "os^D", strict=False):
        points = Transform(transform).diagram(theta, family=family.name.lower())
        ax.plot(*np.minimum(points, top).T, marker, c=color, ms=5, label=family.name.lower())
    ax.legend(frameon=False, fontsize="small")
    return ax


def curve(distances: Curve, ax: Axes | None = None) -> Axes:
    """Draw any curve of this package through all its breakpoints, and mark the maximum.

    That of two 3D shapes is a map of the sphere, with each circle coloured by the distance.

    Parameters
    ----------
    distances : Curve
        From `bottleneck_curve` or `distance_curve`, which take the poses.
    ax : Axes or None
        By default the current axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.curve(hg.bottleneck_curve([(0, 0), (2, 0)], [(0, 0), (0, 1)]))
    """
    if not isinstance(distances, Curve):
        raise TypeError(f"expected what bottleneck_curve returns, not {type(distances).__name__}")
    ax = axes_or_current(ax)
    if isinstance(distances, SphereCurve):
        return draw_on_sphere(distances, ax)
    at = distances._samples()
    ax.fill_between(at, distances(at), color="0.9")
    ax.plot(at, distances(at), color="0.15")
    ax.plot(distances.argmax, distances.maximum, "o", color=BOTTLENECK)
    ax.set(xlabel="time", ylabel="distance")
    if isinstance(distances, CircleCurve):
        _round_axis(ax)
    return ax


def vines(item: Planar, ax: Axes | None = None) -> Axes:
    """Draw the births (solid) and deaths (dashed) of the most persistent vines, by direction.

    An outline of pixels has hundreds of small ones. A line under the axes counts those left out.

    Parameters
    ----------
    item : Shape or Transform
    ax : Axes or None
        By default the current axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = hg.plot.vines([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)])
    """
    _check_planar("vines", item)
    ax = axes_or_current(ax)
    transform = _vines_of(item)
    pieces = transform.pieces
    starts = angles(pieces["start_x"], pieces["start_y"])
    ends = end_angles(pieces["end_x"], pieces["end_y"])
    at = np.linspace(starts, ends, 16, axis=1)
    births, deaths = (
        np.ldexp(
            pieces[f"{end}_x"] * np.cos(at.T) + pieces[f"{end}_y"] * np.sin(at.T),
            transform.exponent,
        ).T
        for end in ("birth", "death")
    )
    # Far from the origin, as a mask is, every height would be mostly one large wave.
    low = transform.shape.vertices.min(axis=0)
    high = transform.shape.vertices.max(axis=0)
    is_off_centre = bool(np.abs(low + high).max() > (high - low).max() / 2)
    x, y = (low + high) / 2 if is_off_centre else (0.0, 0.0)
    births, deaths = (heights - x * np.cos(at) - y * np.sin(at) for heights in (births, deaths))
    is_essential = pieces["family"] == Family.ESSENTIAL
    peaks = np.zeros(pieces["vine"].max() + 1)
    np.maximum.at(peaks, pieces["vine"], (deaths - births).max(axis=1))
    rank = np.argsort(np.argsort(-peaks, kind="stable"))[pieces["vine"]]
    colors = np.where(
        is_essential, "#222222", np.array(label_colours(MOST_VINES))[rank % MOST_VINES]
    )
    shown = is_essential | (rank < MOST_VINES)
    for heights, style, drawn in (
        (births, "solid", shown),
        (deaths, "dashed", shown & ~is_essential),
    ):
        # A vine is one line, or its dashes would start anew on every short piece.
        for vine in np.unique(pieces["vine"][drawn]):
            own = pieces["vine"] == vine
            ax.plot(at[own].ravel(), heights[own].ravel(), c=colors[own][0], ls=style, lw=1.2)
    ax.set_ylabel("height above the shape's middle" if is_off_centre else "height")
    _round_axis(ax)
    if len(rest := peaks[np.unique(pieces["vine"][~shown])]):
        ax.set_xlabel(f"direction\n({len(rest)} more vines, up to {rest.max():.3g} tall)")
    return ax
