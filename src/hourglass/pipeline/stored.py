"""Transforms as the earlier stages left them, each with its shape."""

from collections.abc import Iterator

from hourglass.pipeline.files import SHAPES
from hourglass.pipeline.job import Job
from hourglass.pipeline.shape_table import stored_shapes
from hourglass.pipeline.vine_table import stored_transforms
from hourglass.vines.transform import Transform


def transforms(job: Job, numbers: range) -> Iterator[tuple[int, Transform]]:
    for chunk in job.plan.chunks.values():
        part = range(max(chunk.shapes.start, numbers.start), min(chunk.shapes.stop, numbers.stop))
        if not part:
            continue
        shapes = stored_shapes(job.folder / SHAPES, part)
        vines = stored_transforms(job.folder / chunk.vines, part)
        for number, shape, transform in zip(part, shapes, vines, strict=True):
            transform._shape = shape
            yield number, transform


def transform(job: Job, number: int) -> Transform:
    ((_, found),) = transforms(job, range(number, number + 1))
    return found
