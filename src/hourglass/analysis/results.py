"""What each phase of the analysis gives. Findings, figures and the report are made from these."""

from dataclasses import dataclass, field
from statistics import fmean

from hourglass.analysis.averages.results import AlongAxis, Average, Line, Modes, Trend, have_means
from hourglass.analysis.columns import Texts
from hourglass.base.text import listed
from hourglass.compare.phrases import Phrases
from hourglass.stats.exemplars import Fidelity
from hourglass.stats.members import Accuracy, Group
from hourglass.stats.permutation.outcomes import Outcome, TermOutcomes


@dataclass(frozen=True)
class Link:
    """How closely a plain measure goes with some numbers, by rank."""

    measure: str
    correlation: float
    # For a trend: the correlation that allows for nothing, if its sign is the other.
    reversed_correlation: float | None = None


@dataclass(frozen=True)
class Contrast:
    """How one group differs from another in a plain measure, allowing for all else."""

    measure: str
    median: float
    other_median: float
    share: float  # of the pairs of one shape from each, those that differ this way
    # The two medians that allow for nothing, if they lie the other way round.
    reversed_medians: tuple[float, float] | None = None


@dataclass(frozen=True)
class Difference:
    """Two groups that differ in shape, and the measures that clearly tell them apart, if any."""

    group: str
    other: str
    contrasts: list[Contrast]


@dataclass(frozen=True)
class Description:
    """How shape differs with one factor."""

    differences: list[Difference] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)  # of a trend
    # Where no one pair of groups is known to differ: the measures that the groups differ in.
    measures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class GroupMeasure:
    """One measure in one group, and a row of measures.csv."""

    factor: str
    group: str
    measure: str
    n: int
    units: int | None
    mean: float
    sd: float | None
    lower_quartile: float
    median: float
    upper_quartile: float
    adjusted_lower_quartile: float | None = None
    adjusted_median: float | None = None
    adjusted_upper_quartile: float | None = None


@dataclass(frozen=True)
class GroupOutline:
    level: str
    size: int
    mean: list[Line]  # closed rings, or none for trees and open curves
    members: list[Line]  # the lines of a few of them


@dataclass(frozen=True)
class Place:
    """A point on the overall mean outline. `gap` is how far apart the drawn means are there."""

    x: float
    y: float
    gap: float
    is_marked: bool


@dataclass(frozen=True)
class Outlines:
    factor: str
    groups: list[GroupOutline]  # the largest
    group_count: int
    places: list[Place]  # none if there was no test
    # The other terms, whether the means could allow for them, and whether they would differ the
    # other way if they did not.
    others: list[str] = field(default_factory=list)
    is_adjusted: bool = True
    is_reversed: bool = False

    @property
    def marked(self) -> list[Place]:
        """The places where the groups differ, with the widest gap last."""
        return sorted((place for place in self.places if place.is_marked), key=lambda p: p.gap)

    @property
    def widest_gap(self) -> float:
        return max((place.gap for place in self.marked), default=0.0) or 1.0

    @property
    def caption(self) -> str:
        if any(group.mean for group in self.groups):
            caption = "Mean outlines, with some members behind them. A mean smooths spikes away."
            if self.others:
                verb = "allow" if self.is_adjusted else "cannot allow"
                caption += f" The means {verb} for {listed(self.others)}."
        else:
            caption = "Some members of each group. They have no mean outline."
        if self.places and not self.marked:
            caption += " No place differs clearly."
        if len(self.groups) < self.group_count:
            caption += f" The largest {len(self.groups)} of {self.group_count} groups."
        return caption


@dataclass(frozen=True)
class Prediction:
    group: str
    probability: float
    is_far: bool


@dataclass(frozen=True)
class Accuracies:
    plain: float
    balanced: float  # counts each group alike

    @classmethod
    def of(cls, confusion: list[list[int]]) -> "Accuracies":
        hits = [row[k] for k, row in enumerate(confusion)]
        sizes = [sum(row) for row in confusion]
        return cls(sum(hits) / sum(sizes), fmean(h / n for h, n in zip(hits, sizes, strict=True)))


