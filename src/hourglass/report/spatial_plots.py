"""The library's plots of 3D shapes. `hourglass.plot` offers them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.typing import ColorType
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from hourglass.report.specimen import Shaded
from hourglass.shapes.complex import Complex
from hourglass.shapes.graphs import loose_edges
from hourglass.shapes.portrait import portrait
from hourglass.shapes.viewpoint import STANDARD

PIXELS = 500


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
