"""Preparing a 3D shape by a run's settings, and measuring how far simplifying has moved it."""

from functools import cached_property
from typing import TYPE_CHECKING

from hourglass.compare.comparison import Comparison
from hourglass.settings.types import Settings
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.normalize import ENGINE_ERROR, ROUNDING, Preparation, Prepared
from hourglass.shapes.simplify import simplify_graph
from hourglass.shapes.spatial.simplify import simplify_mesh

if TYPE_CHECKING:
    from hourglass.vines.vines import Vines


class Original:
    """An unsimplified shape, to measure smaller ones against."""

    def __init__(self, shape: Complex, circles: int) -> None:
        self.shape = shape
        self.circles = circles

    def vines_of(self, shape: Complex) -> "list[Vines]":
        from hourglass.vines.sphere import vines_by_circle  # Loads the compiler, so only on use.

        return list(vines_by_circle(shape, False, self.circles))

    @cached_property
    def vines(self) -> "list[Vines]":
        return self.vines_of(self.shape)

    def move_to(self, smaller: Complex, metric: str = "bottleneck") -> float:
        """Return the largest distance between the two shapes' diagrams on any of the circles."""
        curves = map(Comparison(metric=metric).engine.curve, self.vines, self.vines_of(smaller))
        return max(curve.maximum for curve in curves)


def normalized(shape: Complex, settings: Settings) -> Prepared:
    preparation = Preparation(settings.is_centred, settings.is_scaled, settings.normalized_by)
    frame = preparation.frame(shape)
    whole = preparation.finish(shape, frame)
    return Prepared(whole, whole, frame)


def simplified(item: Prepared, settings: Settings) -> Prepared:
    """The shape lies as it will be compared, and its move holds on the run's circles.

    For a graph by the bottleneck, that is a bound in every direction. Otherwise it is measured.
    """
    if not settings.simplify:
        return item
    whole = item.whole
    comparison = Comparison.compiled(settings, dimensions=3)
    original = Original(whole, comparison.circle_count)
    tolerance = item.frame.length(settings.simplify)
    if len(whole.triangles):
        smaller, move = simplify_mesh(whole, tolerance, original.move_to)
    else:
        smaller, move = simplify_graph(whole, tolerance)
    if len(smaller.vertices) == len(whole.vertices):
        return item
    error = ROUNDING
    if comparison.is_wasserstein:
        move = original.move_to(smaller, comparison.metric)
        error = ENGINE_ERROR
    return Prepared(smaller, whole, item.frame, move + error * radius(whole))
