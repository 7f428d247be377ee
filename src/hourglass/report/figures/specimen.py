"""One shape in a figure: a planar one as lines, and a 3D one as its portrait."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.typing import ColorType

from hourglass.analysis.averages.results import Average
from hourglass.shapes.complex import Complex, Points
from hourglass.shapes.graphs import wire_edges
from hourglass.shapes.pictures.portrait import Portrait

Place = tuple[float, float]
# The width of a large portrait, at about 600 pixels to the inch.
FEATURED_PIXELS = 420


def one_line(points: Points, shape: Complex) -> Points:
    """Return the edges as one line with gaps, which keeps a file small and easy to edit."""
    edges = wire_edges(shape)
    breaks = np.flatnonzero(edges[1:, 0] != edges[:-1, 1]) + 1
    runs = [run for run in np.split(edges, breaks) if len(run)]
    lines = [np.vstack([points[run[0, 0]], points[run[:, 1]], [np.nan, np.nan]]) for run in runs]
    return np.concatenate([np.empty((0, 2)), *lines])


class Outlined(NamedTuple):
    name: str
    shape: Complex
    thickness: float = 0.7  # in points

    @property
    def span(self) -> float:
        return float(np.ptp(self.shape.vertices, axis=0).max())

    def draw(self, ax: Axes, centre: Place, scale: float, colour: ColorType) -> None:
        vertices = self.shape.vertices
        middle = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
        points = (vertices - middle) * scale + centre
        ax.plot(
            *one_line(points, self.shape).T, c=colour, lw=self.thickness, solid_capstyle="round"
        )
        ax.plot(*np.delete(points, self.shape.edges, axis=0).T, ".", c=colour, ms=2)


class Shaded(NamedTuple):
    """It does not hold the mesh, so a figure of many large ones needs little memory."""

    name: str
    portrait: Portrait

    @property
    def span(self) -> float:
        return self.portrait.span

    def draw(self, ax: Axes, centre: Place, scale: float, colour: ColorType) -> None:
        # Unlike `imshow`, this leaves the axes' limits and aspect to the caller, as lines do.
        x, y = centre
        reach = scale * self.portrait.reach
        extent = (x - reach, x + reach, y - reach, y + reach)
        image = AxesImage(ax, extent=extent, origin="upper", interpolation="none", zorder=2)
        image.set_data(np.asarray(self.portrait.image(to_rgb(colour)).convert("RGBA")))
        ax.add_image(image)
        image.set_clip_path(ax.patch)
        ax.update_datalim([(x - reach, y - reach), (x + reach, y + reach)])
        ax.autoscale_view()


class Mean(NamedTuple):
    """A mean outline, and faintly behind it a typical shape."""

    average: Average
    name: str = ""

    @property
    def corners(self) -> Points:
        points = np.concatenate(self.average.mean + self.average.behind)
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def span(self) -> float:
        return float(np.ptp(self.corners, axis=0).max())

    def draw(self, ax: Axes, centre: Place, scale: float, colour: ColorType) -> None:
        middle = self.corners.mean(axis=0)
        for lines, width, alpha in ((self.average.behind, 0.4, 0.45), (self.average.mean, 1, 1)):
            for line in lines:
                ax.plot(*((line - middle) * scale + centre).T, c=colour, lw=width, alpha=alpha)


Specimen = Outlined | Shaded | Mean
