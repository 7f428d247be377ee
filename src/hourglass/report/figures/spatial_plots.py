"""The library's plots of 3D shapes. `hourglass.plot` offers them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.typing import ColorType
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from hourglass.curve import SphereCurve
from hourglass.report.colours import BOTTLENECK
from hourglass.report.figures.specimen import Shaded
from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.graphs import loose_edges
from hourglass.shapes.pictures.portrait import portrait
from hourglass.shapes.pictures.viewpoint import STANDARD

PIXELS = 500
POINTS_ON_A_CIRCLE = 720


def draw_in_space(shape: Complex, ax: Axes, colour: ColorType) -> Axes:
    if isinstance(ax, Axes3D):
        draw_mesh(shape, ax, colour)
    else:
        picture = portrait(shape, STANDARD, PIXELS)
        Shaded(shape.name, picture).draw(ax, tuple(picture.centre), 1, colour)
        # The picture's axes are none of x, y and z, so numbers on them would mislead.
        ax.set_axis_off()
    ax.set_aspect("equal")
    return ax


def draw_mesh(shape: Complex, ax: Axes3D, colour: ColorType) -> None:
    points = shape.vertices
    if len(shape.triangles):
        ax.plot_trisurf(*points.T, triangles=shape.triangles, color=colour, linewidth=0)
    if len(loose := loose_edges(shape)):
        ax.add_collection(Line3DCollection(points[loose], colors=colour, linewidths=1.2))
    ax.plot(*np.delete(points, shape.edges, axis=0).T, ".", color=colour)
    ax.auto_scale_xyz(*points.T, had_data=True)
    ax.set(xlabel="x", ylabel="y", zlabel="z")


def on_the_globe(directions: Points) -> tuple[Points, Points]:
    """Return the longitudes and latitudes of unit vectors, in degrees."""
    x, y, z = directions.T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def draw_on_sphere(distances: SphereCurve, ax: Axes) -> Axes:
    at = np.linspace(0, 2 * np.pi, POINTS_ON_A_CIRCLE, endpoint=False)
    directions = np.column_stack([np.cos(at), np.sin(at)]) @ distances.axes
    values = np.concatenate([circle(at) for circle in distances.circles])
    dots = ax.scatter(
        *on_the_globe(directions.reshape(-1, 3)), c=values, s=5, linewidths=0, rasterized=True
    )
    ax.figure.colorbar(dots, ax=ax, label="distance", shrink=0.6)
    ax.plot(*on_the_globe(np.asarray(distances.argmax)), "o", color=BOTTLENECK, mec="white")
    ax.set(xlabel="longitude from x toward y", xlim=(-180, 180), xticks=range(-180, 181, 90))
    ax.set(ylabel="latitude toward z", ylim=(-90, 90), yticks=range(-90, 91, 45), aspect="equal")
    return ax
