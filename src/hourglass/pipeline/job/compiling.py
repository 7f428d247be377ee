"""Compile once, however many jobs start together, and begin with the sweep on a spare core.

As a program, it compiles the sweep of the metric that it is given, and then the fields. Mostly that
has been done, so it imports little until it knows.
"""

import gc
import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from hourglass.jit.compiled import cache_folder
from hourglass.pipeline.job.locks import lock
from hourglass.pipeline.job.processes import when_closed


def once(name: str, use_the_kernels: Callable[[], object]) -> None:
    """Fill the cache with some kernels, or wait for the process that is doing so."""
    folder = cache_folder()
    if folder is None:
        return
    ready = Path(folder, f"ready-{name}")
    if ready.exists():
        return
    with Path(folder, f"lock-{name}").open("w") as file:
        lock(file, wait=True)
        if not ready.exists():
            use_the_kernels()
            ready.touch()


def compile_sweep(metric: str) -> None:
    """It takes as long as all the rest. This piece is written out, so it needs none of that."""

    def sweep_a_point() -> None:
        from hourglass.compare.comparison import Comparison
        from hourglass.shapes.complex import Complex
        from hourglass.vines.pieces import PIECE
        from hourglass.vines.vines import Vines

        pieces = np.zeros(1, PIECE)
        pieces["start_x"] = pieces["end_y"] = 1
        point = Vines(Complex([(0, 0)], []), pieces, exponent=0)
        comparison = Comparison(metric=metric)
        # An empty row needs no index. The Wasserstein engine does not sweep a copy.
        others = [point] if comparison.is_wasserstein else []
        comparison.engine.row(point, others, np.zeros(1, np.uint8))

    # Both orders of Wasserstein have the same kernels.
    once(metric.partition("-")[0], sweep_a_point)


def compile_fields() -> None:
    """The mean outlines need these, late in a run and while the other cores have nothing to do."""

    def measure_nothing() -> None:
        from hourglass.geometry.fields import signed_distances

        signed_distances(np.empty((0, 4)), np.empty(0), np.empty(0))

    once("fields", measure_nothing)


if __name__ == "__main__":
    when_closed(sys.stdin.fileno(), lambda: os._exit(0))
    gc.set_threshold(100_000)  # The compiler makes millions of objects, and frees few.
    compile_sweep(sys.argv[1])
    compile_fields()
