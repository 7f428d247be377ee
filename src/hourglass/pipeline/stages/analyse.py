"""From the distances to answers: tests of the groups, and each shape's place among the others."""

import math
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from hourglass.analysis import answers
from hourglass.analysis.columns import NUMBER, SIZE, Columns
from hourglass.analysis.results import Analysis
from hourglass.escaping import inert
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks, stored_distances
from hourglass.stats.members import Surroundings
from hourglass.stats.outcomes import Outcome
from hourglass.store.documents import write_document
from hourglass.store.files import Cell, spreadsheet

Sheet = dict[str, list[Cell]]


def nearest_of_search(plan: Plan, blocks: list[Path]) -> answers.Near:
    table = StoredBlocks(plan, blocks).neighbours()
    first = (table["rank"] == 1) & (table["distance"] < math.inf)
    near = dict.fromkeys(plan.rows, Surroundings(None, math.inf, None))
    pairs = (table[column][first].tolist() for column in ("row", "column", "distance"))
    for i, j, distance in zip(*pairs, strict=True):
        near[i] = Surroundings(j, distance, j)
    return near


def written(value: Cell) -> Cell:
    """Return a cell as a spreadsheet should get it: never a formula, and empty for a NaN."""
    if isinstance(value, str):
        return value if NUMBER.fullmatch(value) else inert(value)
    return None if value is None or math.isnan(value) else value


def write_sheet(path: Path, columns: Sheet) -> None:
    with spreadsheet(path) as write_row:
        write_row([inert(name) for name in columns])
        for row in zip(*columns.values(), strict=True):
            write_row([written(value) for value in row])


def computed_columns(found: Analysis, near: answers.Near, columns: Columns) -> Sheet:
    sheet: Sheet = {SIZE: [columns.sizes[i] for i in found.rows]}
    sheet.update(columns.physical_sizes(found.rows))
    if found.map:
        for k, axis in enumerate(zip(*found.map.points, strict=True), 1):
            sheet[f"pc{k}"] = list(axis)
    nearest = (near[i].nearest for i in found.rows)
    sheet["nearest"] = [None if j is None else found.names[j] for j in nearest]
    sheet["nearest_distance"] = [near[i].distance for i in found.rows]
    scores = found.scores
    sheet["outlier_score"] = [scores.get(i) for i in found.rows]
    typical = {group.members[0] for group in found.groups}
    sheet["typical"] = [None if found.reason else i in typical for i in found.rows]
    return sheet


def shapes_sheet(found: Analysis, near: answers.Near, columns: Columns) -> Sheet:
    """Keep every column of the sample sheet, under a longer name where one of ours has its own."""
    ours: dict[str, Sequence[Cell]] = {"name": found.names, **columns.own}
    sheet: Sheet = {name: [values[i] for i in found.rows] for name, values in ours.items()}
    computed = computed_columns(found, near, columns)
    for name, values in columns.sheet.items():
        if values != ours.get(name):
            while name in sheet or name in computed:
                name += " (sheet)"
            sheet[name] = [values[i] for i in found.rows]
    return sheet | computed


def groups_sheet(found: Analysis) -> Sheet:
    names = [field.name for field in fields(Outcome)]
    return {name: [getattr(test, name) for test in found.tests] for name in names}


def run(
    job: Job, manifest: Path, numbers: list[Path], shapes: Path, groups: Path, analysis: Path
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan = Plan.read(manifest, job.settings)
    question = plan.manifest.question(job.settings)
    references = plan.manifest.references
    if plan.is_search:
        near = nearest_of_search(plan, numbers)
        found = answers.of_search(plan.names, references, question, near)
    else:
        asked = job.settings.groups
        distances = stored_distances(plan, numbers[0])
        found, near = answers.of_matrix(
            plan.names, question, distances, asked.permutations, asked.seed
        )
    write_sheet(shapes, shapes_sheet(found, near, question.columns))
    write_sheet(groups, groups_sheet(found))
    write_document(analysis, found)
