"""Matplotlib views of shapes, matchings, curves and vines.

Each function draws on `ax`, or on the current axes, and returns the axes. Shapes and transforms
are both accepted. Where `theta` is left out, it is the direction of the maximum distance.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from hourglass.compare.arguments import comparable, comparable_pair
from hourglass.compare.comparison import Comparison
from hourglass.curve import CircleCurve, Curve
from hourglass.geometry.grid import angles, end_angles
from hourglass.report.colours import BOTTLENECK, SIDES, label_colours
from hourglass.report.view import View, view_at
from hourglass.shapes.complex import Complex
from hourglass.shapes.shape import Shape, checked_shape
from hourglass.vines.pieces import Family
from hourglass.vines.transform import Transform, vines_in
from hourglass.vines.vines import Vines

__all__ = ["curve", "matching", "pair", "shape", "vines"]
Item = Shape | Transform


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.gca()
    return ax


def _view(a: Item, b: Item, theta: float | None) -> tuple[list[Vines], float, View]:
    first, second = comparable_pair(a, b, Comparison(), shapes_only=True)
    distances = Comparison().engine.curve(first, second)
    theta = distances.argmax if theta is None else theta
    return [first, second], theta, view_at(first, second, theta, distances(theta))


def _legend(ax: Axes, handles: list[Any], transforms: list[Vines]) -> None:
    legend = ax.legend(handles, ["a", "b"], frameon=False, fontsize="small")
    for text, transform in zip(legend.get_texts(), transforms, strict=True):
        text.set(text=transform.name or text.get_text(), parse_math=False)


def _round_axis(ax: Axes) -> None:
    ax.set_xticks(np.arange(5) * np.pi / 2, ["0", "π/2", "π", "3π/2", "2π"])
    ax.set(xlim=(0, 2 * np.pi), xlabel="direction")


def shape(item: Item, ax: Axes | None = None, *, color: Any = SIDES[0]) -> Axes:
    """Draw the edges, any filled triangles, and the vertices that have no edge."""
    graph = vines_in(item).shape if isinstance(item, Transform) else checked_shape(item)
    return _draw(graph, _axes(ax), color)


def _draw(graph: Complex, ax: Axes, color: Any) -> Axes:
    points = graph.vertices
    ax.add_collection(PolyCollection(list(points[graph.triangles]), facecolors=color, alpha=0.2))
    width = 0.4 if len(graph.triangles) else 1.2
    ax.add_collection(LineCollection(list(points[graph.edges]), colors=color, linewidths=width))
    ax.plot(*np.delete(points, graph.edges, axis=0).T, ".", color=color)
    ax.set_aspect("equal")
    ax.autoscale_view()
    return ax


def pair(a: Item, b: Item, theta: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw both shapes, the direction, and the births ● and deaths ✕ that decide the distance."""
    ax, (transforms, theta, view) = _axes(ax), _view(a, b, theta)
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


def matching(a: Item, b: Item, theta: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw both diagrams, an optimal matching and its bottleneck edge. ∞ is the dotted line."""
    ax, (transforms, theta, view) = _axes(ax), _view(a, b, theta)
    heights = np.concatenate(
        [t.shape.vertices @ [np.cos(theta), np.sin(theta)] for t in transforms]
    )
    top = heights.max() + 0.1 * (np.ptp(heights) or 1)
    ax.plot([heights.min(), top], [heights.min(), top], color="0.6", linewidth=0.8)
    if not transforms[0].extended:
        ax.axhline(top, color="0.6", linewidth=0.8, linestyle=":")
    for rank, link in enumerate(view.links):
        style: dict[str, Any] = (
            {"color": "0.5", "lw": 1} if rank else {"color": BOTTLENECK, "lw": 2.5}
        )
        ax.plot(*np.minimum(view.ends(link), top).T, **style)
    handles = [
        ax.plot(*np.minimum(points, top).T, marker, color=color, markersize=5)[0]
        for points, marker, color in zip(view.points, "os", SIDES, strict=True)
    ]
    ax.set(xlabel="birth", ylabel="death", aspect="equal")
    _legend(ax, handles, transforms)
    return ax


def curve(distances: Curve, ax: Axes | None = None) -> Axes:
    """Draw any curve of this package through all its breakpoints, and mark the maximum."""
    if not isinstance(distances, Curve):
        raise TypeError(f"expected what bottleneck_curve returns, not {type(distances).__name__}")
    ax, starts, end = _axes(ax), distances._columns["start"], distances._columns["end"][-1]
    at = np.union1d(starts, np.linspace(starts[0], end, 721))
    ax.fill_between(at, distances(at), color="0.9")
    ax.plot(at, distances(at), color="0.15")
    ax.plot(distances.argmax, distances.maximum, "o", color=BOTTLENECK)
    ax.set(xlabel="time", ylabel="bottleneck distance")
    if isinstance(distances, CircleCurve):
        _round_axis(ax)
    return ax


def vines(item: Item, ax: Axes | None = None) -> Axes:
    """Draw each vine's birth (solid) and death (dashed) by direction, in its own colour."""
    ax, (transform,) = _axes(ax), comparable([item], Comparison(), shapes_only=True)
    pieces = transform.pieces
    starts, ends = (
        angles(pieces["start_x"], pieces["start_y"]),
        end_angles(pieces["end_x"], pieces["end_y"]),
    )
    at = np.linspace(starts, ends, 16, axis=1)
    colors = np.array(label_colours(20))[pieces["vine"] % 20]
    colors[pieces["family"] == Family.ESSENTIAL] = "#222222"
    for end, style in (("birth", "solid"), ("death", "dashed")):
        heights = pieces[f"{end}_x"][:, None] * np.cos(at) + pieces[f"{end}_y"][:, None] * np.sin(
            at
        )
        lines = np.stack([at, np.ldexp(heights, transform.exponent)], axis=2)
        ax.add_collection(
            LineCollection(list(lines), colors=list(colors), linestyles=style, linewidths=1)
        )
    ax.autoscale_view()
    ax.set_ylabel("height")
    _round_axis(ax)
    return ax
