"""What is known of the input beside the shapes themselves: once it is read, and once ingested."""

from dataclasses import dataclass
from statistics import median

from hourglass.analysis.columns import Columns
from hourglass.analysis.question import Question, question_of
from hourglass.settings.types import Settings

# Well over the distance to a turned copy, for shapes of size 1. A root magnifies rounding.
ROUNDING = {"bottleneck": 1e-10, "wasserstein-1": 1e-10, "wasserstein-2": 1e-7}


@dataclass(frozen=True)
class MeasuredMove:
    """So many pairs, drawn at random, were also compared unsimplified."""

    pairs: int
    largest: dict[str, float]  # the most that their "integral" and their "maximum" moved


@dataclass(frozen=True)
class Simplification:
    vertices_before: int
    vertices_after: int
    distance_bound: dict[str, float]  # on how far any "integral" and any "maximum" moved
    measured_move: MeasuredMove | None = None


@dataclass(frozen=True)
class InputRecord:
    """The part of run.json that is about the input."""

    labels: int
    simplification: Simplification | None
    template: str | None  # the shape that a common pose starts from
    skipped: list[str]
    joins: list[str]
    notes: list[str]
    all_notes: list[str]
    warnings: list[str]
    inputs: dict[str, str]  # the hash of each file


@dataclass(frozen=True)
class Details:
    """Until the shapes are prepared, every size is 1, and the record lacks what that finds."""

    columns: Columns
    record: InputRecord


@dataclass(frozen=True)
class Manifest:
    """Each list has an entry for each shape. The first `references` are the reference set."""

    reading: str  # that of the listing which it was made from
    table: str  # the hash of the table of shapes
    names: list[str]
    references: int
    vertices: list[int]
    digests: list[str]
    columns: Columns
    record: InputRecord

    def question(self, settings: Settings) -> Question:
        return question_of(self.names, self.references, self.columns, settings)

    def resolution(self, settings: Settings) -> float:
        return resolution_of(settings, self.columns.sizes)


def resolution_of(settings: Settings, sizes: list[float]) -> float:
    """Distances that differ by less than this may differ only by rounding."""
    size = 1.0 if settings.is_scaled else median(sizes)
    return ROUNDING[settings.metric] * (size or 1.0)
