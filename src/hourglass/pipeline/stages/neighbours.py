"""Gather the blocks of a search into each shape's nearest neighbours."""

from pathlib import Path

import pyarrow as pa

from hourglass.analysis.columns import LABEL
from hourglass.base.text import inert
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredBlocks
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.documents import read_document
from hourglass.store.files import spreadsheet
from hourglass.store.pair_table import pair_rows
from hourglass.store.tables import write_table


def run(
    job: Job, listing: Path, manifest: Path, blocks: list[Path], table: Path, sheet: Path
) -> None:
    plan = Plan.read(listing, job.settings)
    found = StoredBlocks(plan, blocks).neighbours()
    rows = pair_rows(plan.names, found, ("rank", *plan.result_columns))
    labels = read_document(manifest, Manifest).columns.own[LABEL]
    if any(labels):
        of_neighbours = pa.array([labels[j] for j in found["column"]], pa.string())
        rows = rows.append_column("b_label", of_neighbours)
    write_table(table, rows)
    with spreadsheet(sheet) as write_row:
        write_row(rows.column_names)
        for row in zip(*rows.to_pydict().values(), strict=True):
            write_row([inert(cell) if isinstance(cell, str) else cell for cell in row])
