"""Copy the matrices into CSV files, a row at a time."""

import numpy as np

from hourglass.escaping import inert
from hourglass.pipeline import files
from hourglass.pipeline.job import Job


def run(job: Job) -> None:
    names = files.read_json(job.folder / "names.json")
    for stem in files.MATRICES.values():
        try:
            matrix = np.load(job.folder / f"{stem}.npy", mmap_mode="r")
        except (ValueError, EOFError) as error:
            raise files.unreadable(job.folder / f"{stem}.npy", error) from None
        with files.spreadsheet(job.folder / f"{stem}.csv") as write_row:
            write_row(["name", *map(inert, names["columns"])])
            for name, values in zip(names["rows"], matrix, strict=True):
                write_row([inert(name), *values.tolist()])
