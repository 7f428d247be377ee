"""Normalise, simplify, pose and measure a chunk's shapes, unless an earlier run has done so."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from threadpoolctl import threadpool_limits

from hourglass.base.result_folder import PREPARED
from hourglass.compare.comparison import ANY
from hourglass.errors import InputError
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.warm_up import compile_once
from hourglass.pipeline.plan.listing import Listing
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import Preparer
from hourglass.shapes.bundle import in_groups
from hourglass.shapes.complex import Complex, content_digest
from hourglass.store.prepared_table import AS_READ, Traits, prepared_rows, prepared_schema, renamed
from hourglass.store.shape_table import chosen_shapes, stored_shapes
from hourglass.store.tables import check_table, read_columns, read_table, table_writer


def earlier_prepared(job: Job, digests: list[str], schema: pa.Schema) -> pa.Table:
    """Return rows of prepared chunks, for shapes that had these digests as they were read."""
    wanted = pa.array(digests, pa.string())
    own = {chunk.prepared_name for chunk in job.plan.chunks.values()}
    parts = [schema.empty_table()]
    for file in sorted((job.folder / PREPARED).glob(f"[!.]*-{job.plan.keys.preparing}.parquet")):
        if file.stem in own:
            continue
        try:
            is_wanted = pc.is_in(read_columns(file, [AS_READ])[AS_READ], wanted)
            if pc.any(is_wanted).as_py():
                check_table(file)
                parts.append(read_table(file).filter(is_wanted).cast(schema))
        except InputError as error:
            job.log(f"passed over {error}")
    return pa.concat_tables(parts).combine_chunks()


def preparer_of(job: Job, shapes: Path) -> Preparer:
    """Every chunk finds the same common pose."""
    kind = preparer_class(job.plan.listing.dimensions)
    templates = job.plan.listing.draw.templates
    if templates and kind.has_outlines:
        compile_once(ANY, "bottleneck", kind.dimensions, has_triangles=False)
    as_read = chosen_shapes(shapes, templates)
    return kind(job.settings, [as_read[i] for i in templates], job.threads)


def new_rows(shapes: Sequence[Complex], preparer: Preparer, listing: Listing) -> pa.Table:
    poser = preparer.poser
    first_template = listing.digests[listing.draw.templates[poser.root]] if poser else None
    items = preparer.prepare(shapes)
    digests = map(content_digest, shapes)
    # An aligned run has no use for them, but an unaligned one may take these rows over.
    stretches = preparer.stretches_of([item.whole for item in items])
    traits = [
        Traits(
            digest_as_read=as_read,
            is_first_template=as_read == first_template,
            size=item.frame.size,
            weighed_by=item.frame.weighed_by,
            moved=item.moved,
            stretch=stretch,
        )
        for as_read, item, stretch in zip(digests, items, stretches, strict=True)
    ]
    return prepared_rows(items, traits, prepared_schema(type(preparer)))


def places_in(table: pa.Table) -> dict[str, int]:
    return {digest: place for place, digest in enumerate(table[AS_READ].to_pylist())}


def run(job: Job, shapes: Path, prepared: Path) -> None:
    plan = job.plan
    sizes = {chunk.prepared_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("prepare", prepared, sizes)
    numbers = plan.chunk_named(job.part).shapes
    digests = plan.listing.digests
    schema = prepared_schema(preparer_class(plan.listing.dimensions))
    earlier = earlier_prepared(job, digests[numbers.start : numbers.stop], schema)
    ready = places_in(earlier)
    preparer = None  # Posing the templates takes time, so it waits for a shape that is new.
    first = numbers.start
    # Threads within a matrix product would compete with the jobs, and could change its last bit.
    with threadpool_limits(1), table_writer(prepared, schema) as writer:
        for group in in_groups(stored_shapes(shapes, numbers)):
            own = digests[first : first + len(group)]
            parts = [earlier.take(pa.array([ready[d] for d in own if d in ready], pa.int64()))]
            if new := [shape for shape, d in zip(group, own, strict=True) if d not in ready]:
                preparer = preparer or preparer_of(job, shapes)
                parts.append(new_rows(new, preparer, plan.listing))
            rows = pa.concat_tables(parts)
            places = places_in(rows)
            writer.write_table(renamed(rows.take([places[d] for d in own]), group, first))
            first += len(group)
            counter.add(len(group))
