"""From the distances to answers: tests of the groups, and each shape's place among the others."""

import math
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from hourglass.analysis import answers
from hourglass.analysis.columns import NUMBER
from hourglass.analysis.sheets import Cell, Sheet, descriptions, groups_sheet, shapes_sheet
from hourglass.compare.comparison import Comparison
from hourglass.compare.preparing import in_common_pose
from hourglass.escaping import inert
from hourglass.morphology.measures import measures_of
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks, stored_distances
from hourglass.setting_types import Settings
from hourglass.shapes.complex import Complex
from hourglass.stats.members import Surroundings
from hourglass.store.documents import write_document
from hourglass.store.files import spreadsheet
from hourglass.store.shape_table import chosen_shapes, stored_shapes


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


def posed_shapes(table: Path, settings: Settings, numbers: list[int]) -> list[Complex]:
    """Return shapes to lay over each other. In an unaligned run, they stay as they lie."""
    shapes = list(chosen_shapes(table, numbers).values())
    if Comparison.of(settings).is_aligned:
        shapes, _ = in_common_pose(shapes, shapes, settings)
    return shapes


def run(
    job: Job,
    manifest: Path,
    ingested: Path,
    numbers: list[Path],
    shapes: Path,
    groups: Path,
    analysis: Path,
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    settings = job.settings
    plan = Plan.read(manifest, settings)
    question = plan.manifest.question(settings)
    kept = set(question.kept)
    stored = zip(plan.rows, stored_shapes(ingested, plan.rows), strict=True)
    measures = {i: measures_of(shape) for i, shape in stored if i in kept}
    if plan.is_search:
        near = nearest_of_search(plan, numbers)
        found = answers.of_search(plan.names, plan.manifest.references, question, near)
    else:
        asked = settings.groups
        distances = stored_distances(plan, numbers[0])
        # More threads than the job was given would wait for cores that other jobs have.
        with threadpool_limits(job.threads):
            found, near, study = answers.of_matrix(
                plan.names, question, distances, asked.permutations, asked.seed
            )
            if study:
                posed = partial(posed_shapes, ingested, settings)
                found = answers.described(found, study, measures, posed)
    described = descriptions(found, near, question.columns, measures, plan.manifest.poses)
    write_sheet(shapes, shapes_sheet(found, near, question.columns, described))
    write_sheet(groups, groups_sheet(found))
    write_document(analysis, found)
