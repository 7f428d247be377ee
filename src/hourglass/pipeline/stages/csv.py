"""Copy the matrices into CSV files, a row at a time."""

from pathlib import Path

from hourglass.pipeline.job.job import Job
from hourglass.store.documents import read_document
from hourglass.store.matrix_file import SideNames, matrix_rows
from hourglass.store.sheet_files import write_matrix_sheet


def run(job: Job, names: Path, matrices: list[Path], sheets: list[Path]) -> None:
    sides = read_document(names, SideNames)
    for matrix, sheet in zip(matrices, sheets, strict=True):
        write_matrix_sheet(sheet, sides, matrix_rows(matrix))
