"""Fill a block: with the pairs that earlier runs have left, and by sweeping the others."""

from pathlib import Path

from hourglass.pipeline.job import progress
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.warm_up import warm_up
from hourglass.pipeline.pairs.matrix_block import BlockPairs
from hourglass.pipeline.pairs.search_block import BlockSearch
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.blocks import SearchBlock
from hourglass.store.pair_table import PLACES, Provenance, pair_rows, write_block
from hourglass.store.shape_table import stored_digests


def run(job: Job, shapes: Path, tables: list[Path], pairs: Path) -> None:
    """`tables` are the block's flight plans if its engine takes those, and else its vines."""
    plan = job.plan
    block = plan.sweeps[job.part]
    # A sample is none of the user's pairs, so it is not counted among them.
    if block.sample:
        counter = job.part_counter(block.folder, pairs, {job.part: 0})
    else:
        sizes = {name: each.size for name, each in plan.blocks.items()}
        counter = job.part_counter("hourglass", pairs, sizes)
    provenance = Provenance(
        method=plan.method,
        rows=list(block.rows),
        columns=list(block.columns),
        row_digests=stored_digests(shapes, block.rows),
        column_digests=stored_digests(shapes, block.columns),
    )
    stored = StoredVines(plan, shapes, tables)
    if not block.uses_flight_plans:
        warm_up(plan)

    if isinstance(block, SearchBlock):
        table, computed = BlockSearch(job, provenance, counter).nearest(stored)
        columns = plan.kind.result_columns
    else:
        filling = BlockPairs(job, block, provenance, shapes)
        taken_over = filling.take_over()
        counter.add(taken_over)
        if block.uses_flight_plans:
            filling.sweep_flight_plans(tables[0], counter)
        else:
            filling.sweep_vines(stored, counter)
        table = filling.ready()
        computed = len(table["row"]) - taken_over
        columns = filling.columns
    progress.note_computed(job.folder, block.name, computed)
    write_block(pairs, pair_rows(plan.names, table, (*columns, *PLACES)), provenance)
    job.log(
        f"kept {len(table['row'])} pairs, {computed} of them new from the {block.engine} engine"
    )
