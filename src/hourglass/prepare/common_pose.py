"""Preparing shapes by a run's settings, in the common pose of some templates."""

from collections.abc import Sequence
from typing import NamedTuple

from hourglass.jit.interrupt import Flag, in_threads
from hourglass.prepare.planar.preparer import CommonPose, prepare
from hourglass.prepare.spatial.preparer import normalized, simplified
from hourglass.settings.types import Settings
from hourglass.shapes.complex import Complex
from hourglass.shapes.normalize import Prepared
from hourglass.shapes.pose import Pose
from hourglass.shapes.spatial.turn import Turn, turned


class Posed(NamedTuple):
    prepared: Prepared  # whose `shape` is in the pose
    pose: Pose | Turn  # from how it lay once it was normalised


class PlanarPosing:
    """Shapes are simplified first, which speeds up the search. The bound holds in any pose."""

    def __init__(self, templates: Sequence[Complex], settings: Settings, threads: int) -> None:
        self.settings = settings
        prepared = [prepare(shape, settings).shape for shape in templates]
        self.pose = CommonPose(prepared, settings, threads)
        self.root = self.pose.poser.root

    def prepare(self, shapes: Sequence[Complex]) -> list[Posed]:
        items = [prepare(shape, self.settings) for shape in shapes]
        lying = self.pose.apply(item.shape for item in items)
        return [
            Posed(item._replace(shape=shape), pose)
            for item, (shape, pose) in zip(items, lying, strict=True)
        ]


class SpatialPosing:
    """Shapes are simplified last, so that their move is measured in the directions of the run."""

    def __init__(self, templates: Sequence[Complex], settings: Settings, threads: int) -> None:
        from hourglass.prepare.spatial.poser import (
            SpatialPoser,  # Loads SciPy, as few runs need to.
        )

        self.settings = settings
        self.threads = threads
        wholes = [normalized(shape, settings).whole for shape in templates]
        self.poser = SpatialPoser(wholes, settings.align.reflections, threads)
        self.root = self.poser.root

    def prepare(self, shapes: Sequence[Complex]) -> list[Posed]:
        def prepare_one(shape: Complex, stop: Flag) -> Posed:
            item = normalized(shape, self.settings)
            turn = self.poser.turn_of(item.whole)
            whole = turned(item.whole, turn)
            return Posed(simplified(Prepared(whole, whole, item.frame), self.settings), turn)

        return in_threads(prepare_one, shapes, self.threads)


Posing = PlanarPosing | SpatialPosing


def posing(templates: Sequence[Complex], settings: Settings, threads: int = 1) -> Posing:
    """The templates are as read. The result's `root` is the place of the most central one."""
    kind = SpatialPosing if templates[0].dimensions == 3 else PlanarPosing
    return kind(templates, settings, threads)
