"""All that the analysis of a run found. Findings, figures and the report are made from this."""

from dataclasses import dataclass, field

from hourglass.analysis.columns import Texts
from hourglass.stats.members import Accuracy, Group
from hourglass.stats.outcomes import Outcome, TermOutcomes


@dataclass(frozen=True)
class Map:
    """`points` has the first principal coordinates of each analysed shape, in their order."""

    points: list[list[float]]
    explained: list[float]  # each axis' share of the positive eigenvalues
    negative: float  # the negative eigenvalues' share of all

    def plane(self) -> list[list[float]]:
        """Return two coordinates, however few axes there are."""
        return [[*point, 0.0, 0.0][:2] for point in self.points]


@dataclass(frozen=True)
class Analysis:
    """Shapes go by their numbers in the table of shapes, which index `names` and `groupings`."""

    names: list[str]
    # The shapes that were analysed, and those that they were compared with. None is excluded.
    rows: list[int]
    columns: list[int]
    excluded: list[int] = field(default_factory=list)
    # Why there are no tests, scores or map, if that is so.
    reason: str | None = None
    # The shapes that the tests and the map's axes rest on.
    sample: list[int] = field(default_factory=list)
    # The factors that have groups. The first colours the report.
    groupings: dict[str, Texts] = field(default_factory=dict)
    unit: str | None = None
    permutations: int = 999
    terms: list[TermOutcomes] = field(default_factory=list)
    map: Map | None = None
    groups: list[Group] = field(default_factory=list)
    accuracy: dict[str, Accuracy] = field(default_factory=dict)
    # The unit that neighbours had to differ in, to count for the accuracy.
    accuracy_unit: str | None = None
    # Columns that could be factors, and one that should perhaps have been the unit.
    sheet_columns: list[str] = field(default_factory=list)
    shared_source: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def tests(self) -> list[Outcome]:
        return [row for term in self.terms for row in term.rows()]

    @property
    def scores(self) -> dict[int, float]:
        scored = (group for group in self.groups if group.scores)
        return {i: s for group in scored for i, s in zip(group.members, group.scores, strict=True)}
