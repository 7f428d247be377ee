"""Gather the blocks of a search into each shape's nearest neighbours."""

from pathlib import Path

import pyarrow as pa

from hourglass.analysis.columns import LABEL
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredBlocks
from hourglass.store.pair_table import pair_rows
from hourglass.store.sheet_files import cell, spreadsheet, write_line
from hourglass.store.tables import write_table


def run(job: Job, blocks: list[Path], table: Path, sheet: Path) -> None:
    plan = job.plan
    (nearest,) = StoredBlocks(plan, blocks).results()
    rows = pair_rows(plan.names, nearest, ("rank", *plan.kind.result_columns))
    labels = job.manifest.columns.own[LABEL]
    if any(labels):
        b_labels = pa.array([labels[j] for j in nearest["column"]], pa.string())
        rows = rows.append_column("b_label", b_labels)
    write_table(table, rows)
    with spreadsheet(sheet) as stream:
        write_line(stream, map(cell, rows.column_names))
        for row in zip(*rows.to_pydict().values(), strict=True):
            write_line(stream, map(cell, row))
