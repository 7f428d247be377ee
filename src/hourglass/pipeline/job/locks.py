"""Locks that end with their process, so that none is left over after `kill -9`."""

import fcntl
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from hourglass.base.result_folder import LOCK
from hourglass.errors import InputError

# A run that was just stopped gets a second to end.
TRIES = 10
SECONDS_BETWEEN_TRIES = 0.1
# The result folders that this process has until it ends, each with its open lock file.
held: dict[Path, IO[str]] = {}


def lock(file: IO[str], wait: bool) -> bool:
    """Lock an open file until it is closed.

    Returns False on a file system without locks. Raises ``BlockingIOError`` if the lock is taken.
    """
    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except OSError:  # Each file system has its own number for that, such as Cray's 524.
        return False
    return True


def open_lock_file(folder: Path) -> IO[str]:
    path = folder / LOCK
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.open("w")


def lock_folder(folder: Path, file: IO[str]) -> bool:
    """Refuse a result folder that is in use. Returns whether its file system has locks."""
    for _ in range(TRIES):
        with suppress(BlockingIOError):
            return lock(file, wait=False)
        time.sleep(SECONDS_BETWEEN_TRIES)
    raise InputError(f"{folder}: in use by another run. Wait for it, or use another result folder.")


def hold(folder: Path) -> None:
    """Keep other runs out of a result folder until this process ends."""
    if folder.resolve() in held:
        return
    try:
        file = open_lock_file(folder)
    except OSError:  # Results can be read from a read-only folder. A job that writes says why not.
        return
    try:
        lock_folder(folder, file)
    except InputError:
        file.close()
        raise
    held[folder.resolve()] = file


def inherit(folder: Path, descriptor: int) -> None:
    """Share the lock that the parent process took."""
    held[folder.resolve()] = open(descriptor, "w")  # noqa: SIM115
