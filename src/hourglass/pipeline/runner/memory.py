"""How much memory a process uses, and keeping its libraries from reserving far more."""

import ctypes
import gc
import os
import resource
import sys
from contextlib import suppress
from pathlib import Path

# Arrow's default pool reserves a gigabyte of address space at once.
ALWAYS = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
# By default these reserve tens of megabytes for each thread, or for each core of the machine.
UNDER_A_LIMIT = {"MALLOC_ARENA_MAX": "2", "OPENBLAS_NUM_THREADS": "1"}


def address_space_limit() -> int | None:
    """Return the bytes that `ulimit -v` allows. They count what is reserved, even if unused."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if limit == resource.RLIM_INFINITY else limit


def frugal_environment() -> dict[str, str]:
    """Return the environment for a process of our own. What the user has set stays."""
    defaults = ALWAYS if address_space_limit() is None else ALWAYS | UNDER_A_LIMIT
    return defaults | dict(os.environ)


def forget_the_peak() -> None:
    """Let the peak start from what is held now, so that it is one job's. Only Linux can."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    bytes_in_a_unit = 1 if sys.platform == "darwin" else 1024
    return peak * bytes_in_a_unit / 1e6


def give_back_freed_memory() -> None:
    """glibc keeps it until it is asked, and each thread's apart from the others'."""
    gc.collect()
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def held_megabytes() -> float:
    """Return what the next job would start with. Only Linux tells, so elsewhere it is the peak."""
    give_back_freed_memory()
    with suppress(OSError):
        resident_pages = int(Path("/proc/self/statm").read_text().split()[1])
        return resident_pages * resource.getpagesize() / 1e6
    return peak_megabytes()
