"""The move that a run measures, beside its bound on simplifying."""

import numpy as np
import pytest
from folders import Stages, read_json, read_matrix, write_outline, write_outlines
from samples import pixel_outline
from solids import blob, write_off

import hourglass as hg
from hourglass.base.result_folder import MANIFEST, SHAPES
from hourglass.pipeline.messages.summary import account
from hourglass.pipeline.pairs.simplification import trial_pairs
from hourglass.prepare.planar.preparer import PlanarPreparer
from hourglass.shapes.pose import Pose, posed
from hourglass.store.prepared_table import stored_poses
from hourglass.store.shape_table import stored_shapes

QUICK = {"circles": 3, "validation": {"directions": 3}}
COMMON = {"rotations": "common", "reflections": True}


def write_blobs(folder):
    for seed, name in enumerate("abcde"):
        write_off(folder / f"{name}.off", blob(seed, 60, 0.05))
    return folder


@pytest.mark.parametrize(
    ("write", "tolerance", "settings"),
    [
        (write_outlines, 2, {}),
        pytest.param(write_blobs, 0.1, {"align": COMMON}, marks=pytest.mark.slow),
        pytest.param(write_outlines, 2, {"metric": "wasserstein-2"}, marks=pytest.mark.slow),
        pytest.param(write_outlines, 2, {"align": {"rotations": "any"}}, marks=pytest.mark.slow),
        pytest.param(write_outlines, 2, {"extended": True}, marks=pytest.mark.slow),
    ],
)
def test_the_move_is_that_from_an_unsimplified_run(tmp_path, write, tolerance, settings):
    source = write(tmp_path / "in")
    whole = Stages(source, tmp_path / "whole", **QUICK, **settings).run()
    out = Stages(source, tmp_path / "out", simplify=tolerance, **QUICK, **settings).run()
    simplification = read_json(out / "run.json")["simplification"]
    move = simplification["measured_move"]
    assert move["pairs"] == 2
    for total, objective in (("integral", "integral"), ("maximum", "max")):
        moves = (read_matrix(out, objective) - read_matrix(whole, objective)).abs().values
        right = max(moves[pair] for pair in trial_pairs(5))
        assert move["largest"][total] == pytest.approx(right, abs=1e-12)
        assert 0 < right < simplification["distance_bound"][total]
    assert f"2 random pairs, the largest moves were {move['largest']['integral']:.2g} " in account(
        out
    )
    assert "Measured on 2 random pairs" in (out / "report.html").read_text()


def test_planar_shapes_are_measured_in_the_runs_common_pose(tmp_path):
    source = write_outlines(tmp_path / "in", "ab")
    write_outline(source / "b.csv", posed(pixel_outline(1, 16, 8), 2, True))
    out = Stages(source, tmp_path / "out", simplify=1, align=COMMON).run("ingest")
    poses = list(map(Pose, *stored_poses(out / SHAPES, PlanarPreparer).values()))
    assert np.ptp([pose.angle for pose in poses]) > 0.1
    wholes = hg.normalize(hg.read_shapes(source))
    before = hg.distance(*(posed(shape, *pose) for shape, pose in zip(wholes, poses, strict=True)))
    after = hg.distance(*stored_shapes(out / SHAPES, range(2)))
    move = read_json(out / MANIFEST)["record"]["simplification"]["measured_move"]
    assert move["largest"]["integral"] == pytest.approx(abs(after - before), abs=1e-12)


def test_a_single_shape_has_no_pair_to_measure(tmp_path):
    out = Stages(write_outlines(tmp_path / "in", "a"), tmp_path / "out", simplify=1).run("ingest")
    assert read_json(out / MANIFEST)["record"]["simplification"]["measured_move"] is None
