import json

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, in_process, read_json, read_matrix, write_outline

import hourglass as hg
from benchmarks.marks import leaf
from hourglass.analysis.results import Analysis
from hourglass.compare.alignment import Alignment
from hourglass.store.documents import read_document

COMMON = {"rotations": "common", "reflections": True}


def write_leaves(folder, count=4, **options):
    rng = np.random.default_rng(0)
    for k in range(count):
        group = "cut" if k % 2 else "whole"
        write_outline(folder / group / f"s{k}.csv", leaf(rng, 0.3 * (k % 2), corners=24, **options))
    return folder


def test_a_run_is_the_librarys_and_records_the_poses(tmp_path):
    source = write_leaves(tmp_path / "in")
    (tmp_path / "sheet.csv").write_text("name,label,solidity\ns0,a,mine\n")
    out = Stages(
        source, tmp_path / "out", align=COMMON, labels={"sheet": str(tmp_path / "sheet.csv")}
    ).run()
    shapes = hg.normalize(hg.read_shapes(source))
    posed = hg.common_pose(shapes, reflections=True)
    matrix = read_matrix(out)
    assert (matrix.values == hg.distance_matrix(posed)).all()
    table = pd.read_csv(out / "shapes.csv")
    for shape, right, row in zip(shapes, posed, table.itertuples(), strict=True):
        assert Alignment(0, row.pose_angle, row.pose_reflected, 0).apply(
            shape
        ).vertices == pytest.approx(right.vertices)
    assert table["solidity (hourglass)"].tolist() == pytest.approx(
        hg.measure(shapes).solidity.tolist()
    )
    assert table.solidity.dropna().tolist() == ["mine"]
    record = read_json(out / "run.json")
    assert record["template"] in matrix
    assert "turned once to its best pose, with and without reflection" in record["methods"]

    for within in ([out], [source, "--rotations", "common", "--reflections"]):
        done = in_process("distance", "s0", "s1", "--json", "--in", *within)
        assert json.loads(done.stdout)["integral"] == matrix.loc["s0", "s1"]


def test_queries_take_the_references_frame_and_a_search_gives_their_neighbours_labels(tmp_path):
    reference = write_leaves(tmp_path / "old")
    (old,) = hg.read_shapes(reference / "cut" / "s3.csv")
    write_outline(tmp_path / "new.csv", hg.Shape.from_outline(old.vertices[:, ::-1]))
    stages = Stages(
        tmp_path / "new.csv",
        tmp_path / "out",
        reference=str(reference),
        align=COMMON,
        nearest={"k": 1},
    )
    (row,) = pd.read_csv(stages.run() / "neighbours.csv").itertuples()
    assert (row.b, row.b_label, row.distance < 1e-9) == ("s3", "cut", True)
    assert pd.read_csv(stages.out / "shapes.csv").nearest_label.item() == "cut"


def test_a_folder_cannot_be_given_a_common_pose_afterwards(tmp_path):
    out = Stages(write_leaves(tmp_path / "in", 2), tmp_path / "out").run()
    done = in_process("distance", "s0", "s1", "--in", out, "--rotations", "common")
    assert (done.returncode, "another common pose" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("align", "is_upright"), [({}, True), ({"reflections": True}, True), ({"rotations": 4}, False)]
)
def test_means_are_in_a_common_pose_only_where_the_run_turns_shapes(tmp_path, align, is_upright):
    stages = Stages(write_leaves(tmp_path / "in", angle=np.pi / 2), tmp_path / "out", align=align)
    stages.run("ingest", "vines", "features", "hourglass", "validate", "assemble", "analyse")
    found = read_document(stages.out / stages.plan.staged / "analysis.json", Analysis)
    for group in found.morphology.outlines.groups:
        width, height = np.ptp(group.mean[0], axis=0)
        assert (height > width) == is_upright


@pytest.mark.parametrize("scale", slow_except([1e-200, 1e200], 1e-200))
def test_the_whole_analysis_takes_any_scale(tmp_path, scale):
    for file in write_leaves(tmp_path / "in", 6, angle=0).glob("*/*"):
        (shape,) = hg.read_shapes(file)
        write_outline(file, hg.Shape.from_outline(shape.vertices * scale))
    out = Stages(tmp_path / "in", tmp_path / "out", normalize=False, figures="svg").run()
    assert read_json(out / "run.json")["classes"]["accuracy"] == 1
    assert "Mean outlines" in (out / "report.html").read_text()
    sizes = pd.read_csv(out / "measures.csv").query("measure == 'size'")
    assert (sizes["sd"] / sizes["mean"]).between(1e-6, 1).tolist() == [True, True]
