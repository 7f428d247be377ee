"""Check the diagrams of every shape in a chunk against gudhi."""

from pathlib import Path

import numpy as np

from hourglass.pipeline.checks.refereeing import as_a_verdict
from hourglass.pipeline.checks.verdict import CheckedShapes
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.documents import write_document
from hourglass.validation.checks import check_shape
from hourglass.validation.sphere import check_shape_in_space
from hourglass.vines.sphere import SphereVines


def run(job: Job, listing: Path, shapes: Path, vines: Path, checked: Path) -> None:
    plan = Plan.read(listing, job.settings)
    sizes = {chunk.checked_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("validate_shapes", checked, sizes)
    numbers = plan.chunk_named(job.part).shapes
    errors = []
    with as_a_verdict(plan, job.folder):
        for number, each in StoredVines(plan, shapes, [vines]).whole(numbers):
            rng = np.random.default_rng([job.settings.validation.seed, number])
            if isinstance(each, SphereVines):
                errors.append(check_shape_in_space(each, rng))
            else:
                errors.append(check_shape(each, rng))
            counter.add()
    write_document(checked, CheckedShapes(len(errors), max(errors)))
