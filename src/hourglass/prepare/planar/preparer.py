"""Planar shapes are simplified first, which speeds up the search for their pose."""

import math
from collections.abc import Iterable, Sequence

from hourglass.compare.comparison import ANY, PRINCIPAL, Comparison
from hourglass.errors import InputError
from hourglass.prepare.planar import axes
from hourglass.prepare.preparer import ENGINE_ERROR, ROUNDING, Poser, Prepared, Preparer
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.frame import Frame
from hourglass.shapes.pose import Pose, chord, posed, principal_angle
from hourglass.shapes.simplify import farthest_in_plane, is_within, simplify_graph, simplify_region

# Each has half the tolerance of the one before.
ATTEMPTS = 4


class PlanarPreparer(Preparer):
    dimensions = 2
    unturned = Pose(0.0)
    most_templates = 32
    trials = 8
    has_outlines = True
    stretches_of = staticmethod(axes.stretches_of)
    lie_at_all_angles = staticmethod(axes.lie_at_all_angles)
    advised_rotations = ANY

    def prepare(self, shapes: Iterable[Complex]) -> list[Prepared]:
        items = self.as_they_lie(list(shapes))
        if self.poser:
            for k, (shape, pose) in enumerate(self.posed([i.shape for i in items], self.poser)):
                items[k] = items[k]._replace(shape=shape, pose=pose)
        return items

    def template(self, shape: Complex) -> Complex:
        return self.as_they_lie([shape])[0].shape

    def as_they_lie(self, shapes: Sequence[Complex]) -> list[Prepared]:
        return list(map(self.as_it_lies, shapes, self.way.frames_of(shapes)))

    def as_it_lies(self, shape: Complex, frame: Frame) -> Prepared:
        try:
            item = self.simplified(shape, self.normalized(shape, frame))
        except InputError as error:
            raise InputError(f"shape {shape.name!r}: {error}.") from None
        return item._replace(moved=self.move_as_compared(item)) if item.moved else item

    def simplified(self, shape: Complex, item: Prepared) -> Prepared:
        """The frame is the unsimplified shape's, so the bound holds against an unsimplified run."""
        tolerance = self.settings.simplify
        frame = item.frame
        for attempt in range(ATTEMPTS if tolerance else 0):
            if len(shape.triangles):
                smaller = simplify_region(shape, tolerance / 2**attempt)
            else:
                smaller, gap = simplify_graph(shape, tolerance / 2**attempt, farthest_in_plane)
                move = frame.length(gap)
            smaller = self.in_frame(smaller, frame)
            # No theorem bounds the move of a region, or of edges that may have come to cross.
            if len(shape.triangles) or self.settings.extended:
                move = self.measured_move(item.whole, smaller, Comparison())
            rounding = ROUNDING * radius(item.whole)
            if is_within(move, frame.length(tolerance) + rounding):
                return item._replace(shape=smaller, moved=move + rounding)
        return item

    def move_as_compared(self, item: Prepared) -> float:
        comparison = Comparison.compiled(self.settings, self.dimensions)
        whole = item.whole
        tilt = 0.0
        if comparison.rotations == PRINCIPAL:
            tilt = math.remainder(principal_angle(whole) - principal_angle(item.shape), math.pi)
        if not comparison.is_wasserstein:
            return item.moved + chord(radius(whole), tilt)
        # That bound is the bottleneck's. Many small features that go can add up to far more.
        measured = self.measured_move(whole, posed(item.shape, tilt), comparison)
        return measured + ENGINE_ERROR * radius(whole)

    def measured_move(self, whole: Complex, smaller: Complex, by: Comparison) -> float:
        from hourglass.vines.vines import vines_of  # Loads the compiler, which few runs need here.

        a, b = (vines_of(shape, self.settings.extended) for shape in (whole, smaller))
        return by.engine.curve(a, b).maximum

    @staticmethod
    def new_poser(templates: Sequence[Complex], allowed: Comparison, threads: int) -> Poser:
        from hourglass.prepare.planar.poser import PlanarPoser  # Loads the compiler too.

        return PlanarPoser(templates, allowed, threads)
