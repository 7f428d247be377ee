"""Preparing a shape by a run's settings. The bound on simplifying depends on the comparison."""

import math
from collections.abc import Sequence

from hourglass.compare.comparison import PRINCIPAL, Comparison
from hourglass.errors import InputError
from hourglass.setting_types import Settings
from hourglass.shapes.complex import Complex
from hourglass.shapes.plane import join_crossings
from hourglass.shapes.pose import (
    CommonPose,
    chord,
    lie_at_all_angles,
    posed,
    principal_angle,
    radius,
)
from hourglass.shapes.prepare import Preparation, Prepared, mixed_weights

BOTTLENECK = Comparison()
# Relative to the radius. A measured Wasserstein distance is too small only by its rounding.
ENGINE_ERROR = 2.0**-36


def prepare(shape: Complex, settings: Settings) -> Prepared:
    comparison = Comparison.compiled(settings)

    def measure(whole: Complex, smaller: Complex, by: Comparison = BOTTLENECK) -> float:
        from hourglass.vines.vines import vines_of  # Loads the compiler, which few runs need here.

        a = vines_of(whole, comparison.extended)
        b = vines_of(smaller, comparison.extended)
        return by.engine.curve(a, b).maximum

    preparation = Preparation(
        centre=settings.is_centred,
        scale=settings.is_scaled,
        by=settings.normalized_by,
        simplify=settings.simplify,
        plane=comparison.extended,
    )
    try:
        found = preparation.apply(shape, measure)
    except InputError as error:
        raise InputError(f"shape {shape.name!r}: {error}.") from None
    if not found.moved:
        return found
    tilt = 0.0
    if comparison.rotations == PRINCIPAL:
        tilt = math.remainder(principal_angle(found.whole) - principal_angle(found.shape), math.pi)
    if not comparison.is_wasserstein:
        return found._replace(moved=found.moved + chord(radius(found.whole), tilt))
    # That bound is the bottleneck's. Many small features that go can add up to far more.
    measured = measure(found.whole, posed(found.shape, tilt), comparison)
    return found._replace(moved=measured + ENGINE_ERROR * radius(found.whole))


def in_common_pose(
    shapes: Sequence[Complex], frame: Sequence[Complex], settings: Settings, threads: int = 1
) -> tuple[list[Complex], CommonPose]:
    """Pose prepared shapes by the common pose of `frame`, as far as the settings allow."""
    from hourglass.compare.common_pose import Poser  # Loads the compiler, as above.

    poser = Poser(settings.align.rotations != 1, settings.align.reflections, settings.extended)
    found = poser.common_pose(shapes, frame, threads)
    turned = [posed(shape, *pose) for shape, pose in zip(shapes, found.poses, strict=True)]
    # Rounding in the turn can make edges cross anew.
    return [join_crossings(shape) for shape in turned] if settings.extended else turned, found


def warnings_on(prepared: Sequence[Prepared], settings: Settings) -> list[str]:
    """Return what would make a data set's distances mislead."""
    found = [
        note[0].upper() + note[1:] for note in mixed_weights(p.frame.weighed_by for p in prepared)
    ]
    if settings.align.rotations == 1 and lie_at_all_angles([p.whole for p in prepared]):
        found.append(
            "These shapes lie at all angles and are compared as they lie, so the distances mostly "
            "reflect which way each points. Unless that matters, add --rotations any --reflections."
        )
    return found
