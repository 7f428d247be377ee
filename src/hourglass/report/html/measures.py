"""The report's tables of the measures by group."""

from typing import NamedTuple

from hourglass.analysis.columns import LOG_SIZE, SIZE
from hourglass.analysis.prose.terms import allowances, in_three_digits
from hourglass.analysis.results import Analysis, GroupMeasure


class MeasureTable(NamedTuple):
    factor: str
    allows_for: str | None
    measures: list[str]
    rows: dict[str, list[str]]  # for each group, a cell for each measure


def measure_tables(analysis: Analysis) -> list[MeasureTable]:
    """A table has the adjusted numbers, as the findings do, wherever the factor has any."""
    tables = []
    for term in analysis.tests.terms:
        rows = [row for row in analysis.morphology.group_measures if row.factor == term.name]
        adjusted = [row for row in rows if row.adjusted_median is not None]
        is_adjusted = bool(adjusted) and bool(term.given or analysis.scope.unit)
        shown = adjusted if is_adjusted else rows
        if is_adjusted and {SIZE, LOG_SIZE} & set(term.given):
            # Allowing for it leaves every group the same size.
            shown = [row for row in shown if row.measure != SIZE]
        cells = {(row.group, row.measure): cell_of(row, is_adjusted) for row in shown}
        measures = list(dict.fromkeys(measure for _, measure in cells))
        by_group = {group: [cells.get((group, m), "") for m in measures] for group, _ in cells}
        if cells:
            allows_for = allowances(term, analysis.scope.unit) if is_adjusted else None
            tables.append(MeasureTable(term.name, allows_for, measures, by_group))
    return tables


def cell_of(row: GroupMeasure, is_adjusted: bool) -> str:
    plain = row.lower_quartile, row.median, row.upper_quartile
    adjusted = row.adjusted_lower_quartile, row.adjusted_median, row.adjusted_upper_quartile
    lower, median, upper = map(in_three_digits, adjusted if is_adjusted else plain)
    return f"{median} ({lower} to {upper})"
