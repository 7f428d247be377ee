"""Keeping the processes of a run from outliving it, or from working on one folder at once."""

import errno
import fcntl
import os
import threading
from typing import IO, Any


def die_with_parent() -> None:
    """End this process when its standard input closes.

    The parent holds that pipe open and writes nothing, so it closes even after `kill -9`.
    """

    def watch() -> None:
        while os.read(0, 1):
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def lock(file: IO[Any], wait: bool) -> bool:
    """Lock an open file until it closes or its process dies, so that no lock is ever left over.

    Returns False on a file system without locks. Raises ``BlockingIOError`` if the lock is taken.
    """
    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError as error:
        if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
            raise
        return False
    return True
