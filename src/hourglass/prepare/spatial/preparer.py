"""3D shapes are simplified last, so that their move is measured in the directions of the run."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hourglass.compare.comparison import COMMON, Comparison
from hourglass.jit.interrupt import in_threads
from hourglass.prepare.preparer import ENGINE_ERROR, ROUNDING, Poser, Prepared, Preparer
from hourglass.prepare.spatial import axes
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.simplify import farthest_in_space, simplify_graph
from hourglass.shapes.spatial.simplify import simplify_mesh
from hourglass.shapes.spatial.turn import NO_TURN

if TYPE_CHECKING:
    from hourglass.vines.vines import Vines


class Original:
    """An unsimplified shape, to measure smaller ones against."""

    def __init__(self, shape: Complex, circles: int) -> None:
        self.shape = shape
        self.circles = circles

    def vines_of(self, shape: Complex) -> "list[Vines]":
        from hourglass.vines.sphere import shape_vines  # Loads the compiler, so only on use.

        return list(shape_vines(shape, False, self.circles).per_circle)

    @cached_property
    def vines(self) -> "list[Vines]":
        return self.vines_of(self.shape)

    def move_to(self, smaller: Complex, metric: str = "bottleneck") -> float:
        """Return the largest distance between the two shapes' diagrams on any of the circles."""
        curves = map(Comparison(metric=metric).engine.curve, self.vines, self.vines_of(smaller))
        return max(curve.maximum for curve in curves)


class SpatialPreparer(Preparer):
    dimensions = 3
    unturned = NO_TURN
    most_templates = 8  # Every shape is fitted to every template.
    trials = 2
    has_outlines = False
    stretches_of = staticmethod(axes.stretches_of)
    lie_at_all_angles = staticmethod(axes.lie_at_all_angles)
    advised_rotations = COMMON

    def prepare(self, shapes: Iterable[Complex]) -> list[Prepared]:
        items = in_threads(lambda shape, _: self.normalized(shape), shapes, self.threads)
        if self.poser:
            for k, (whole, pose) in enumerate(self.posed([i.whole for i in items], self.poser)):
                items[k] = Prepared(whole, whole, items[k].frame, pose)
        return in_threads(lambda item, _: self.simplified(item), items, self.threads)

    def template(self, shape: Complex) -> Complex:
        return self.normalized(shape).whole

    def simplified(self, item: Prepared) -> Prepared:
        """A graph's move by the bottleneck is bounded in every direction. Any other is measured."""
        if not self.settings.simplify:
            return item
        whole = item.whole
        comparison = Comparison.compiled(self.settings, self.dimensions)
        original = Original(whole, comparison.directions.circles)
        tolerance = item.frame.length(self.settings.simplify)
        if len(whole.triangles):
            smaller, move = simplify_mesh(whole, tolerance, original.move_to)
        else:
            smaller, move = simplify_graph(whole, tolerance, farthest_in_space)
        if len(smaller.vertices) == len(whole.vertices):
            return item
        error = ROUNDING
        if comparison.is_wasserstein:
            move = original.move_to(smaller, comparison.metric)
            error = ENGINE_ERROR
        return item._replace(shape=smaller, moved=move + error * radius(whole))

    @staticmethod
    def new_poser(templates: Sequence[Complex], allowed: Comparison, threads: int) -> Poser:
        from hourglass.prepare.spatial.poser import SpatialPoser  # Slow to import.

        return SpatialPoser(templates, allowed.reflections, threads)
