"""The record of a run, and tidying its folder."""

import platform
from importlib.metadata import version

from hourglass import __version__
from hourglass.pipeline import files
from hourglass.pipeline.job import Job
from hourglass.settings import pose_of

LIBRARIES = ("numpy", "numba", "pandas", "pyarrow", "gudhi", "shapely", "pillow", "snakemake")


def remove_leftovers(job: Job) -> None:
    """Drop superseded tables, so that a stage folder reads as one table, and killed jobs' files."""
    current = {job.folder / table for table in job.plan.tables()}
    for name in files.STAGE_FOLDERS:
        for table in set((job.folder / name).glob("[0-9]*-*.parquet")) - current:
            table.unlink()
    for name in (".", *files.STAGE_FOLDERS):
        for partial in (job.folder / name).glob(".*.partial"):
            partial.unlink()


def start_afresh(job: Job) -> None:
    """Remove final results, which a run with other settings might not replace."""
    for name in files.FINAL:
        (job.folder / name).unlink(missing_ok=True)


def finish(job: Job, infinite: int) -> None:
    files.write_json(
        job.folder / "validation.json", files.read_json(job.folder / files.PASSED)["verdict"]
    )
    record = {
        "settings": job.settings | pose_of(job.settings),
        "versions": {
            "kinetic-hourglass": __version__,
            "python": platform.python_version(),
            **{library: version(library) for library in LIBRARIES},
        },
        "shapes": len(job.plan.names),
        "references": job.plan.manifest["references"],
        "pairs": job.plan.stored_count,
        "infinite_pairs": infinite,
        **job.plan.manifest["record"],
    }
    remove_leftovers(job)
    files.write_json(job.folder / "run.json", record)
