"""What the tests of a run's terms found. It is plain data, so findings can be tested on any."""

from dataclasses import dataclass, field

LEVEL = 0.05


def is_small(p: float | None) -> bool:
    return p is not None and p < LEVEL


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
    f_adjusted: float | None = None

    @property
    def is_clear(self) -> bool:
        return is_small(self.p)

    @property
    def is_hopeless(self) -> bool:
        """Whether no data at all could have given a clear result."""
        return self.least_p is not None and self.least_p >= LEVEL


@dataclass(frozen=True)
class Extremes:
    """Of the pairs of groups that clearly differ in some number, the one that differs most."""

    low: str
    high: str
    low_value: float
    high_value: float


@dataclass(frozen=True)
class Sizes:
    """Whether the groups differ in size and, if so, what is left of the difference in shape."""

    test: Outcome
    given_size: Outcome | None = None
    medians: Extremes | None = None
    # The pooled medians of `medians`' low and high group, if they lie the other way round.
    reversed_medians: tuple[float, float] | None = None


@dataclass(frozen=True)
class Procedure:
    """What the test of a term did, beyond permuting plain means."""

    takes_slopes: bool = False
    fits_within: bool = False  # other terms were fitted within its cells
    has_unequal_replicates: bool = False
    flips_signs: bool = False
    rotates: bool = False
    rescales: bool = False  # wherever unequal variances are allowed for


@dataclass(frozen=True)
class TermOutcomes:
    """All the tests of one factor or interaction."""

    overall: Outcome
    parts: list[str]
    given: list[str] = field(default_factory=list)
    group_count: int = 0
    has_numbered_groups: bool = False
    # Its groups do, or those of another factor, so that `p_unequal` decides.
    has_unequal_spreads: bool = False
    procedure: Procedure = Procedure()
    pairs: list[Outcome] = field(default_factory=list)
    # How many of the tested pairs could have come out clear, after the adjustment.
    hopeful_pairs: int = 0
    spread: Outcome | None = None
    groups_in_spread: int = 0  # those with enough replicates for that test
    spreads: Extremes | None = None
    sizes: Sizes | None = None

    @property
    def name(self) -> str:
        return self.overall.factor

    def deciding_p(self, test: Outcome) -> float | None:
        """Where spreads differ, the usual p can be far too small or too large."""
        return test.p_unequal if self.has_unequal_spreads else test.p

    def deciding_pair_p(self, pair: Outcome) -> float | None:
        return pair.p_unequal_adjusted if self.has_unequal_spreads else pair.p_adjusted

    @property
    def differs(self) -> bool:
        return is_small(self.deciding_p(self.overall))

    @property
    def clear_pairs(self) -> list[Outcome]:
        return [pair for pair in self.pairs if is_small(self.deciding_pair_p(pair))]

    def title(self, level: str) -> str:
        """A bare number would not read as a group."""
        return f"{self.name} {level}" if self.has_numbered_groups else level

    def rows(self) -> list[Outcome]:
        of_size = [self.sizes.test, self.sizes.given_size] if self.sizes else []
        return [row for row in (self.overall, *self.pairs, self.spread, *of_size) if row]
