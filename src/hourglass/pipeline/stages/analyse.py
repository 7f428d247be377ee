"""From the distances to answers: tests of the groups, and each shape's place among the others."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from hourglass.analysis import analyse as answers
from hourglass.analysis import by_shapes
from hourglass.analysis.by_exemplars import FurtherPairs, of_exemplars
from hourglass.analysis.question import Question
from hourglass.analysis.result_tables import (
    descriptions,
    groups_sheet,
    measures_sheet,
    shapes_sheet,
)
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredBlocks, stored_distances
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.prepare.planar.preparer import CommonPose
from hourglass.shapes.complex import Complex
from hourglass.shapes.draw_order import by_lot, templates_among
from hourglass.stats.members import Surroundings
from hourglass.store.documents import read_document, write_document
from hourglass.store.pair_table import read_pairs
from hourglass.store.prepared_table import stored_measures, stored_poses
from hourglass.store.shape_table import chosen_shapes, in_groups, stored_shapes
from hourglass.store.sheet_files import write_sheet, write_sheet_as_table


def nearest_of_search(plan: Plan, blocks: list[Path]) -> answers.Near:
    table = StoredBlocks(plan, blocks).neighbours()
    first = (table["rank"] == 1) & (table["distance"] < math.inf)
    near = dict.fromkeys(plan.rows, Surroundings(None, math.inf, None))
    pairs = (table[column][first].tolist() for column in ("row", "column", "distance"))
    for i, j, distance in zip(*pairs, strict=True):
        near[i] = Surroundings(j, distance, j)
    return near


def further_pairs(tables: list[Path]) -> FurtherPairs:
    if not tables:
        return FurtherPairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
    (pairs,) = map(read_pairs, tables)
    return FurtherPairs(pairs["row"], pairs["column"], pairs["integral"])


def posed_shapes(table: Path, plan: Plan, numbers: list[int]) -> Iterator[Complex]:
    """Yield shapes to lay over each other. In an unaligned run, they stay as they lie."""
    shapes = stored_shapes(table, numbers)
    if not plan.comparison.is_aligned:
        yield from shapes
        return
    drawn = templates_among(by_lot(stored_shapes(table, numbers)))
    templates = chosen_shapes(table, [numbers[place] for place in drawn])
    pose = CommonPose([templates[numbers[place]] for place in drawn], plan.settings)
    for group in in_groups(shapes):
        yield from (shape for shape, _ in pose.apply(group))


def from_distances(
    plan: Plan, manifest: Manifest, question: Question, numbers: list[Path], further: list[Path]
) -> answers.Answers:
    if plan.is_search:
        near = nearest_of_search(plan, numbers)
        return answers.of_search(plan.names, manifest.references, question, near)
    asked = plan.settings.groups
    distances = stored_distances(plan, manifest, numbers[0])
    distances = replace(distances, dimensions=plan.listing.dimensions)
    if plan.exemplars:
        pairs = further_pairs(further)
        return of_exemplars(plan.names, question, distances, pairs, asked.permutations, asked.seed)
    return answers.of_matrix(plan.names, question, distances, asked.permutations, asked.seed)


def run(
    job: Job,
    listing: Path,
    manifest: Path,
    ingested: Path,
    numbers: list[Path],
    further: list[Path],
    shapes: Path,
    table: Path,
    groups: Path,
    by_group: Path,
    analysis: Path,
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan = Plan.read(listing, job.settings)
    about = read_document(manifest, Manifest)
    question = about.question(job.settings)
    dimensions = plan.listing.dimensions
    counter = job.counter("analyse", 3)
    # More threads than the job was given would wait for cores that other jobs have.
    with threadpool_limits(job.threads):
        found, near, study, coordinates = from_distances(plan, about, question, numbers, further)
        found = replace(found, dimensions=dimensions)
        counter.add()
        of_everyone = stored_measures(ingested, dimensions)
        measures = {i: of_everyone[i] for i in found.rows}
        # Only planar shapes have mean outlines.
        posed = partial(posed_shapes, ingested, plan) if dimensions == 2 else None
        found = by_shapes.described(found, question, study, measures, posed)
    counter.add()
    poses = stored_poses(ingested, dimensions) if plan.listing.draw.templates else {}
    described = descriptions(found, near, question.columns, measures, poses)
    sheet = shapes_sheet(found, near, question.columns, described, coordinates)
    write_sheet(shapes, sheet)
    write_sheet_as_table(table, sheet)
    write_sheet(groups, groups_sheet(found))
    write_sheet(by_group, measures_sheet(found))
    write_document(analysis, found)
    counter.add()
