"""The content of run.json. Publishing adds `files`, the hash of each other result."""

from dataclasses import dataclass

from hourglass.base.result_folder import JsonObject
from hourglass.compare.directions import Quadrature
from hourglass.pipeline.plan.manifest import InputRecord
from hourglass.settings.types import Settings


@dataclass(frozen=True)
class Computation:
    settings: Settings
    versions: dict[str, str]
    table: str  # the hash of the table of shapes
    shapes: int
    references: int
    pairs: int
    pairs_computed: int  # those of `pairs` that this run did not find ready
    infinite_pairs: int
    dimensions: int
    quadrature: Quadrature | None  # only in 3D


@dataclass(frozen=True)
class ClassRecord:
    """`confusion` has a row for each true group, and a column for each predicted one."""

    factor: str
    groups: list[str]
    accuracy: float
    balanced_accuracy: float
    confusion: list[list[int]]
    alone: dict[str, dict[str, float]]  # both accuracies of each view, if features were used


@dataclass(frozen=True)
class Tables:
    """What new shapes are later compared with, by its paths in the result folder."""

    vines: list[str]
    features: list[str]
    templates_of_features: list[int]  # where each pair takes its own pose


@dataclass(frozen=True)
class RunRecord(InputRecord, Computation):
    """The file has the keys of `Computation`, then those of `InputRecord`, and then these."""

    excluded: list[str]
    exemplars: JsonObject | None  # the analysis' `Exemplars`, whose module is slow to load
    # The digests of the templates and of the exemplars, and how they differ from the last run's.
    drawn: dict[str, list[str]]
    changes: list[str]
    tables: Tables
    classes: ClassRecord | None
    findings: list[str]
    methods: str