@dataclass(frozen=True)
class Classes:
    """`confusion[i][j]` counts the held-out shapes of group i that were taken for group j."""

    factor: str
    levels: list[str]
    confusion: list[list[int]]
    predictions: list[Prediction | None]  # for each analysed shape
    # If features were used: what the distance and each of their views would score by itself.
    alone: dict[str, Accuracies] = field(default_factory=dict)
    has_equal_priors: bool = False

    @property
    def sizes(self) -> list[int]:
        return [sum(row) for row in self.confusion]

    @property
    def accuracy(self) -> float:
        return Accuracies.of(self.confusion).plain

    @property
    def balanced_accuracy(self) -> float:
        return Accuracies.of(self.confusion).balanced

    @property
    def guessed(self) -> float:
        """The accuracy of always guessing the largest group."""
        return max(self.sizes) / sum(self.sizes)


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
class Exemplars:
    """The coordinates that the exemplars gave, which all else then rests on."""

    count: int
    axes: int = 0
    held: float = 0.0  # the axes' share of the variation, as the distances to the exemplars show it
    fidelity: Fidelity | None = None  # None if there were too few further pairs


@dataclass(frozen=True)
class Scope:
    """What follows from the question alone. Shapes go by their numbers in the table of shapes."""

    names: list[str]
    # The shapes that are analysed, and those that they are compared with. None is excluded.
    rows: list[int]
    columns: list[int]
    phrases: Phrases
    excluded: list[int] = field(default_factory=list)
    # The factors that have groups. The first colours the report.
    groupings: dict[str, Texts] = field(default_factory=dict)
    unit: str | None = None
    # Columns that could be factors, and one that should perhaps have been the unit.
    sheet_columns: list[str] = field(default_factory=list)
    shared_source: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def shown(self) -> list[int]:
        """The shapes of either side that are not left out, in rising order."""
        return sorted({*self.rows, *self.columns})


@dataclass(frozen=True)
class Neighbours:
    """What each shape's nearest neighbour tells."""

    accuracy: dict[str, Accuracy] = field(default_factory=dict)
    unit: str | None = None  # that neighbours had to differ in, to count for the accuracy
    warnings: list[str] = field(default_factory=list)  # of copies


@dataclass(frozen=True)
class Embedding:
    sample: list[int] = field(default_factory=list)  # that the map's axes and the tests rest on
    map: Map | None = None
    exemplars: Exemplars | None = None


@dataclass(frozen=True)
class Tests:
    terms: list[TermOutcomes]
    reason: str | None = None  # why there are no tests, scores or map, if that is so
    permutations: int = 999
    # These two are of the first grouping.
    groups: list[Group] = field(default_factory=list)
    classes: Classes | None = None

    @property
    def outcomes(self) -> list[Outcome]:
        return [row for term in self.terms for row in term.rows()]

    @property
    def scores(self) -> dict[int, float]:
        scored = (group for group in self.groups if group.scores)
        return {i: s for group in scored for i, s in zip(group.members, group.scores, strict=True)}


@dataclass(frozen=True)
class Morphology:
    """What takes the shapes themselves, and not only their distances."""

    group_measures: list[GroupMeasure] = field(default_factory=list)
    axis_links: list[Link | None] = field(default_factory=list)  # of the map's first two axes
    # For the terms that shape clearly differs with: how, in plain measures.
    descriptions: dict[str, Description] = field(default_factory=dict)
    outlines: Outlines | None = None  # of the first grouping
    trends: list[Trend] = field(default_factory=list)
    axes: list[AlongAxis] = field(default_factory=list)
    modes: Modes | None = None
    modes_asked: int = 0

    @property
    def rows_of_averages(self) -> list[list[Average]]:
        """Those that are drawn together: as means if all have one, and else as typical shapes."""
        rows = [list(trend.averages) for trend in self.trends]
        rows.append([average for axis in self.axes for average in axis.averages])
        return [*rows, self.modes.averages] if self.modes else rows

    @property
    def typical_shapes(self) -> set[int]:
        rows = (row for row in self.rows_of_averages if not have_means(row))
        return {each.typical for row in rows for each in row}


@dataclass(frozen=True)
class Analysis:
    """The phases, in their order."""

    scope: Scope
    neighbours: Neighbours
    embedding: Embedding
    tests: Tests
    morphology: Morphology = Morphology()
