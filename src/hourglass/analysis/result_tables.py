"""The columns of shapes.csv, groups.csv, measures.csv and modes.csv."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields

import numpy as np

from hourglass.analysis.analyse import Answers
from hourglass.analysis.columns import LABEL, SIZE, Columns
from hourglass.analysis.results import Analysis, GroupMeasure
from hourglass.morphology.measures import AnyMeasures
from hourglass.stats.classifier.model import columns_of
from hourglass.stats.permutation.outcomes import Outcome

Cell = str | float | None
Sheet = dict[str, list[Cell]]
Measured = Mapping[int, AnyMeasures]
Poses = Mapping[str, Sequence[Cell]]


def places_among_others(answers: Answers, columns: Columns) -> Sheet:
    analysis, near = answers.analysis, answers.near
    sheet: Sheet = {SIZE: [columns.sizes[i] for i in analysis.scope.rows]}
    sheet.update(columns.physical_sizes(analysis.scope.rows))
    if analysis.embedding.map:
        points = np.array(analysis.embedding.map.points)
        if analysis.embedding.exemplars and answers.coordinates is not None:
            points = answers.coordinates
        for k, axis in enumerate(points.T, 1):
            sheet[f"pc{k}"] = axis.tolist()
    nearest = (near[i].nearest for i in analysis.scope.rows)
    sheet["nearest"] = [None if j is None else analysis.scope.names[j] for j in nearest]
    sheet["nearest_distance"] = [near[i].distance for i in analysis.scope.rows]
    scores = analysis.tests.scores
    sheet["outlier_score"] = [scores.get(i) for i in analysis.scope.rows]
    typical = {group.members[0] for group in analysis.tests.groups}
    sheet["typical"] = [
        None if analysis.tests.reason else i in typical for i in analysis.scope.rows
    ]
    return sheet


def descriptions(answers: Answers, columns: Columns, measures: Measured, poses: Poses) -> Sheet:
    """Each of these is there only where it applies."""
    analysis, near, *_ = answers
    sheet: Sheet = {}
    labels = columns.own[LABEL]
    if any(labels):
        nearest = (near[i].nearest for i in analysis.scope.rows)
        sheet["nearest_label"] = [None if j is None else labels[j] for j in nearest]
    names = next((row._fields for row in measures.values()), ())
    for name, values in zip(names, zip(*measures.values(), strict=True), strict=True):
        if not all(map(math.isnan, values)):
            sheet[name] = list(values)
    if analysis.tests.classes and answers.predictions:
        sheet |= columns_of(answers.predictions, analysis.tests.classes.levels)
    if analysis.morphology.modes:
        sheet["mode"] = list(analysis.morphology.modes.of_shapes)
    for name, of_everyone in poses.items():
        sheet[name] = [of_everyone[i] for i in analysis.scope.rows]
    return sheet


def shapes_sheet(answers: Answers, columns: Columns, measures: Measured, poses: Poses) -> Sheet:
    """Keep every column of the sample sheet. Where a name is taken twice, one gets a longer one.

    A sheet often has its own `solidity` or `predicted`, so it is ours that gives way for those.
    """
    scope = answers.analysis.scope
    ours: dict[str, Sequence[Cell]] = {"name": scope.names, **columns.own}
    sheet: Sheet = {name: [values[i] for i in scope.rows] for name, values in ours.items()}
    computed = places_among_others(answers, columns)
    for name, values in columns.sheet.items():
        if values != ours.get(name):
            while name in sheet or name in computed:
                name += " (sheet)"
            sheet[name] = [values[i] for i in scope.rows]
    sheet |= computed
    described = descriptions(answers, columns, measures, poses) | columns.addresses(scope.rows)
    for name, cells in described.items():
        while name in sheet:
            name += " (hourglass)"
        sheet[name] = cells
    return sheet


def groups_sheet(analysis: Analysis) -> Sheet:
    names = [field.name for field in fields(Outcome)]
    return {name: [getattr(test, name) for test in analysis.tests.outcomes] for name in names}


def measures_sheet(analysis: Analysis) -> Sheet:
    names = [field.name for field in fields(GroupMeasure)]
    return {
        name: [getattr(row, name) for row in analysis.morphology.group_measures] for name in names
    }


def modes_sheet(analysis: Analysis) -> Sheet:
    modes = analysis.morphology.modes
    rows = [
        (each.factor, each.group, each.unit, mode, count, count / sum(each.counts))
        for each in (modes.shares if modes else [])
        for mode, count in enumerate(each.counts, 1)
    ]
    names = ("factor", "group", "unit", "mode", "n", "share")
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}
