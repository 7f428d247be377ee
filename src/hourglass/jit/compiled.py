"""How kernels are compiled and cached."""

import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features
from numpy.typing import NDArray

from hourglass.base.digests import PACKAGE, digest, source_digest
from hourglass.base.writable import is_writable, private_temporary_folder, user_cache

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
# Kernels, and all that they use, are in these.
KERNEL_PACKAGES = ("jit", "geometry", "vines", "engines")
# numba's annotations cover neither its settings nor all of its options.
njit: Any = numba.njit
config: Any = numba.config
# `numba_internals` is for these alone. Any other gives the same results, and compiles for longer.
TRIED_VERSIONS = [(0, 68)]
OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def record(floats: str = "", integers: str = "", complexes: str = "") -> np.dtype[Any]:
    """Return a row type whose fields are attributes, with or without the compiler."""
    kinds = {"f8": floats, "i8": integers, "c16": complexes}
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def compiled_inner(function: Function, **more: Any) -> Function:
    options = {**OPTIONS, "no_cpython_wrapper": True, **more}
    if numba.version_info.short not in TRIED_VERSIONS or config.DISABLE_JIT:
        return njit(**options)(function)
    from hourglass.jit.numba_internals import tidied_only

    return tidied_only(function, options)


def kernel(function: Function) -> Function:
    """Compile an inner function. It allocates nothing, so it counts no array references."""
    return compiled_inner(function, _nrt=False, forceinline=True)


def allocating(function: Function) -> Function:
    """Compile an inner function that allocates. Only an entry point, or another such, calls it."""
    return compiled_inner(function)


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. It may allocate, frees the GIL and is cached."""
    folder = cache_folder()
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = folder or ""
    try:
        return njit(nogil=True, cache=bool(folder), **OPTIONS)(function)
    finally:
        config.CACHE_DIR = users_folder


@cache
def cache_folder() -> str | None:
    """Return a writable folder for compiled code, or None to compile in each process.

    numba notices an edit to a kernel's own file, but not to its callees or constants elsewhere, so
    the folder is named after all their sources. Each kind of processor compiles for itself.
    """
    processor = config.CPU_NAME, config.CPU_FEATURES, get_host_cpu_name(), get_host_cpu_features()
    name = digest(sys.version, numba.__version__, processor, source_digest(*KERNEL_PACKAGES))
    folders = (parent / f"kernels-{name}" for parent in cache_parents())
    return next((str(folder) for folder in folders if is_writable(folder)), None)


def cache_parents() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    yield user_cache() / "hourglass"
    if temporary := private_temporary_folder():
        yield temporary
