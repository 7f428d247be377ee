"""Inner functions compile sooner with a known numba, and to the same results with any other."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from hourglass.jit import compiled
from hourglass.jit.compiled import compiled_inner

SUPPORT = Path(__file__).parents[1] / "support"
PROGRAM = """
import sys
from hourglass.jit import compiled
if sys.argv[1] == "plain":
    compiled.TRIED_VERSIONS.clear()
import hourglass as hg
from samples import pixel_outline
print(hg.distance_matrix([pixel_outline(seed) for seed in range(6)]).tobytes().hex())
"""


def test_the_pinned_version_has_been_tried():
    assert numba.version_info.short in compiled.TRIED_VERSIONS


@pytest.mark.parametrize(("is_tried", "compilations"), [(True, 1), (False, 2)])
def test_an_inner_function_allocates_and_raises_either_way(is_tried, compilations, monkeypatch):
    if not is_tried:
        monkeypatch.setattr(compiled, "TRIED_VERSIONS", [])

    def filled(count, value):
        if count < 0:
            raise RuntimeError("under zero")
        return np.full(count, value)

    inner = compiled_inner(filled)
    outer = numba.njit(lambda count: (inner(count, 1), inner(count, 2)))
    assert [part.tolist() for part in outer(2)] == [[1, 1], [2, 2]]
    assert len(inner.signatures) == compilations
    with pytest.raises(RuntimeError, match="under zero"):
        outer(-1)


@pytest.mark.slow
def test_distances_have_the_same_bits_either_way(tmp_path):
    def printed(way, **variables):
        command = [sys.executable, "-c", PROGRAM, way]
        return subprocess.check_output(command, env=os.environ | variables, cwd=SUPPORT)

    assert printed("plain", NUMBA_CACHE_DIR=str(tmp_path)) == printed("ours")
