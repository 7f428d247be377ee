"""Put the finished results at the top of the folder, and drop what no job of this run owns."""

import shutil
from pathlib import Path

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.result_folder import BY_DIGEST, STAGED, TABLE_FOLDERS
from hourglass.store.files import PARTIAL
from hourglass.store.results import publish


def superseded(folder: Path, plan: Plan) -> list[Path]:
    """Return other runs' tables and logs. Without them, a stage's folder reads as one table."""
    current = (*plan.chunks, *plan.sweeps, plan.run)
    found = [file for name in (*TABLE_FOLDERS, "logs/*") for file in folder.glob(f"{name}/*")]
    return [
        file
        for file in found
        if not file.stem.endswith(current)
        and BY_DIGEST.fullmatch(file.relative_to(folder).as_posix())
    ]


def run(job: Job, manifest: Path, finished: list[Path], record: Path) -> None:
    plan, folder = Plan.read(manifest, job.settings), record.parent
    files = {path.name: path for path in finished if path.is_file()}
    files |= {f"{path.name}/{file.name}": file for path in finished for file in path.glob("[!.]*")}
    publish(folder, plan.run, files)
    of_killed_jobs = [
        f for name in (".", "ingest", *TABLE_FOLDERS) for f in (folder / name).glob(PARTIAL)
    ]
    for file in superseded(folder, plan) + of_killed_jobs:
        file.unlink(missing_ok=True)
    for staged in (folder / STAGED).glob("*"):
        if staged.name != plan.run:
            shutil.rmtree(staged, ignore_errors=True)
