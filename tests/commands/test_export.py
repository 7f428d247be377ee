from pathlib import Path

import numpy as np
import pytest
import trimesh
from folders import Stages, in_process, read_matrix, write_outline, write_outlines
from samples import KINDS, graph
from solids import SOLIDS, terrain, write_off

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


def generated_shapes(seed):
    """With repeated points, lone ones, collapsed triangles, and 3D shapes that are flat."""
    rng = np.random.default_rng(seed)
    shapes = [graph(rng, kind, 12, components=1 + seed % 3) for kind in KINDS]
    shapes += [make(seed) for make in SOLIDS.values()]
    land = terrain(seed)
    shapes += [
        hg.Shape(vertices, [], triangles=land.triangles)
        for vertices in (land.vertices // 2, land.vertices * [1, 1, 0], land.vertices[:, ::2])
    ]
    return shapes + [hg.Shape(rng.normal(size=(1 + seed, width)), []) for width in (2, 3)]


@pytest.mark.parametrize("seed", range(6))
def test_generated_shapes_come_back_untouched(tmp_path, seed):
    for shape in generated_shapes(seed):
        (tmp_path / "a.ply").write_bytes(ply_bytes(shape))
        (back,) = hg.read_shapes(tmp_path / "a.ply", components="all")
        assert back.vertices.tolist() == shape.vertices.tolist()
        assert back.triangles.tolist() == shape.triangles.tolist()
        assert {*map(frozenset, back.edges.tolist())} == {*map(frozenset, shape.edges.tolist())}


EIGHT = hg.Shape.from_outline([(0, 0), (1, 1), (2, 0), (1, -1), (0, 0), (-1, 2), (-3, 0), (-1, -2)])


def test_an_export_of_release_0_3_0_is_known_and_another_programs_copy_is_not(tmp_path):
    def read(*change, **settings):
        (tmp_path / "a.ply").write_bytes(ply_bytes(EIGHT).replace(*change))
        return hg.read_shapes(tmp_path / "a.ply", **settings)[0].vertices.shape

    assert read(b"comment dimensions 2\n", b"") == (8, 2)
    assert read(b"comment dimensions 2\n", b"", dimensions=3) == (8, 3)
    assert read(b"comment dimensions 2\n", b"comment by another\n") == (7, 2)
    assert read(b"", b"", dimensions=3) == (7, 3)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        pytest.param({"extended": True}, marks=pytest.mark.slow),
        {"extended": True, "region": "filled"},
        {"dimensions": 3},
    ],
    ids=str,
)
def test_an_export_gives_its_runs_distances_again(tmp_path, settings):
    source = tmp_path / "in"
    if "dimensions" in settings:
        for seed in range(3):
            land = terrain(seed, 3 + seed)
            flat = hg.Shape(land.vertices * [1, 1, 0], [], triangles=land.triangles)
            write_off(source / f"{seed}.off", flat)
    else:
        write_outline(write_outlines(source, "ab") / "eight.csv", EIGHT)
    quick = {"validation": {"pairs": 1}, "circles": 3}
    results = Stages(source, tmp_path / "out", **quick, **settings).run()
    assert in_process("export", results, "--out", tmp_path / "posed").returncode == 0
    raw = {"normalize": False, "components": "all", "extended": "extended" in settings}
    again = Stages(tmp_path / "posed", tmp_path / "again", **quick, **raw).run()
    for objective in ("integral", "max"):
        assert read_matrix(again, objective).equals(read_matrix(results, objective))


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
