"""Warnings that the unit may not be the one that the tests need."""

import shlex
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from hourglass.analysis.columns import FILE, IMAGE, Texts
from hourglass.analysis.factors import factor_values, groupings
from hourglass.analysis.question import Question, Unit

# A column is a level above the units only if it joins at least so many, and such a share of them.
# A few equal values may be chance.
FEWEST_JOINED = 3
LEAST_SHARE_JOINED = 0.25


def unit_warnings(question: Question) -> Iterator[str]:
    yield from on_shared_names(question)
    yield from on_higher_level(question)


def on_shared_names(question: Question) -> Iterator[str]:
    """Plants 1 to 4 in every group look just like four plants that each got every treatment.

    Only the user knows which it is, unless each unit is one of several files or images.
    """
    units = question.units()
    if units is None:
        return
    columns = question.columns
    sources = columns.own[columns.source]
    is_ours = all(
        name in (FILE, IMAGE) and name not in columns.sheet for name in question.unit_columns
    )
    if is_ours or (len(set(sources)) > 1 and not repeated(units, sources, question.kept)):
        return
    for factor, levels in groupings(question).items():
        if found := repeated(units, levels, question.kept):
            unit, (first, second, *_) = next(iter(found.items()))
            yield (
                f"Check the units: {len(found)} name(s) of {question.unit} occur in several groups "
                f"of {factor}, such as {':'.join(unit)!r} in {first} and in {second}. Each is "
                f"taken as one {question.unit}, measured in all those groups. If they only share "
                f"a name, the tests are wrong: give --unit {factor}:{question.unit}."
            )


def repeated(units: list[Unit | None], values: Texts, shapes: list[int]) -> dict[Unit, list[str]]:
    """Return the units that have several of these values, each with them."""
    found = defaultdict[Unit, dict[str, None]](dict)
    for i in shapes:
        unit, value = units[i], values[i]
        if unit is not None and value is not None:
            found[unit][value] = None
    return {unit: list(seen) for unit, seen in found.items() if len(seen) > 1}


def on_higher_level(question: Question) -> Iterator[str]:
    """Images of one animal are alike, so with a treatment for each animal, it is the unit."""
    units: Sequence[Hashable] = question.units() or range(len(question.columns.sizes))
    factors = factor_values(question)
    combinations = list(zip(*factors.values(), strict=True))
    all_units = len({units[i] for i in question.kept})
    levels = []
    for name, written in question.columns.sheet.items():
        # A sheet may have hundreds of measurements, which a first count passes over quickly.
        is_finer = len({written[i] for i in question.kept}) >= all_units
        if is_finer or name in (*factors, *question.unit_columns):
            continue
        cells = question.columns.texts(name)
        shapes = [i for i in question.kept if cells[i] is not None and units[i] is not None]
        count, unit_count = (len({column[i] for i in shapes}) for column in (cells, units))
        joins_many = unit_count - count >= max(FEWEST_JOINED, LEAST_SHARE_JOINED * unit_count)
        if not joins_many or not determines(units, cells, shapes):
            continue
        held = [factor for factor, values in factors.items() if determines(cells, values, shapes)]
        # A column that only renames the groups, or their combinations, is no level.
        if held and not determines(combinations, cells, shapes):
            levels.append((count, name, held[0]))
    if levels:
        count, name, factor = min(levels, key=lambda level: level[0])
        unit = question.unit or "shape"
        yield (
            f"Check the unit: each {unit} is in one of {count} groups of {name}, and each {name} "
            f"has one {factor}. If each {name} is one animal, plant or the like, its shapes are "
            f"not independent and the p-values of {factor} are too small: give "
            f"--unit {shlex.quote(name)}."
        )


def determines(first: Sequence[Hashable], second: Sequence[Hashable], shapes: list[int]) -> bool:
    """Whether each value of the first goes with one of the second, where that is not missing."""
    pairs = {(first[i], second[i]) for i in shapes if second[i] is not None}
    return bool(pairs) and len(pairs) == len({value for value, _ in pairs})
