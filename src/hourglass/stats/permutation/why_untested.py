"""Why a test has no result, or what limits the result that it has."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import FEWEST_REPLICATES
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.outcomes import LEVEL
from hourglass.stats.permutation.replicates import Level
from hourglass.stats.terms import Term, is_constant_in, name_of

MOST_LEVELS = 200


def untestable(values: Sequence[str | float | None]) -> str | None:
    """Say why a factor can be neither tested nor allowed for."""
    sizes = Counter(value for value in values if value is not None)
    if not sizes:
        return "no shape has a value for it"
    is_trend = isinstance(next(iter(sizes)), float)
    if len(sizes) == 1:
        return "all shapes have the same value" if is_trend else "all shapes are in one group"
    if is_trend:
        return None
    if max(sizes.values()) == 1:
        return "each group has only one shape"
    if len(sizes) > MOST_LEVELS:
        return f"its {len(sizes)} groups are over the limit of {MOST_LEVELS}"
    return None


def why_no_df(design: Design, term: Term) -> str:
    """The term adds nothing to the others, among the shapes."""
    if len(term.parts) > 1:
        return "too few combinations of its factors occur"
    if not term.values.any():
        return "the shapes that have every factor all have the same value of it"
    for other in design.allowed_for(term):
        is_finer = (
            not other.is_trend and len(other.parts) == 1 and other.width > term.values.max() + 1
        )
        if is_finer and is_constant_in(term.values, other.codes):
            inner, outer = name_of(other.parts), name_of(term.parts)
            return (
                f"each {inner} has only one {outer}, so nothing is left once {inner} is allowed "
                f"for. Take {inner} out of --factors, and give --unit {inner}"
            )
    return "it is confounded with the other factors, which already tell its groups apart"


def why_too_few(fit: Fit) -> str:
    """The shapes tell the term from the others, but its replicates leave nothing to judge it by."""
    replicates = fit.replicates
    if replicates.level == Level.SHAPES:
        return "too few shapes are left to measure the variation within groups"
    if replicates.level == Level.WITHIN_UNITS:
        return on_varying_units(fit) or "too few units are left to compare within"
    if not fit.term.is_trend and fit.term.width == len(replicates):
        return "each group is a single unit, so the two cannot be told apart"
    return "too few units are left to measure the variation among them"


def on_varying_units(fit: Fit) -> str | None:
    """Say so if a term varies within some units only, as the others then play no part."""
    replicates, term, units = fit.replicates, fit.term, fit.design.units
    if units is None or not replicates.is_within_units:
        return None
    fewest_replicates = 1 if replicates.blocks is None else 2
    varying = np.count_nonzero(np.bincount(replicates.units) >= fewest_replicates)
    count = int(units.max()) + 1
    if varying == count:
        return None
    note = f"it varies within {varying} of the {count} units, and only those count"
    may_be_a_slip = not term.is_trend and len(term.parts) == 1 and 2 * varying <= count
    if may_be_a_slip:
        note += ". If each unit should be in one group, correct the sheet"
    return note


def on_small_groups(fit: Fit, tested: int) -> str | None:
    """Say so if only some groups could be tested for their spread."""
    if tested == fit.term.width:
        return None
    replicates = "shapes" if fit.design.units is None else "units"
    needed = f"a group needs {FEWEST_REPLICATES} {replicates} to show its spread"
    if tested < 2:
        return f"{needed}, and no two groups have them"
    return f"{needed}, so only {tested} of the {fit.term.width} groups count"


def scarce(permutations: int, has_units: bool) -> str:
    """Name what there is too little of, where no shuffle could give a small p."""
    if 1 / (permutations + 1) > LEVEL / 2:
        return "permutations"
    return "units" if has_units else "shapes"


def on_least_p(design: Design, least_p: float) -> str | None:
    if least_p <= LEVEL / 2:
        return None
    lacking = scarce(design.permutations, has_units=design.units is not None)
    return f"with so few {lacking}, p cannot be much under {least_p:.2g}"
