"""The factors' values, as groups or as trends, and what in them should make a user look twice."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from hourglass.analysis.columns import LABEL, NUMBER, Numbers, Texts
from hourglass.analysis.question import Question
from hourglass.base.trends import TREND, is_measurement

MOST_LOOKALIKES = 5


def looks_measured(question: Question, factor: str) -> bool:
    """Go by the cells that are numbers. Labels always name groups."""
    if question.columns.is_our_size(factor):
        return True
    column = question.columns.numbers(factor)
    numbers = [number for i in question.kept if (number := column[i]) is not None]
    return factor != LABEL and is_measurement(factor, numbers)


def is_trend(question: Question, factor: str) -> bool:
    if kind := question.factors[factor]:
        return kind == TREND
    return looks_measured(question, factor) and not question.first_non_number(factor)


def groupings(question: Question) -> dict[str, Texts]:
    names = (name for name in question.factors if not is_trend(question, name))
    return {name: question.columns.texts(name) for name in names}


def factor_values(question: Question) -> dict[str, Texts | Numbers]:
    groups = groupings(question)
    return {
        name: groups[name] if name in groups else question.columns.numbers(name)
        for name in question.factors
    }


def doubts(question: Question) -> list[str]:
    """Return notes on values that may not be what the user meant."""
    groups = groupings(question)
    named = groups | {name: question.columns.texts(name) for name in question.unit_columns}
    notes = lookalikes({name: [cells[i] for i in question.kept] for name, cells in named.items()})
    for name in groups:
        if not question.factors[name] and looks_measured(question, name):
            notes.append(
                f"{name} looks like measurements, but was taken as groups because of "
                f"{question.first_non_number(name)!r}. Write plain numbers, and leave missing "
                "ones empty."
            )
    return notes


def lookalikes(columns: Mapping[str, Iterable[str | None]]) -> list[str]:
    """Point out levels that differ only in case or spaces, which count as different groups."""
    notes = []
    for name, values in columns.items():
        spellings = defaultdict[object, list[str]](list)
        for level, count in Counter(value for value in values if value is not None).items():
            plain = "".join(unicodedata.normalize("NFKC", level).casefold().split())
            meaning = float(plain) if NUMBER.fullmatch(plain) else plain
            spellings[meaning].append(f"{level!r} ({count})")
        if alike := [" and ".join(levels) for levels in spellings.values() if len(levels) > 1]:
            notes.append(
                f"In {name}, {'; '.join(alike[:MOST_LOOKALIKES])} differ only in case or spaces "
                "or zeros, but count as different groups."
            )
    return notes
