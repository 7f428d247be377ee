"""Progress, passed through small files so that it also arrives from jobs on other machines."""

import shutil
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
from tqdm import tqdm

from hourglass.base.result_folder import PRIVATE
from hourglass.base.text import printable
from hourglass.store.documents import from_line, to_line

PROGRESS = f"{PRIVATE}/progress"
# Each block leaves there how many pairs it has computed in this run.
TALLIES = f"{PRIVATE}/computed"
NOTICE = ".notice"
CLEAR = "\r\x1b[K"
SECONDS_BETWEEN_COUNTS = 0.5
SECONDS_BETWEEN_LOG_LINES = 10
# What each stage counts.
UNITS = {
    "read": "files",
    "prepare": "shapes",
    "vines": "shapes",
    "features": "shapes",
    "validate_shapes": "shapes",
    "flight_plans": "pairs",
    "hourglass": "pairs",
    "validate": "checks",
    "assemble": "rows",
    "analyse": "steps",
}


@dataclass(frozen=True)
class Count:
    """How far one job is."""

    stage: str
    waiting: dict[str, int]  # the size of this job, and of each unfinished one of its stage
    size: int
    started: float
    done: int


def write_whole(path: Path, text: str) -> None:
    """Cheaper than `store.files.atomic`, since this need not outlast a crash."""
    hidden = path.with_name(f".{path.name}")
    hidden.write_text(text, encoding="utf-8")
    hidden.replace(path)


class Counter:
    """Keeps a job's count in a file. Threads may share it."""

    def __init__(self, folder: Path, stage: str, part: str, waiting: dict[str, int]) -> None:
        self.path = folder / f"{stage}-{part}"
        self.count = Count(stage, waiting, waiting[part], started=time.time(), done=0)
        self.due = 0.0
        self.guard = threading.Lock()
        folder.mkdir(parents=True, exist_ok=True)
        self.add(0)

    def add(self, count: int = 1) -> None:
        with self.guard:
            done = min(self.count.done + count, self.count.size)
            self.count = replace(self.count, done=done)
            if time.monotonic() > self.due or done == self.count.size:
                write_whole(self.path, to_line(self.count))
                self.due = time.monotonic() + SECONDS_BETWEEN_COUNTS


def announce_early(folder: Path, notices: list[str]) -> None:
    """Tell whoever watches Snakemake, and whoever watches the command."""
    if not notices:
        return
    text = "".join(f"warning: {printable(notice)}\n" for notice in notices)
    sys.stderr.write(text)
    (folder / PROGRESS).mkdir(parents=True, exist_ok=True)
    write_whole(folder / PROGRESS / NOTICE, text)


class Display:
    """One line that rewrites itself on a terminal, or a new line now and then in a log."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder / PROGRESS
        self.is_live = sys.stderr.isatty()
        self.due = time.monotonic() + (0 if self.is_live else SECONDS_BETWEEN_LOG_LINES)

    def counts(self) -> list[Count]:
        counts = []
        for path in self.folder.glob("[!.]*"):
            # A network file system may show a file in the middle of a change.
            with suppress(OSError, ValueError, msgspec.ValidationError):
                counts.append(from_line(path.read_text("utf-8"), Count))
        return counts

    def line(self) -> str:
        """Describe the stage of the latest job that is under way, or else of the last to begin."""
        counts = [count for count in self.counts() if count.stage in UNITS]
        if not counts:
            return "waiting for the first job"
        stage = max(counts, key=lambda count: (count.done < count.size, count.started)).stage
        counts = [count for count in counts if count.stage == stage]
        sizes = {part: size for count in counts for part, size in count.waiting.items()}
        return tqdm.format_meter(
            n=sum(count.done for count in counts),
            total=sum(sizes.values()),
            elapsed=max(time.time() - min(count.started for count in counts), 0),
            bar_format=f"{stage}: {{n:,}} of {{total:,}} {UNITS[stage]}, {{remaining}} left",
        )

    def clear_line(self) -> None:
        if self.is_live:
            sys.stderr.write(CLEAR)

    def pass_on_notice(self) -> None:
        notice = self.folder / NOTICE
        with suppress(FileNotFoundError):
            text = notice.read_text("utf-8")
            self.clear_line()
            sys.stderr.write(text)
            notice.unlink()

    def update(self) -> None:
        self.pass_on_notice()
        if time.monotonic() < self.due:
            return
        if self.is_live:
            self.due = time.monotonic() + SECONDS_BETWEEN_COUNTS
            sys.stderr.write(f"\r{self.line()}\x1b[K")
        else:
            self.due = time.monotonic() + SECONDS_BETWEEN_LOG_LINES
            sys.stderr.write(f"{self.line()}\n")
        sys.stderr.flush()

    def close(self) -> None:
        self.pass_on_notice()
        self.clear_line()


def start_afresh(folder: Path) -> None:
    """Forget what the jobs of earlier runs have counted."""
    for counts in (TALLIES, PROGRESS):
        shutil.rmtree(folder / counts, ignore_errors=True)


def note_computed(folder: Path, block: str, pairs: int) -> None:
    (folder / TALLIES).mkdir(parents=True, exist_ok=True)
    write_whole(folder / TALLIES / block, str(pairs))


def pairs_computed(folder: Path, blocks: Iterable[str]) -> int:
    """A block without a count was ready when the run began."""
    files = [folder / TALLIES / block for block in blocks]
    return sum(int(file.read_text()) for file in files if file.exists())
