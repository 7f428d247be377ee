"""How many pairs the jobs of this run have computed. Each block leaves its count in a file."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from hourglass.base.result_folder import PRIVATE
from hourglass.pipeline.job.progress import PROGRESS, write_whole

TALLIES = f"{PRIVATE}/computed"


def start_afresh(folder: Path) -> None:
    """Forget what the jobs of earlier runs have counted."""
    for counts in (TALLIES, PROGRESS):
        shutil.rmtree(folder / counts, ignore_errors=True)


def note(folder: Path, block: str, pairs: int) -> None:
    (folder / TALLIES).mkdir(parents=True, exist_ok=True)
    write_whole(folder / TALLIES / block, str(pairs))


def total(folder: Path, blocks: Iterable[str]) -> int:
    """A block without a count was ready when the run began."""
    files = [folder / TALLIES / block for block in blocks]
    return sum(int(file.read_text()) for file in files if file.exists())
