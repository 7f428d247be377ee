"""The columns of shapes.csv, groups.csv and measures.csv."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields

import numpy as np

from hourglass.analysis.analyse import Near
from hourglass.analysis.columns import LABEL, SIZE, Columns
from hourglass.analysis.results import Analysis, GroupMeasure
from hourglass.morphology.measures import AnyMeasures
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.outcomes import Outcome

Cell = str | float | None
Sheet = dict[str, list[Cell]]


def places_among_others(
    found: Analysis, near: Near, columns: Columns, coordinates: Matrix | None
) -> Sheet:
    sheet: Sheet = {SIZE: [columns.sizes[i] for i in found.rows]}
    sheet.update(columns.physical_sizes(found.rows))
    if found.map:
        points = np.array(found.map.points) if coordinates is None else coordinates
        for k, axis in enumerate(points.T, 1):
            sheet[f"pc{k}"] = axis.tolist()
    nearest = (near[i].nearest for i in found.rows)
    sheet["nearest"] = [None if j is None else found.names[j] for j in nearest]
    sheet["nearest_distance"] = [near[i].distance for i in found.rows]
    scores = found.scores
    sheet["outlier_score"] = [scores.get(i) for i in found.rows]
    typical = {group.members[0] for group in found.groups}
    sheet["typical"] = [None if found.reason else i in typical for i in found.rows]
    return sheet


def descriptions(
    found: Analysis,
    near: Near,
    columns: Columns,
    measures: Mapping[int, AnyMeasures],
    poses: Mapping[str, Sequence[Cell]],
) -> Sheet:
    """Each of these is there only where it applies."""
    sheet: Sheet = {}
    labels = columns.own[LABEL]
    if any(labels):
        nearest = (near[i].nearest for i in found.rows)
        sheet["nearest_label"] = [None if j is None else labels[j] for j in nearest]
    names = next((row._fields for row in measures.values()), ())
    for name, values in zip(names, zip(*measures.values(), strict=True), strict=True):
        if not all(map(math.isnan, values)):
            sheet[name] = list(values)
    if found.classes:
        predictions = found.classes.predictions
        sheet["predicted"] = [each.group if each else None for each in predictions]
        sheet["probability"] = [each.probability if each else None for each in predictions]
        sheet["far"] = [each.is_far if each else None for each in predictions]
    for name, of_everyone in poses.items():
        sheet[name] = [of_everyone[i] for i in found.rows]
    return sheet


def shapes_sheet(
    found: Analysis,
    near: Near,
    columns: Columns,
    described: Sheet,
    coordinates: Matrix | None = None,
) -> Sheet:
    """Keep every column of the sample sheet. Where a name is taken twice, one gets a longer one.

    A sheet often has its own `solidity` or `predicted`, so it is ours that gives way for those.
    """
    ours: dict[str, Sequence[Cell]] = {"name": found.names, **columns.own}
    sheet: Sheet = {name: [values[i] for i in found.rows] for name, values in ours.items()}
    computed = places_among_others(found, near, columns, coordinates)
    for name, values in columns.sheet.items():
        if values != ours.get(name):
            while name in sheet or name in computed:
                name += " (sheet)"
            sheet[name] = [values[i] for i in found.rows]
    sheet |= computed
    for name, cells in described.items():
        while name in sheet:
            name += " (hourglass)"
        sheet[name] = cells
    return sheet


def groups_sheet(found: Analysis) -> Sheet:
    names = [field.name for field in fields(Outcome)]
    return {name: [getattr(test, name) for test in found.tests] for name in names}


def measures_sheet(found: Analysis) -> Sheet:
    names = [field.name for field in fields(GroupMeasure)]
    return {name: [getattr(row, name) for row in found.group_measures] for name in names}
