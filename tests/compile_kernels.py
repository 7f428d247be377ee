"""Compile the kernels into their cache, the two metrics side by side. The Makefile runs this."""

from concurrent.futures import ProcessPoolExecutor

import hourglass as hg
from hourglass.shapes.pictures.portrait import portrait
from hourglass.shapes.pictures.viewpoint import suiting

SHAPES = [(0, 0), (4, 2), (0, 4), (1, 2)], [(2, 0), (3, 3), (2, 4), (1, 3)]


def compile_for(metric):
    for rotations in (4, "any"):
        hg.align(*SHAPES, rotations=rotations, metric=metric)


if __name__ == "__main__":
    hg.pht(SHAPES[0], extended=True)
    hg.pht(hg.Shape(SHAPES[0], [], triangles=[(0, 1, 3)]))
    hg.distance(hg.Shape([(0, 0, 0)], []), hg.Shape([(0, 0, 1)], []))
    hg.features(SHAPES)
    portrait(hg.Shape([(0, 0, 0)], []), suiting([hg.Shape([(0, 0, 0)], [])]), pixels=8)
    hg.mean_shape(SHAPES)
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_for, ["bottleneck", "wasserstein-1"]))
