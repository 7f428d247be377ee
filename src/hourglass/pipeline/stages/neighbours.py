"""Gather the blocks of a search into each shape's nearest neighbours."""

import numpy as np

from hourglass.escaping import inert
from hourglass.pipeline.files import spreadsheet
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import neighbours, pair_rows
from hourglass.pipeline.plan import result_columns
from hourglass.pipeline.record import finish, start_afresh
from hourglass.pipeline.tables import write_table


def run(job: Job) -> None:
    start_afresh(job)
    found = neighbours(job.folder, job.plan)
    table = pair_rows(job.plan.names, found, ("rank", *result_columns(job.settings)))
    write_table(job.folder / "neighbours.parquet", table)
    with spreadsheet(job.folder / "neighbours.csv") as write_row:
        write_row(table.column_names)
        for a, b, *values in zip(*table.to_pydict().values(), strict=True):
            write_row([inert(a), inert(b), *values])
    finish(job, infinite=int(np.isinf(found["distance"]).sum()))
