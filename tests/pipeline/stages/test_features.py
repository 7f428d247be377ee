import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, read_json
from studied import studied, write_specimens

import hourglass as hg
from hourglass.analysis import analyse, predictions
from hourglass.pipeline.stages import features as stage


@pytest.mark.parametrize("in_3d", [False, True])
def test_the_table_is_the_librarys(tmp_path, monkeypatch, in_3d):
    monkeypatch.setattr(stage, "SHAPES_IN_A_GROUP", 2)
    source = write_specimens(tmp_path / "in", 5, in_3d=in_3d)
    out = Stages(source, tmp_path / "out", block_size=3, circles=3 if in_3d else 16).run()
    table = pd.read_parquet(out / "features").sort_values("shape")
    shapes = hg.open_results(out).shapes
    right = hg.features(shapes)
    assert table.name.tolist() == [shape.name for shape in shapes]
    assert table.columns[2:].tolist() == [f"{view}_{name}" for view, name in right]
    assert table.iloc[:, 2:].to_numpy() == pytest.approx(right.to_numpy(), rel=1e-7)


def test_with_any_rotation_they_are_in_a_common_pose(tmp_path):
    source = write_specimens(tmp_path / "in", 5)
    out = Stages(source, tmp_path / "out", align={"rotations": "any", "reflections": True}).run()
    right = hg.features(hg.common_pose(hg.open_results(out).shapes, reflections=True))
    stored = pd.read_parquet(out / "features").iloc[:, 2:]
    assert stored.to_numpy() == pytest.approx(right.to_numpy(), abs=1e-5)


def test_only_new_shapes_are_described_again(tmp_path):
    source = write_specimens(tmp_path / "in", 4)
    Stages(source, tmp_path / "out", block_size=2).run()
    write_specimens(source, 1, seed=1, prefix="t")
    again = Stages(source, tmp_path / "out", block_size=2, groups={"priors": "equal"})
    again.run(again=False)
    assert again.ran.count("features") == 1
    assert sorted(pd.read_parquet(again.out / "features")["shape"]) == list(range(5))


@pytest.mark.parametrize(
    "groups",
    [
        pytest.param({}, marks=pytest.mark.slow),
        {"features": False},
        {"priors": "equal", "unit": "plant"},
    ],
)
def test_a_runs_classes_are_the_librarys(tmp_path, groups):
    out = studied(tmp_path, 15, unknown=2, groups=groups).out
    results = hg.open_results(out)
    table, has_features = results.table, groups.get("features", True)
    features = hg.features(results.shapes)
    right = hg.stats.classify(
        results.distances,
        table.kind,
        table.plant if "unit" in groups else None,
        features=features if has_features else None,
        priors=groups.get("priors", "sizes"),
    )
    pd.testing.assert_frame_equal(table[right.columns], right.reset_index(drop=True), atol=1e-5)
    record, page = read_json(out / "run.json"), (out / "report.html").read_text()
    assert ("The convex hull" in page) == ("Euler" in record["methods"]) == has_features
    assert ("equally likely" in " ".join(results.findings)) == ("priors" in groups)
    if groups == {}:
        alone = hg.stats.classify(results.distances, table.kind).predicted.to_numpy() == table.kind
        assert list(record["classes"]["alone"]) == ["distance", "reach", "euler", "measures"]
        assert record["classes"]["alone"]["distance"]["accuracy"] == pytest.approx(
            alone[:13].mean()
        )


@pytest.mark.parametrize("exemplars", slow_except([0, 6], 0))
def test_past_a_sample_every_shape_is_still_classified(tmp_path, monkeypatch, exemplars):
    monkeypatch.setattr(analyse, "MOST_SHAPES", 12)
    monkeypatch.setattr(predictions, "MOST_HELD_WHOLE", 12)
    monkeypatch.setattr(predictions, "BATCH", 3)
    out = studied(tmp_path, 20, unknown=4, exemplars=exemplars, align={"rotations": "common"}).out
    results = hg.open_results(out)
    table = results.table
    assert np.mean(table.predicted == ["even", "odd"] * 10) >= 0.9
    again = results.classify(hg.read_shapes(tmp_path / "in")[-4:])
    for column in ("probability_odd", "pc1"):
        assert again[column].tolist() == pytest.approx(table[column][-4:].tolist(), abs=1e-5)
