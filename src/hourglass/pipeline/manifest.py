"""What the ingest stage read, beside the shapes themselves."""

from dataclasses import dataclass

from hourglass.analysis.columns import Columns
from hourglass.analysis.question import Question, question_of
from hourglass.setting_types import Settings


@dataclass(frozen=True)
class Simplification:
    vertices_before: int
    vertices_after: int
    distance_bound: dict[str, float]  # on how far any "integral" and any "maximum" moved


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
class Manifest:
    """Each list has an entry for each shape. The first `references` are the reference set."""

    reading: str  # a digest of the input files, the reading settings and the code
    table: str  # the hash of the table of shapes
    names: list[str]
    references: int
    vertices: list[int]
    digests: list[str]
    columns: Columns
    record: InputRecord
    # For a common pose: each shape's angle, and whether it was mirrored first.
    poses: list[tuple[float, bool]]

    def question(self, settings: Settings) -> Question:
        return question_of(self.names, self.references, self.columns, settings)
