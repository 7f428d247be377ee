"""Copy the matrices into CSV files, a row at a time."""

from hourglass.escaping import inert
from hourglass.pipeline import files
from hourglass.pipeline.job import Job
from hourglass.pipeline.matrix_file import matrix_rows


def run(job: Job) -> None:
    names = files.read_json(job.folder / "names.json")
    for stem in files.MATRICES.values():
        matrix = matrix_rows(job.folder / f"{stem}.npy")
        with files.spreadsheet(job.folder / f"{stem}.csv") as write_row:
            write_row(["name", *map(inert, names["columns"])])
            for name, values in zip(names["rows"], matrix, strict=True):
                write_row([inert(name), *values.tolist()])
