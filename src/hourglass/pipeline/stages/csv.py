"""Copy the matrices into CSV files, a row at a time."""

from pathlib import Path

from hourglass.escaping import inert
from hourglass.pipeline.job import Job
from hourglass.store.files import read_json, spreadsheet
from hourglass.store.matrix_file import matrix_rows


def run(job: Job, names: Path, matrices: list[Path], sheets: list[Path]) -> None:
    sides = read_json(names)
    for matrix, sheet in zip(matrices, sheets, strict=True):
        with spreadsheet(sheet) as write_row:
            write_row(["name", *map(inert, sides["columns"])])
            for name, values in zip(sides["rows"], matrix_rows(matrix), strict=True):
                write_row([inert(name), *values.tolist()])
