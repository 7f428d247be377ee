"""From the distances to answers: tests of the groups, and each shape's place among the others."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from hourglass.analysis import result_tables
from hourglass.analysis.analyse import scope_of
from hourglass.analysis.averages.weighted import Posing
from hourglass.analysis.by_shapes import morphology_of
from hourglass.analysis.predictions import no_features
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.runner.memory import give_back_freed_memory
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import Preparer
from hourglass.shapes.bundle import in_groups
from hourglass.shapes.complex import Complex
from hourglass.store.documents import write_document
from hourglass.store.feature_table import stored_features
from hourglass.store.prepared_table import stored_measures, stored_poses
from hourglass.store.shape_table import chosen_shapes, stored_shapes
from hourglass.store.sheet_files import write_sheet, write_sheet_as_table


def posing(table: Path, plan: Plan, preparer: Preparer) -> Posing:
    """Give shapes to lay over each other: as they lie, or in the common pose of their features."""
    if not preparer.has_outlines:
        return None
    drawn = plan.listing.draw.for_features
    if not drawn:
        return partial(stored_shapes, table)
    templates = chosen_shapes(table, drawn)
    poser = preparer.poser_for([templates[i] for i in drawn])

    def posed(numbers: list[int]) -> Iterator[Complex]:
        for group in in_groups(stored_shapes(table, numbers)):
            yield from (shape for shape, _ in preparer.posed(group, poser))

    return posed


def run(
    job: Job,
    ingested: Path,
    distances: list[Path],
    features: list[Path],
    shapes: Path,
    table: Path,
    groups: Path,
    by_group: Path,
    modes: Path,
    analysis: Path,
) -> None:
    plan = job.plan
    question = job.manifest.question(job.settings)
    kind = preparer_class(plan.listing.dimensions)
    counter = job.counter("analyse", 3)
    # Threads within a matrix product could change its last bit. Whole parts run together instead.
    with threadpool_limits(1):
        scope = scope_of(
            plan.names, job.manifest.references, question, plan.comparison.directions.phrases
        )
        source = partial(stored_features, features) if job.settings.groups.features else no_features
        resolution = job.manifest.resolution(job.settings)
        if plan.kind.exemplars:  # The analysis of a slide is its run's largest job.
            give_back_freed_memory()
        answers = plan.kind.answers(scope, question, distances, resolution, source)
        if plan.kind.exemplars:
            give_back_freed_memory()
        counter.add()
        measures = dict(zip(scope.rows, stored_measures(ingested, kind, scope.rows), strict=True))
        posed = posing(ingested, plan, kind(job.settings)) if answers.study else None
        morphology = morphology_of(answers, question, measures, posed)
    counter.add()
    whole = replace(answers.analysis, morphology=morphology)
    poses = stored_poses(ingested, kind) if plan.listing.draw.templates else {}
    sheet = result_tables.shapes_sheet(
        answers._replace(analysis=whole), question.columns, measures, poses
    )
    write_sheet(shapes, sheet)
    write_sheet_as_table(table, sheet)
    del sheet  # For a slide it takes as much memory as writing the analysis does.
    write_sheet(groups, result_tables.groups_sheet(whole))
    write_sheet(by_group, result_tables.measures_sheet(whole))
    write_sheet(modes, result_tables.modes_sheet(whole))
    write_document(analysis, whole)
    counter.add()
