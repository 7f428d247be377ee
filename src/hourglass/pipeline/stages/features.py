"""Describe each shape of a chunk by its features."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from hourglass.compare.features import Features
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.warm_up import warm_up_features
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.describer import Describer
from hourglass.shapes.bundle import in_groups
from hourglass.store.feature_table import SHAPES_IN_A_GROUP, feature_rows, feature_schema
from hourglass.store.prepared_table import stored_measures
from hourglass.store.shape_table import chosen_shapes, stored_shapes
from hourglass.store.tables import table_writer


def described(describer: Describer, table: Path, numbers: range) -> Iterator[Features]:
    """A few shapes are in memory at a time."""
    measures = np.array(stored_measures(table, type(describer.preparer), numbers))
    for shapes in in_groups(stored_shapes(table, numbers)):
        own, measures = np.split(measures, [len(shapes)])
        yield describer.features(shapes, own)


def run(job: Job, shapes: Path, features: Path) -> None:
    plan = job.plan
    sizes = {chunk.features_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("features", features, sizes)
    warm_up_features(plan)
    drawn = plan.listing.draw.for_features
    templates = chosen_shapes(shapes, drawn)
    preparer = preparer_class(plan.listing.dimensions)(job.settings)
    describer = Describer(preparer, [templates[i] for i in drawn])
    schema = feature_schema(describer.sampler.names())
    chunk = plan.chunk_named(job.part).shapes
    with threadpool_limits(1), table_writer(features, schema) as writer:
        for first in range(0, len(chunk), SHAPES_IN_A_GROUP):
            numbers = chunk[first : first + SHAPES_IN_A_GROUP]
            parts = list(described(describer, shapes, numbers))
            names = plan.names[numbers.start : numbers.stop]
            writer.write_table(feature_rows(numbers, names, parts, schema))
            counter.add(len(numbers))
