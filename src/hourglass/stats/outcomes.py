"""What the tests of a run's terms found. It is plain data, so findings can be tested on any."""

from dataclasses import dataclass, field

LEVEL = 0.05


@dataclass(frozen=True)
class Outcome:
    """One test, and a row of groups.csv. Where there is no p, `note` says why."""

    factor: str
    test: str
    group_a: str | None = None
    group_b: str | None = None
    n: int | None = None
    df: int | None = None
    r2: float | None = None
    f: float | None = None
    p: float | None = None
    p_adjusted: float | None = None
    note: str | None = None
    r2_adjusted: float | None = None
    p_unequal: float | None = None
    p_unequal_adjusted: float | None = None
    tested_as: str | None = None
    replicates: int | None = None
    shuffled: str | None = None
    least_p: float | None = None

    @property
    def is_clear(self) -> bool:
        return self.p is not None and self.p < LEVEL

    @property
    def is_hopeless(self) -> bool:
        """Whether no data at all could have given a clear result."""
        return self.least_p is not None and self.least_p >= LEVEL


@dataclass(frozen=True)
class Sizes:
    """Whether the groups differ in size and, if so, what is left of the difference in shape."""

    test: Outcome
    medians: dict[str, float]
    given_size: Outcome | None = None


@dataclass(frozen=True)
class TermOutcomes:
    """All the tests of one factor or interaction."""

    overall: Outcome
    parts: list[str]
    given: list[str] = field(default_factory=list)
    group_count: int = 0
    has_numbered_groups: bool = False
    # Its groups, or for an interaction those of a part, so that `p_unequal` decides.
    has_unequal_spreads: bool = False
    has_unequal_replicates: bool = False
    pairs: list[Outcome] = field(default_factory=list)
    # How many of the tested pairs could have come out clear, after the adjustment.
    hopeful_pairs: int = 0
    spread: Outcome | None = None
    spreads: dict[str, float] = field(default_factory=dict)
    sizes: Sizes | None = None

    @property
    def name(self) -> str:
        return self.overall.factor

    def title(self, level: str) -> str:
        """A bare number would not read as a group."""
        return f"{self.name} {level}" if self.has_numbered_groups else level

    def rows(self) -> list[Outcome]:
        of_size = [self.sizes.test, self.sizes.given_size] if self.sizes else []
        return [row for row in (self.overall, *self.pairs, self.spread, *of_size) if row]
