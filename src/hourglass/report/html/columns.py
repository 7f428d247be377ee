"""What the report's map can be coloured by, and what it says of a shape that is selected."""

from collections.abc import Iterator, Sequence

from hourglass.analysis.factors import factor_values
from hourglass.analysis.question import Question
from hourglass.analysis.results import Analysis
from hourglass.morphology.measures import AnyMeasures
from hourglass.report.html.specimens import Entry, groups_column, numbers_column, only
from hourglass.report.palette import Palette, level_colours

# A user's own numbers are shown as they were given.
GIVEN_DIGITS = 9


def columns_of(
    analysis: Analysis, question: Question, palette: Palette, measures: Sequence[AnyMeasures]
) -> list[Entry]:
    """The factors come first. `measures` has those of each analysed shape."""
    scope, count = analysis.scope, len(analysis.scope.names)
    shown = scope.shown
    columns: list[Entry | None] = []
    for name, values in factor_values(question).items():
        if name in scope.groupings:
            columns.append(groups_column(name, only(shown, values), palette.groups[name], count))
        else:
            digits = 4 if question.columns.is_our_size(name) else GIVEN_DIGITS
            columns.append(numbers_column(name, only(shown, values), count, digits))
    columns = [column | {"factor": True} for column in columns if column]
    if (units := question.units()) and question.unit not in question.factors:
        names = {i: unit and ":".join(unit) for i, unit in only(shown, units).items()}
        colours = level_colours(names.values(), palette.taken)
        columns.append(groups_column(question.unit or "", names, colours, count))
    columns += computed(analysis, palette)
    if "size" not in question.factors:
        columns.append(numbers_column("size", only(shown, question.columns.sizes), count))
    for name, numbers in zip(measures[0]._fields, zip(*measures, strict=True), strict=True):
        columns.append(numbers_column(name, dict(zip(scope.rows, numbers, strict=True)), count))
    return [column for column in columns if column]


def computed(analysis: Analysis, palette: Palette) -> Iterator[Entry | None]:
    rows, count = analysis.scope.rows, len(analysis.scope.names)
    if modes := analysis.morphology.modes:
        colours = {str(mode): colour for mode, colour in enumerate(palette.modes, 1)}
        yield groups_column(
            "mode", dict(zip(rows, map(str, modes.of_shapes), strict=True)), colours, count
        )
    if classes := analysis.tests.classes:
        guesses = {i: each.group for i, each in zip(rows, classes.predictions, strict=True) if each}
        name = f"predicted {classes.factor}"
        yield groups_column(name, guesses, palette.groups[classes.factor], count) | {"guess": True}
    yield numbers_column("outlier score", analysis.tests.scores, count)
