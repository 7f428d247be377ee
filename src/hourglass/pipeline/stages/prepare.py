"""Normalise, simplify, pose and measure a chunk's shapes, unless an earlier run has done so."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import pyarrow as pa
from threadpoolctl import threadpool_limits

from hourglass.morphology.measures import measures_of
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.warm_up import warm_up_common_pose
from hourglass.pipeline.pairs.reuse import earlier_prepared
from hourglass.pipeline.plan.plan import Plan
from hourglass.prepare.common_pose import Posed, Posing, posing
from hourglass.prepare.planar.preparer import prepare, stretch_of
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.pose import Pose
from hourglass.shapes.spatial.turn import NO_TURN
from hourglass.store.prepared_table import AS_READ, Traits, prepared_rows, prepared_schema, renamed
from hourglass.store.shape_table import chosen_shapes, in_groups, stored_shapes
from hourglass.store.tables import table_writer


class Preparer:
    def __init__(self, job: Job, plan: Plan, shapes: Path) -> None:
        self.job = job
        self.plan = plan
        self.shapes = shapes
        self.templates = plan.listing.draw.templates

    @cached_property
    def posing(self) -> Posing:
        """Every chunk finds the same."""
        if self.plan.listing.dimensions == 2:
            warm_up_common_pose()
        as_read = chosen_shapes(self.shapes, self.templates)
        return posing([as_read[i] for i in self.templates], self.job.settings, self.job.threads)

    def rows(self, shapes: Sequence[Complex]) -> pa.Table:
        settings = self.job.settings
        if self.templates:
            items = self.posing.prepare(shapes)
            first_template = self.plan.listing.digests[self.templates[self.posing.root]]
        else:
            unturned = NO_TURN if self.plan.listing.dimensions == 3 else Pose(0.0)
            items = [Posed(prepare(shape, settings), unturned) for shape in shapes]
            first_template = None
        traits = []
        for shape, (item, _) in zip(shapes, items, strict=True):
            as_read = content_digest(shape)
            traits.append(
                Traits(
                    digest_as_read=as_read,
                    is_first_template=as_read == first_template,
                    size=item.frame.size,
                    weighed_by=item.frame.weighed_by,
                    moved=item.moved,
                    # An aligned run has no use for it, but an unaligned one may take this row over.
                    stretch=stretch_of(item.whole),
                )
            )
        compared = [item.prepared.shape for item in items]
        measures = [measures_of(shape) for shape in compared]
        return prepared_rows(compared, measures, [item.pose for item in items], traits)


def places_in(table: pa.Table) -> dict[str, int]:
    return {digest: place for place, digest in enumerate(table[AS_READ].to_pylist())}


def run(job: Job, listing: Path, shapes: Path, prepared: Path) -> None:
    plan = Plan.read(listing, job.settings)
    sizes = {chunk.prepared_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("prepare", prepared, sizes)
    numbers = plan.chunk_named(job.part).shapes
    digests = plan.listing.digests
    earlier = earlier_prepared(job, plan, digests[numbers.start : numbers.stop])
    ready = places_in(earlier)
    preparer = Preparer(job, plan, shapes)
    first = numbers.start
    schema = prepared_schema(plan.listing.dimensions)
    # Threads within a matrix product would compete with the jobs, and could change its last bit.
    with threadpool_limits(1), table_writer(prepared, schema) as writer:
        for group in in_groups(stored_shapes(shapes, numbers)):
            own = digests[first : first + len(group)]
            parts = [earlier.take(pa.array([ready[d] for d in own if d in ready], pa.int64()))]
            if new := [shape for shape, d in zip(group, own, strict=True) if d not in ready]:
                parts.append(preparer.rows(new))
            rows = pa.concat_tables(parts)
            places = places_in(rows)
            writer.write_table(renamed(rows.take([places[d] for d in own]), group, first))
            first += len(group)
            counter.add(len(group))
