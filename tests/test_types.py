"""What a user's type checker knows of the public names."""

import os
import subprocess
import sys

import pytest

from hourglass.base.digests import PACKAGE

# Each `type: ignore` is a mistake that must be caught: mypy reports one that is not needed.
PROGRAM = """
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import assert_type

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

import hourglass as hg

Array = NDArray[np.float64]


def shapes(
    shape: hg.Shape, array: Array, pixels: NDArray[np.int32], many: Iterable[hg.Shape]
) -> None:
    points = [(0, 0), (4, 0), (0, 3)]
    assert_type(hg.Shape.from_outline(array), hg.Shape)
    assert_type(hg.normalize(shape), hg.Shape)
    assert_type(hg.normalize(array), hg.Shape)
    assert_type(hg.normalize(pixels), hg.Shape)
    assert_type(hg.normalize(points), hg.Shape)
    assert_type(hg.normalize([shape]), list[hg.Shape])
    assert_type(hg.normalize([array, array]), list[hg.Shape])
    assert_type(hg.normalize([points]), list[hg.Shape])
    assert_type(hg.normalize(many), list[hg.Shape])
    assert_type(hg.normalize(hg.read_shapes("leaves")), list[hg.Shape])

    transform = hg.pht(array)
    assert_type(transform.diagram(0), Array)
    assert_type(transform.diagram([0, 1.5]), list[Array])
    assert_type(transform.diagram(array), list[Array])
    assert_type(hg.distance(array, points), float)
    assert_type(hg.align(array, transform).apply(points), hg.Shape)
    assert_type(hg.distance_matrix([array, shape, transform]), Array)
    assert_type(hg.nearest([points], [array]), tuple[Array, NDArray[np.intp]])

    curve = hg.distance_curve(shape, array)
    assert_type(curve(1), float)
    assert_type(curve(array), Array)
    assert_type(curve([0, 1]), Array)
    assert_type(hg.plot.curve(curve), Axes)
    assert_type(hg.plot.pair(array, points), Axes)
    assert_type(hg.plot.shape(array, color=(0, 0, 0)), Axes)

    fitted = hg.DistanceTransformer().fit([array], [1])
    assert_type(fitted, hg.DistanceTransformer)
    assert_type(fitted.transform([shape]), Array)

    hg.nromalize(shape)  # type: ignore[attr-defined]
    hg.normalize(transform)  # type: ignore[call-overload]
    hg.distance(shape, "leaf.csv")  # type: ignore[arg-type]


def vineyards() -> None:
    vineyard = hg.vineyard([], [[0], [8]], times=[0, 1])
    assert_type(vineyard.diagram(0.5), Array)
    assert_type(vineyard.diagram([0, 1]), list[Array])
    assert_type(hg.distance(vineyard, vineyard), float)
    hg.align(vineyard, vineyard)  # type: ignore[arg-type]


def kinetic() -> None:
    plans = {("a", "b"): hg.kinetic.Polynomial([1, Fraction(1, 2), 0.5])}
    assert_type(hg.kinetic.bottleneck_curve(plans, 0, Fraction(1))(0.5), float)
    assert_type(hg.kinetic.Hourglass(plans, 0, np.float32(1)).value, float)
    heap = hg.kinetic.KineticHeap(hg.kinetic.EventQueue(0, 1))
    heap.insert("wave", hg.kinetic.Sinusoid(1, 2))
    assert_type(heap.top, Hashable)
    hg.kinetic.EventQueue("0", 1)  # type: ignore[arg-type]
"""


@pytest.mark.slow
def test_a_users_program_type_checks(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "program.py").write_text(PROGRAM)
    options = ["--warn-unused-ignores", "--follow-imports=silent", "--ignore-missing-imports"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "program.py"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(PACKAGE.parent)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
