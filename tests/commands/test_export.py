from pathlib import Path

import numpy as np
import pytest
import trimesh
from folders import Stages, in_process, read_matrix, write_outlines

import hourglass as hg
from hourglass.commands.export import distinct_stems, file_names
from hourglass.store.ply_file import ply_bytes


def test_any_names_give_safe_and_distinct_files():
    names = ["a/b", "a_b", "A_B", "a_b (2)", "..", "", "nul", "-rf", "x\ny", "é" * 300, "é" * 301]
    assert distinct_stems(names) == [
        *("a_b (3)", "a_b", "A_B (2)", "a_b (2) (2)", "__", "_", "_nul", "_rf", "x_y"),
        *("é" * 100, "é" * 100 + " (2)"),
    ]
    assert file_names(["a", "b", "c"], ["-/-", "+/-", None]) == [
        Path("__-/a.ply"),
        Path("+_-/b.ply"),
        Path("c.ply"),
    ]


@pytest.mark.parametrize("kind", ["mesh", "tree", "both"])
def test_a_file_reads_back_to_the_bit(tmp_path, kind):
    ball = trimesh.creation.icosphere(0)
    points = ball.vertices + np.random.default_rng(0).normal(0, 0.01, (12, 3))
    triangles = () if kind == "tree" else ball.faces
    edges = {"mesh": [], "tree": [(k // 2, k) for k in range(1, 12)], "both": [(0, 3)]}[kind]
    shape = hg.Shape(points, edges, "end_header\nü", triangles=triangles)
    (tmp_path / "a.ply").write_bytes(ply_bytes(shape))
    (back,) = hg.read_shapes(tmp_path / "a.ply")

    def cells(of, rows):
        return {frozenset(map(tuple, of.vertices[row])) for row in rows}

    assert cells(back, back.edges) == cells(shape, shape.edges)
    assert cells(back, back.triangles) == cells(shape, shape.triangles)


def test_a_planar_run_is_exported_as_compared_and_nothing_is_overwritten(tmp_path):
    source = write_outlines(tmp_path / "in", ["oak/a", "oak/b", "elm/c"])
    results = Stages(source, tmp_path / "out", align={"rotations": "common"}).run()
    posed = tmp_path / "posed"
    assert in_process("export", results, "--out", posed).returncode == 0
    shapes = hg.read_shapes(posed)
    assert [(s.name, s.label) for s in shapes] == [("c", "elm"), ("a", "oak"), ("b", "oak")]
    np.testing.assert_array_equal(hg.distance_matrix(shapes), read_matrix(results))

    for folder, out, cause in [
        (results, posed, "is not an empty folder"),
        (results, posed / "oak/a.ply", "is not an empty folder"),
        (source, tmp_path / "new", "not the folder of a finished run"),
    ]:
        refused = in_process("export", folder, "--out", out)
        assert (refused.returncode, cause in refused.stderr) == (1, True)
    assert not (tmp_path / "new").exists()
