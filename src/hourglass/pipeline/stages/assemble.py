"""Gather the blocks into matrices and one table of pairs, a stripe of rows at a time."""

import platform
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hourglass import __version__
from hourglass.pipeline import files
from hourglass.pipeline.job import Job
from hourglass.pipeline.pair_table import PAIRS, TOTALS, pair_rows, read_block
from hourglass.pipeline.tables import table_writer
from hourglass.settings import pose_of

STRIPE_CELLS = 2_000_000
LIBRARIES = ("numpy", "numba", "pandas", "pyarrow", "gudhi", "shapely", "pillow", "snakemake")


def stripes(job: Job) -> Iterator[tuple[range, dict[str, NDArray[Any]]]]:
    """Yield consecutive rows of the matrices, each total as a dense array."""
    plan = job.plan
    height = max(STRIPE_CELLS // len(plan.columns), 1)
    for top in range(0, len(plan.rows), height):
        rows = plan.rows[top : top + height]
        stripe = {total: np.zeros((len(rows), len(plan.columns))) for total in TOTALS}
        for block in plan.blocks.values():
            spans = (block.rows.shapes, block.columns.shapes)
            if not any(span.start < rows.stop and rows.start < span.stop for span in spans):
                continue
            table = read_block(job.folder, block)
            for i, j in ((table["row"], table["column"]), (table["column"], table["row"])):
                inside = (rows.start <= i) & (i < rows.stop)
                cells = i[inside] - rows.start, j[inside]
                for total, values in stripe.items():
                    values[cells] = table[total][inside]
        yield rows, stripe


def write_results(job: Job) -> int:
    """Return the number of infinite distances."""
    plan, infinite, counter = job.plan, 0, job.counter("assemble", len(job.plan.rows))
    header = {"descr": "<f8", "fortran_order": False, "shape": (len(plan.rows), len(plan.columns))}
    with ExitStack() as stack:
        pairs = stack.enter_context(table_writer(job.folder / "pairs.parquet", PAIRS))
        matrices = {}
        for total, stem in files.MATRICES.items():
            partial = stack.enter_context(files.atomic(job.folder / f"{stem}.npy"))
            matrices[total] = stack.enter_context(partial.open("wb"))
            np.lib.format.write_array_header_1_0(matrices[total], header)
        for rows, stripe in stripes(job):
            for total, file in matrices.items():
                file.write(stripe[total].astype("<f8").tobytes())
            above_diagonal = np.array(rows)[:, None] < np.array(plan.columns)
            i, j = np.nonzero(above_diagonal | (not plan.is_square))
            found = {total: values[i, j] for total, values in stripe.items()}
            pairs.write_table(
                pair_rows(plan.names, found | {"row": i + rows.start, "column": j}, PAIRS)
            )
            infinite += int(np.isinf(found["maximum"]).sum())
            counter.add(len(rows))
    sides = {"rows": plan.rows, "columns": plan.columns}
    files.write_json(
        job.folder / "names.json", {k: [plan.names[i] for i in s] for k, s in sides.items()}
    )
    return infinite


def remove_leftovers(job: Job) -> None:
    """Drop superseded tables, so that a stage folder reads as one table, and killed jobs' files."""
    current = {job.folder / table for table in job.plan.tables()}
    for name in files.STAGE_FOLDERS:
        for table in set((job.folder / name).glob("[0-9]*-*.parquet")) - current:
            table.unlink()
    for name in (".", *files.STAGE_FOLDERS):
        for partial in (job.folder / name).glob(".*.partial"):
            partial.unlink()


def run(job: Job) -> None:
    for stem in files.MATRICES.values():  # The next rule replaces these only if they are wanted.
        (job.folder / f"{stem}.csv").unlink(missing_ok=True)
    infinite = write_results(job)
    files.write_json(job.folder / "validation.json", files.read_json(job.folder / files.PASSED))
    record = {
        "settings": job.settings | pose_of(job.settings),
        "versions": {
            "kinetic-hourglass": __version__,
            "python": platform.python_version(),
            **{library: version(library) for library in LIBRARIES},
        },
        "shapes": len(job.plan.names),
        "references": job.plan.manifest["references"],
        "pairs": job.plan.pair_count,
        "infinite_pairs": infinite,
        **job.plan.manifest["record"],
    }
    remove_leftovers(job)
    files.write_json(job.folder / "run.json", record)
