"""Finding somewhere to write, on machines where most places are read-only."""

import os
import tempfile
from pathlib import Path


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))


def private_temporary_folder() -> Path | None:
    """Return a lasting folder that only this user can write to: cached code gets executed."""
    try:
        folder = Path(tempfile.gettempdir()) / f"hourglass-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):  # Windows has no user ids.
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None
