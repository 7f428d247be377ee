"""Preparing a shape by a run's settings. The bound on simplifying depends on the comparison."""

import math
from collections.abc import Iterable, Sequence

from hourglass.compare.comparison import ANY, COMMON, PRINCIPAL, Comparison
from hourglass.errors import InputError
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.prepare.spatial import axes
from hourglass.prepare.spatial.preparer import normalized, simplified
from hourglass.settings.types import Settings
from hourglass.shapes.complex import Complex, dimensions_of, radius
from hourglass.shapes.normalize import ENGINE_ERROR, Preparation, Prepared, mixed_weights
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose, chord, elongation, lie_at_all_angles, posed, principal_angle

BOTTLENECK = Comparison()


def prepare(shape: Complex, settings: Settings) -> Prepared:
    if shape.dimensions == 3:
        return simplified(normalized(shape, settings), settings)
    return prepare_planar(shape, settings)


def prepare_planar(shape: Complex, settings: Settings) -> Prepared:
    def measure(whole: Complex, smaller: Complex, by: Comparison = BOTTLENECK) -> float:
        from hourglass.vines.vines import vines_of  # Loads the compiler, which few runs need here.

        a = vines_of(whole, settings.extended)
        b = vines_of(smaller, settings.extended)
        return by.engine.curve(a, b).maximum

    preparation = Preparation(
        centre=settings.is_centred,
        scale=settings.is_scaled,
        by=settings.normalized_by,
        simplify=settings.simplify,
        plane=settings.extended,
    )
    try:
        found = preparation.apply(shape, measure)
    except InputError as error:
        raise InputError(f"shape {shape.name!r}: {error}.") from None
    if not found.moved:
        return found
    comparison = Comparison.compiled(settings)
    tilt = 0.0
    if comparison.rotations == PRINCIPAL:
        tilt = math.remainder(principal_angle(found.whole) - principal_angle(found.shape), math.pi)
    if not comparison.is_wasserstein:
        return found._replace(moved=found.moved + chord(radius(found.whole), tilt))
    # That bound is the bottleneck's. Many small features that go can add up to far more.
    measured = measure(found.whole, posed(found.shape, tilt), comparison)
    return found._replace(moved=measured + ENGINE_ERROR * radius(found.whole))


class CommonPose:
    """The pose that some prepared planar templates give, as far as the settings allow."""

    def __init__(self, templates: Sequence[Complex], settings: Settings, threads: int = 1) -> None:
        from hourglass.prepare.planar.poser import Poser  # Loads the compiler, as above.

        self.extended = settings.extended
        self.threads = threads
        self.poser = Poser(
            templates,
            rotates=settings.align.rotations != 1,
            reflections=settings.align.reflections,
            extended=settings.extended,
            threads=threads,
        )

    def apply(self, shapes: Iterable[Complex]) -> list[tuple[Complex, Pose]]:
        """Return each prepared shape as it lies in this pose, and what took it there."""

        def turn(shape: Complex, stop: Flag) -> tuple[Complex, Pose]:
            pose = self.poser.pose_of(shape, stop)
            turned = posed(shape, *pose)
            # Rounding in the turn can make edges cross anew.
            return join_crossings(turned) if self.extended else turned, pose

        return in_threads(turn, shapes, self.threads)


def stretch_of(shape: Complex) -> list[float]:
    """Return which way a shape is drawn out, and how much, as `warnings_on` takes it."""
    if shape.dimensions == 3:
        return axes.stretch_of(shape)
    stretch = elongation(shape)
    return [stretch.real, stretch.imag]


def on_angles(stretches: Sequence[Sequence[float]], dimensions: int) -> list[str]:
    if dimensions == 3:
        is_so = axes.lie_at_all_angles(stretches)
        rotations = COMMON
    else:
        is_so = lie_at_all_angles([complex(x, y) for x, y in stretches])
        rotations = ANY
    warning = (
        "These shapes lie at all angles and are compared as they lie, so the distances mostly "
        f"reflect which way each points. Unless that matters, add --rotations {rotations} "
        "--reflections."
    )
    return [warning] if is_so else []


def warnings_on(
    weighed_by: Iterable[str | None],
    stretches: Sequence[Sequence[float]],
    settings: Settings,
    dimensions: int,
) -> list[str]:
    """Return what would make a data set's distances mislead. Both have an entry for each shape."""
    found = [note[0].upper() + note[1:] for note in mixed_weights(weighed_by, dimensions)]
    if settings.align.rotations == 1:
        found += on_angles(stretches, dimensions)
    return found


def warnings_on_prepared(prepared: Sequence[Prepared], settings: Settings) -> list[str]:
    dimensions = dimensions_of(item.whole for item in prepared)
    weighed_by = [item.frame.weighed_by for item in prepared]
    stretches = [stretch_of(item.whole) for item in prepared]
    return warnings_on(weighed_by, stretches, settings, dimensions)
