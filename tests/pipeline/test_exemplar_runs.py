"""Runs that compare each shape with a few exemplars."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from configured import listing_of, settings_with
from folders import Stages, in_process, plant, read_json, read_matrix, write_outline
from scipy.spatial.distance import pdist

import hourglass as hg
from benchmarks.slide import simulated_cells
from hourglass.pipeline.messages.notices import estimate_notice, long_work_notice
from hourglass.pipeline.pairs import sweeps
from hourglass.pipeline.plan.kinds import Exemplars
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.stages import assemble
from hourglass.report.pictures import Sketches

QUICK = {"validation": {"pairs": 10}, "groups": {"permutations": 99}}


def write_cells(folder, count):
    outlines, types = simulated_cells(count)
    for number, (outline, kind) in enumerate(zip(outlines, types, strict=True)):
        write_outline(folder / kind / f"c{number}.csv", hg.Shape.from_outline(outline))
    return folder


@pytest.fixture(scope="module")
def slide(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slide")
    source = write_cells(folder / "in", 40)
    spike = [(0, 0), (9, 0), (9, 9), (8, 9), (8, 1), (1, 1), (1, 9), (0, 9)]
    write_outline(source / "round" / "odd.csv", hg.Shape.from_outline(spike))
    settings = {"exemplars": 8, "block_size": 15, "align": {"rotations": "common"}}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(assemble, "STRIPE_CELLS", 100)
        patch.setattr(Sketches, "most", 30)
        stages = Stages(source, folder / "out", **settings, **QUICK)
        stages.run()
    shapes = hg.common_pose(hg.normalize(hg.read_shapes(source)))
    names = [shape.name for shape in shapes]
    return stages, pd.DataFrame(hg.distance_matrix(shapes), names, names)


def test_the_matrix_is_the_exemplars_columns_of_the_whole_one(slide):
    stages, whole = slide
    matrix = read_matrix(stages.out)
    assert matrix.shape == (41, 8)
    assert matrix.equals(whole[matrix.columns])
    pairs = pd.read_parquet(stages.out / "pairs.parquet")
    wanted = {frozenset(p) for p in combinations(whole, 2) if set(p) & set(matrix.columns)}
    assert sorted(map(sorted, zip(pairs.a, pairs.b, strict=True))) == sorted(map(sorted, wanted))
    assert pairs.integral.tolist() == [whole[a][b] for a, b in zip(pairs.a, pairs.b, strict=True)]
    record = read_json(stages.out / "run.json")
    assert record["pairs"] == record["pairs_computed"] == len(wanted)


def test_every_shape_is_analysed_and_the_findings_say_on_what(slide):
    stages, whole = slide
    table = pd.read_parquet(stages.out / "shapes.parquet").set_index("name")
    assert table[["pc1", "outlier_score", "predicted", "solidity"]].notna().all(axis=None)
    assert table.outlier_score.idxmax() == "odd"
    exemplars = read_matrix(stages.out).columns
    nearest = whole[exemplars].replace(0, np.inf).idxmin(axis=1)
    assert table.nearest.tolist() == nearest.tolist()

    points = table.filter(regex=r"^pc\d").to_numpy()
    test = pd.read_csv(stages.out / "groups.csv").iloc[0]
    square = np.linalg.norm(points[:, None] - points, axis=2)
    right = hg.stats.permanova(square, table.label.to_numpy(), permutations=99).iloc[0]
    assert (test.n, test.r2, test.p) == (41, pytest.approx(right.r2), right.p)

    record = read_json(stages.out / "run.json")
    first = record["findings"][0]
    assert "41 shapes was compared exactly with 8 exemplars" in first
    assert f"rest on the {points.shape[1]} coordinates" in first
    assert "each of 41 shapes with 8 exemplars" in record["methods"]
    page = (stages.out / "report.html").read_text()
    assert "The map has a dot for every shape" in page
    assert "Sparse multidimensional scaling" in page


def test_the_printed_fidelity_is_that_of_pairs_without_an_exemplar(slide):
    stages, whole = slide
    further = pd.read_parquet(stages.out / "further_pairs")
    assert not {*further.a, *further.b} & set(read_matrix(stages.out).columns)
    points = pd.read_parquet(stages.out / "shapes.parquet").set_index("name").filter(regex=r"^pc\d")
    pairs = list(zip(further.a, further.b, strict=True))
    kept = np.array([pdist(points.loc[list(pair)]).item() for pair in pairs])
    exact = np.array([whole[a][b] for a, b in pairs])
    assert (
        f"On {len(pairs)} further pairs, distances between the coordinates correlate "
        f"{np.corrcoef(kept, exact)[0, 1]:.3f} with the exact ones, and are typically "
        f"{np.median(abs(kept / exact - 1)):.0%} off."
    ) in read_json(stages.out / "run.json")["findings"][0]


def test_the_parquet_table_is_the_sheet(slide):
    stages, _ = slide
    table = pd.read_parquet(stages.out / "shapes.parquet")
    sheet = pd.read_csv(stages.out / "shapes.csv")
    pd.testing.assert_frame_equal(table, sheet, check_dtype=False, rtol=1e-14, atol=1e-15)
    assert table.typical.dtype == bool


@pytest.mark.parametrize(
    "options",
    slow_except([{"rotations": 3}, {"rotations": "any", "reflections": True}], {"rotations": 3}),
    ids=str,
)
def test_aligned_pairs_hold_the_pose_of_their_first_shape(tmp_path, options, monkeypatch):
    monkeypatch.setattr(sweeps, "TILE_PIECES", 4000)
    source = write_cells(tmp_path / "in", 8)
    out = Stages(source, tmp_path / "out", exemplars=3, align=options, block_size=5).run()
    shapes = {shape.name: shape for shape in hg.normalize(hg.read_shapes(source))}
    for row in pd.read_parquet(out / "pairs.parquet").itertuples():
        a, b = shapes[row.a], shapes[row.b]
        best = hg.align(a, b, **options)
        assert (row.integral, row.integral_angle) == pytest.approx(best[:2], abs=1e-13)
        posed = best._replace(angle=row.maximum_angle, reflected=row.maximum_reflected).apply(a)
        assert hg.bottleneck_curve(posed, b)(row.argmax) == pytest.approx(row.maximum, abs=1e-13)


def test_a_planted_result_fails_the_run(tmp_path):
    stages = Stages(write_cells(tmp_path / "in", 6), tmp_path / "out", exemplars=2)
    out = stages.run("ingest", "vines", "hourglass")
    plant(
        next(out.glob("blocks/*")), "integral", lambda values: values + 1e-9 * (np.arange(9) == 7)
    )
    with pytest.raises(ValueError, match="validation failed for the pair"):
        stages.run("validate")


@pytest.mark.slow
def test_an_excluded_exemplar_plays_no_part(tmp_path):
    source = write_cells(tmp_path / "in", 7)
    first, *others = read_matrix(Stages(source, tmp_path / "out", exemplars=3).run()).columns
    stages = Stages(source, tmp_path / "out", exemplars=3, groups={"exclude": [first]})
    record = read_json(stages.run(again=False) / "run.json")
    assert (record["pairs_computed"], record["exemplars"]["count"]) == (0, 2)
    assert first not in pd.read_parquet(stages.out / "shapes.parquet").nearest.tolist()
    with pytest.raises(ValueError, match="leaves 1 of the 3 exemplars"):
        Stages(source, tmp_path / "out", exemplars=3, groups={"exclude": others}).run(again=False)


@pytest.mark.slow
def test_few_shapes_copies_and_infinite_distances(tmp_path):
    source = write_cells(tmp_path / "in", 4)
    out = Stages(source, tmp_path / "all", exemplars=4).run()
    assert (read_matrix(out).shape, read_json(out / "run.json")["exemplars"]) == ((4, 4), None)

    for name in "abcde":
        write_outline(tmp_path / "copies" / f"{name}.csv", hg.read_shapes(source)[0])
    stages = Stages(tmp_path / "copies", tmp_path / "same", exemplars=2, figures="svg")
    assert read_json(stages.run() / "run.json")["exemplars"]["axes"] == 0

    (source / "two.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 3 0\nv 1 3 0\nl 1 2\nl 3 4\n")
    out = Stages(source, tmp_path / "apart", exemplars=2, figures="svg").run()
    assert "some distances are infinite" in read_json(out / "run.json")["findings"][0]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--reference", "."], "'exemplars' and 'reference' do not go together"),
        (["--config", "nearest.k=2"], "'exemplars' and 'nearest' do not go together"),
        (["--config", "engine=heap"], "'exemplars' and 'engine' do not go together"),
        (["--exemplars", "1"], "'exemplars' must be a whole number from 2, or 0 for all pairs"),
    ],
)
def test_what_does_not_go_with_exemplars_is_refused(tmp_path, words, cause):
    done = in_process("run", tmp_path, "--out", tmp_path / "out", "--exemplars", 4, *words)
    assert (done.returncode, cause in done.stderr) == (1, True)


def test_samples_and_blocks_have_each_pair_once():
    listing = listing_of([*"abcdefgh"], exemplars=[0, 3, 4])
    plan = Plan(listing, settings_with(block_size=3))
    pairs = sorted(pair for block in plan.blocks.values() for pair in block.pairs())
    assert pairs == plan.kind.sample("all", 0)
    assert len(set(map(frozenset, pairs))) == sum(b.size for b in plan.blocks.values()) == 18
    kind = Exemplars(range(9), [0], settings=None, comparison=None, probes=[7, 2, 5, 1])
    assert kind.further_pairs() == [(1, 2), (1, 5), (2, 5), (2, 7), (5, 7)]


def test_long_runs_of_all_pairs_say_what_would_help(tmp_path):
    def notice(count, exemplars=(), **settings):
        listing = listing_of([""] * count, vertices=25, exemplars=exemplars)
        return long_work_notice(Plan(listing, settings_with(**settings)), tmp_path)

    assert notice(1000) is None
    assert notice(20_000, exemplars=range(64)) is None
    for text in (notice(20_000), notice(3000, align={"rotations": "any"})):
        assert "--exemplars 64" in text
        assert "--rotations common" in text


@pytest.mark.slow
def test_a_million_shapes_take_under_a_thousand_jobs():
    listing = listing_of([""] * 10**6, vertices=25, exemplars=range(5, 10**6, 15_625))
    listing = replace(listing, draw=replace(listing.draw, probes=[*range(6, 500)]))
    plan = Plan(listing, settings_with(align={"rotations": "common"}))
    # A chunk is prepared, gets its vines and is checked. A cross-check has flight plans too.
    assert 3 * len(plan.chunks) + len(plan.sweeps) + len(plan.cross_checks) + 12 < 1000
    assert "63,997,920 pairs" in estimate_notice(plan)
