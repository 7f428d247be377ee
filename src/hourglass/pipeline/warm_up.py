"""Compile once, however many jobs start together."""

from pathlib import Path

from hourglass.compare.distance import distance
from hourglass.geometry.compiled import cache_folder
from hourglass.pipeline.processes import lock
from hourglass.shapes.shape import Shape
from hourglass.vines.extremal import extremal_vertices
from hourglass.vines.transform import pht


def warm_up() -> None:
    """Fill the cache of kernels, or wait for the job that is doing so."""
    folder = cache_folder()
    if folder is None or (ready := Path(folder) / "ready").exists():
        return
    with (Path(folder) / "lock").open("w") as file:
        lock(file, wait=True)
        if not ready.exists():
            point = Shape([[0, 0]], [])
            distance(point, point)
            extremal_vertices(point)
            pht(point).diagram(0)
            ready.touch()
