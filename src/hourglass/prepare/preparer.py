"""The one way from shapes as read to the shapes that are compared."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import ANY, Comparison
from hourglass.settings.types import Settings
from hourglass.shapes.complex import Complex
from hourglass.shapes.frame import Frame, Normalization, mixed_weights
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.pose import Pose
from hourglass.shapes.spatial.turn import Turn

# Added to a bound, relative to the shape's radius, for the grid and for the bound's own rounding.
ROUNDING = 2.0**-44
# Likewise. A measured Wasserstein distance is too small only by its rounding.
ENGINE_ERROR = 2.0**-36
# Several templates suit a mixed set better than one does. Fewer are less often changed by one more
# shape, and along a tree of hundreds the poses drift apart.
SHAPES_FOR_A_TEMPLATE = 16
FEWEST_TEMPLATES = 4
# With fewer shapes that have an axis, nothing is said of their angles.
FEWEST_AXES = 10
Stretch = list[float]  # which way a shape is drawn out, and how much


class Prepared(NamedTuple):
    shape: Complex
    whole: Complex  # as it was before simplifying
    frame: Frame
    pose: Pose | Turn  # from how it lay once it was normalised
    # By simplifying: a bound in every direction that is swept, in the units of the results.
    moved: float = 0.0


class Poser(Protocol):
    root: int  # the place of the most central template

    def poses_of(self, shapes: Sequence[Complex], threads: int) -> Sequence[Pose | Turn]: ...


class Preparer(ABC):
    """With templates, which are shapes as read, it also puts shapes in their common pose."""

    dimensions: int
    unturned: Pose | Turn
    most_templates: int
    trials: int  # so many shapes are quickly simplified, to plan by
    has_outlines: bool  # which are posed by sweeps, and have means
    stretches_of: Callable[[Sequence[Complex]], list[Stretch]]
    lie_at_all_angles: Callable[[Sequence[Stretch]], bool]
    advised_rotations: str  # for shapes that do

    def __init__(
        self, settings: Settings, templates: Sequence[Complex] = (), threads: int = 1
    ) -> None:
        self.settings = settings
        self.threads = threads
        self.way = Normalization(settings.is_centred, settings.is_scaled, settings.normalized_by)
        self.poser = self.poser_for(list(map(self.template, templates))) if templates else None

    @abstractmethod
    def prepare(self, shapes: Iterable[Complex]) -> list[Prepared]: ...

    @abstractmethod
    def template(self, shape: Complex) -> Complex:
        """Return a shape as far prepared as it is when it gets its pose."""

    @staticmethod
    @abstractmethod
    def new_poser(templates: Sequence[Complex], allowed: Comparison, threads: int) -> Poser:
        """`allowed` says which poses may be tried, and by which transform."""

    @classmethod
    def templates_among(cls, drawn: list[int]) -> list[int]:
        """Take a set's places `by_lot`. The number changes only where the set has doubled."""
        count = FEWEST_TEMPLATES
        while count < cls.most_templates and 2 * count * SHAPES_FOR_A_TEMPLATE <= len(drawn):
            count *= 2
        return drawn[:count]

    def poser_for(self, templates: Sequence[Complex]) -> Poser:
        align = self.settings.align
        rotations = 1 if align.rotations == 1 else ANY
        allowed = Comparison("lazy", self.settings.extended, rotations, align.reflections)
        return self.new_poser(templates, allowed, self.threads)

    def normalized(self, shape: Complex, frame: Frame | None = None) -> Prepared:
        frame = frame or self.way.frame_of(shape)
        whole = self.in_frame(shape, frame)
        return Prepared(whole, whole, frame, self.unturned)

    def in_frame(self, shape: Complex, frame: Frame) -> Complex:
        return self.joined(self.way.in_frame(shape, frame))

    def joined(self, shape: Complex) -> Complex:
        """The extended transform needs this after any move, whose rounding can make edges cross."""
        return join_crossings(shape) if self.settings.extended else shape

    def posed(self, shapes: Sequence[Complex], poser: Poser) -> list[tuple[Complex, Pose | Turn]]:
        poses = zip(shapes, poser.poses_of(shapes, self.threads), strict=True)
        return [(self.joined(pose.applied_to(shape)), pose) for shape, pose in poses]

    def warnings(self, weighed_by: Iterable[str | None], stretches: Sequence[Stretch]) -> list[str]:
        """Return what would make a set's distances mislead. Both have an entry for each shape."""
        notes = [note[0].upper() + note[1:] for note in mixed_weights(weighed_by, self.dimensions)]
        if self.settings.align.rotations == 1 and self.lie_at_all_angles(stretches):
            notes.append(
                "These shapes lie at all angles and are compared as they lie, so the distances "
                "mostly reflect which way each points. Unless that matters, add --rotations "
                f"{self.advised_rotations} --reflections."
            )
        return notes

    def warnings_about(self, prepared: Sequence[Prepared]) -> list[str]:
        stretches = self.stretches_of([item.whole for item in prepared])
        return self.warnings((item.frame.weighed_by for item in prepared), stretches)


def distance_bounds(moves: Iterable[float], full_turn: float) -> dict[str, float]:
    """Return how far simplifying can have moved any distance, by the triangle inequality."""
    two_largest = sum(sorted(moves)[-2:])
    return {"integral": full_turn * two_largest, "maximum": two_largest}


def are_by_chance(agreement: float, weights: NDArray[np.float64]) -> bool:
    """`agreement` is the length of a sum of vectors, whose own lengths are the weights."""
    chance = math.sqrt(weights @ weights)
    return bool(agreement < min(0.1 + 2 * chance / weights.sum(), 0.6) * weights.sum())
