"""Copy the matrices into CSV files, a row at a time."""

from pathlib import Path

from hourglass.base.text import inert
from hourglass.pipeline.job.job import Job
from hourglass.store.documents import read_document
from hourglass.store.files import spreadsheet
from hourglass.store.matrix_file import SideNames, matrix_rows


def run(job: Job, names: Path, matrices: list[Path], sheets: list[Path]) -> None:
    sides = read_document(names, SideNames)
    for matrix, sheet in zip(matrices, sheets, strict=True):
        with spreadsheet(sheet) as write_row:
            write_row(["name", *map(inert, sides.columns)])
            for name, values in zip(sides.rows, matrix_rows(matrix), strict=True):
                write_row([inert(name), *values.tolist()])
