"""Progress, passed through small files so that it also arrives from jobs on other machines."""

import json
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from hourglass.escaping import printable
from hourglass.result_folder import PRIVATE

PROGRESS = f"{PRIVATE}/progress"
CLEAR = "\r\x1b[K"
UNITS = {
    "ingest": "files",
    "vines": "shapes",
    "flight_plans": "pairs",
    "hourglass": "pairs",
    "validate": "checks",
    "assemble": "rows",
}


class Counter:
    """One job's count. `waiting` has the size of this and each unfinished job of its stage."""

    def __init__(self, folder: Path | None, stage: str, part: str, waiting: dict[str, int]) -> None:
        self.path = folder and folder / f"{stage}-{part}"
        self.state = {"stage": stage, "part": part, "waiting": waiting, "started": time.time()}
        self.size, self.done, self.written, self.guard = waiting[part], 0, 0.0, threading.Lock()
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        self.add(0)

    def add(self, count: int = 1) -> None:
        with self.guard:
            self.done = min(self.done + count, self.size)
            if self.path and (time.monotonic() > self.written + 0.5 or self.done >= self.size):
                hidden = self.path.with_name("." + self.path.name)
                hidden.write_text(json.dumps({**self.state, "done": self.done}))
                hidden.replace(self.path)
                self.written = time.monotonic()


def announce_early(folder: Path, notices: list[str]) -> None:
    """Tell whoever watches Snakemake, and whoever watches the command."""
    if not notices:
        return
    text = "".join(f"warning: {printable(notice)}\n" for notice in notices)
    sys.stderr.write(text)
    (folder / PROGRESS).mkdir(parents=True, exist_ok=True)
    hidden = folder / PROGRESS / ".notice-new"
    hidden.write_text(text, encoding="utf-8")
    hidden.replace(folder / PROGRESS / ".notice")


class Display:
    """One line that rewrites itself on a terminal, or a new line now and then in a log."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.is_live = folder / PROGRESS, sys.stderr.isatty()
        self.due = time.monotonic() + (0 if self.is_live else 10)

    def line(self) -> str:
        reports = []
        for path in self.folder.glob("[!.]*"):
            try:
                reports.append(json.loads(path.read_bytes()))
            except (OSError, ValueError):  # A network file system may show a file mid-change.
                continue
        begun = {report["stage"] for report in reports}
        stage = next((stage for stage in reversed(UNITS) if stage in begun), None)
        if stage is None:
            return "waiting for the first job"
        reports = [report for report in reports if report["stage"] == stage]
        sizes = {part: size for report in reports for part, size in report["waiting"].items()}
        return tqdm.format_meter(
            n=sum(report["done"] for report in reports),
            total=sum(sizes.values()),
            elapsed=max(time.time() - min(report["started"] for report in reports), 0),
            bar_format=f"{stage}: {{n:,}} of {{total:,}} {UNITS[stage]}, {{remaining}} left",
        )

    def pass_on_notice(self) -> None:
        notice = self.folder / ".notice"
        with suppress(FileNotFoundError):
            text = notice.read_text("utf-8")
            self.clear_line()
            sys.stderr.write(text)
            notice.unlink()

    def clear_line(self) -> None:
        if self.is_live:
            sys.stderr.write(CLEAR)

    def update(self) -> None:
        self.pass_on_notice()
        if time.monotonic() >= self.due:
            self.due = time.monotonic() + (0.5 if self.is_live else 10)
            sys.stderr.write(f"\r{self.line()}\x1b[K" if self.is_live else f"{self.line()}\n")
            sys.stderr.flush()

    def close(self) -> None:
        self.pass_on_notice()
        self.clear_line()
