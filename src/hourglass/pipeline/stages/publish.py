"""Put the finished results at the top of the folder, and drop what no job of this run owns."""

import shutil
from pathlib import Path

from hourglass.base.result_folder import (
    BY_DIGEST,
    FIXED_NAMES,
    LEDGER,
    LISTING,
    RESULTS,
    STAGED,
    TABLE_FOLDERS,
)
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.files import PARTIAL
from hourglass.store.results import publish


def superseded(folder: Path, plan: Plan) -> list[Path]:
    """Return other runs' tables and logs. Without them, a stage's folder reads as one table."""
    current = plan.parts()
    files = [file for name in (*TABLE_FOLDERS, "logs/*") for file in folder.glob(f"{name}/*")]
    return [
        file
        for file in files
        if not file.stem.endswith(current)
        and BY_DIGEST.fullmatch(file.relative_to(folder).as_posix())
    ]


def partial_files(folder: Path) -> list[Path]:
    """Return what killed jobs were writing, in every folder that a run writes to."""
    places = {(folder / name).parent for name in (*RESULTS, *FIXED_NAMES, LEDGER, LISTING)}
    places |= {folder / name for name in TABLE_FOLDERS}
    files = [file for place in places for file in place.glob(PARTIAL)]
    return [*files, *(folder / STAGED).rglob(PARTIAL)]


def leftovers(folder: Path, plan: Plan) -> list[Path]:
    return superseded(folder, plan) + partial_files(folder)


def by_result_name(finished: list[Path]) -> dict[str, Path]:
    """Each staged path is a result, or a folder of results."""
    files = {}
    for path in finished:
        if path.is_file():
            files[path.name] = path
        else:
            files |= {f"{path.name}/{file.name}": file for file in path.glob("[!.]*")}
    return files


def run(job: Job, finished: list[Path], record: Path) -> None:
    plan = job.plan
    folder = record.parent
    # These go first, since they may be what fills the disk.
    for file in partial_files(folder):
        file.unlink(missing_ok=True)
    publish(folder, plan.run, by_result_name(finished))
    for file in superseded(folder, plan):
        file.unlink(missing_ok=True)
    for staged in (folder / STAGED).glob("*"):
        if staged.name != plan.run:
            shutil.rmtree(staged, ignore_errors=True)
