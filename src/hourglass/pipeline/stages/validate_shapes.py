"""Check the diagrams of every shape in a chunk against gudhi."""

from pathlib import Path

import numpy as np

from hourglass.pipeline.checks.pairs import checker_class
from hourglass.pipeline.checks.refereeing import as_a_verdict
from hourglass.pipeline.checks.verdict import CheckedShapes
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.store.documents import write_document


def run(job: Job, shapes: Path, vines: Path, checked: Path) -> None:
    plan = job.plan
    sizes = {chunk.checked_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("validate_shapes", checked, sizes)
    numbers = plan.chunk_named(job.part).shapes
    checker = checker_class(plan.listing.dimensions)
    worst = 0.0
    with as_a_verdict(plan, job.folder):
        for group in StoredVines(plan, shapes, [vines]).in_groups(numbers):
            generators = [np.random.default_rng([job.settings.validation.seed, i]) for i in group]
            worst = max(worst, checker.check_shapes(list(group.values()), generators))
            counter.add(len(group))
    write_document(checked, CheckedShapes(len(numbers), worst))
