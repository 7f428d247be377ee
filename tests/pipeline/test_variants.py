"""The extended transform, alignment and nearest neighbours in the workflow and the command."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, hourglass, plant, read_json, read_matrix, write_outline, write_outlines
from PIL import Image
from samples import graph, moved, pixel_outline, rotation

import hourglass as hg
from hourglass.cli import main
from hourglass.compare.aligning import pruning
from hourglass.compare.alignment import Alignment
from hourglass.pipeline.messages.summary import summary
from hourglass.pipeline.pairs import sweeps


def normalised(source, **settings):
    return [hg.normalize(shape) for shape in hg.read_shapes(source, **settings)]


@pytest.fixture
def drawings(tmp_path):
    """Lattice graphs with crossings and unequal numbers of components."""
    rng, features = np.random.default_rng(0), []
    for components in (1, 2, 3, 1, 2):
        shape = graph(rng, "lattice", 9, components)
        lines = {"type": "MultiLineString", "coordinates": shape.vertices[shape.edges].tolist()}
        features.append({"type": "Feature", "geometry": lines})
    (tmp_path / "lines.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    return tmp_path / "lines.geojson"


def test_extended_distances_are_finite_and_validated(drawings, tmp_path):
    stages = Stages(drawings, tmp_path / "out", extended=True, flight_plans={"pairs": 2})
    matrix = read_matrix(stages.run()).values
    assert np.isfinite(matrix).all()
    assert (
        matrix == hg.distance_matrix(normalised(drawings, crossings="join"), extended=True)
    ).all()
    assert read_json(stages.out / "validation.json")["flight_plans"]["pairs_compared"] == 2

    vines = next(stages.out.glob("vines/*"))
    is_hole = (pd.read_parquet(vines).family == "hole").to_numpy()
    plant(vines, "death_x", lambda values: values + is_hole * 2.0**-20)
    with pytest.raises(ValueError, match="away from gudhi's"):
        stages.run("validate")


@pytest.mark.parametrize(
    "options",
    [{"extended": True}, {"align": {"rotations": "principal"}}, {"normalize": "mass"}],
    ids=str,
)
@pytest.mark.slow
def test_the_bound_on_simplifying_still_holds(tmp_path, options):
    source = write_outlines(tmp_path / "in", "abc", corners=60)
    whole, rough = (Stages(source, tmp_path / f"{t}", simplify=t, **options).run() for t in (0, 2))
    bound = read_json(rough / "run.json")["simplification"]["distance_bound"]
    moved = {
        k: np.abs(read_matrix(whole, k) - read_matrix(rough, k)).values.max()
        for k in ("integral", "max")
    }
    assert 0 < moved["integral"] <= bound["integral"]
    assert moved["max"] <= bound["maximum"]


@pytest.mark.parametrize("rotations", [6, "principal", "any"])
@pytest.mark.slow
def test_aligned_pairs_carry_their_poses(tmp_path, rotations):
    source, align = (
        write_outlines(tmp_path / "in", "abc"),
        {"rotations": rotations, "reflections": True},
    )
    out = Stages(
        source, tmp_path / "out", align=align, block_size=2, flight_plans={"pairs": 1}
    ).run()
    shapes = normalised(source)
    for objective, total in (("integral", "integral"), ("max", "maximum")):
        assert (
            read_matrix(out, objective).values
            == hg.distance_matrix(shapes, None, objective, **align)
        ).all()
        columns = [total, f"{total}_angle", f"{total}_reflected", f"{total}_bound"]
        for _, pair in pd.read_parquet(out / "blocks").iterrows():
            a, b = shapes[pair["row"]], shapes[pair["column"]]
            assert tuple(pair[columns]) == hg.align(a, b, objective=objective, **align)
        # Here the earlier shape is the one that is turned, whichever was in its block.
        rows = pd.read_parquet(out / "pairs.parquet")[columns].itertuples(index=False)
        for (a, b), stored in zip(combinations(shapes, 2), rows, strict=True):
            posed = Alignment(*stored).apply(a)
            assert hg.distance(posed, b, objective) == pytest.approx(stored[0], abs=1e-13)
    verdict = read_json(out / "validation.json")
    assert ("pose_search" in verdict) == (rotations == "any")
    assert verdict.get("pose_search", {}).get("worst_gain", 0) < 0.01


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"align": {"rotations": 8}}, "least over all poses"),
        ({"nearest": {"k": 1}}, "neighbours are stored as"),
    ],
)
def test_pruning_too_much_fails_the_run(tmp_path, monkeypatch, options, complaint):
    stages, true_bounds = (
        Stages(write_outlines(tmp_path / "in"), tmp_path / "out", **options),
        pruning.sector_bounds,
    )
    with monkeypatch.context() as patch:
        patch.setattr(pruning, "sector_bounds", lambda *sides: 9 - true_bounds(*sides))
        stages.run("ingest", "vines", "hourglass")
    with pytest.raises(ValueError, match=complaint):
        stages.run("validate")


@pytest.mark.parametrize(
    "align", slow_except([{}, {"rotations": 4}, {"rotations": "any"}], {}), ids=str
)
@pytest.mark.parametrize("objective", slow_except(["integral", "max"], "integral"))
def test_neighbours_across_blocks_and_tiles(tmp_path, monkeypatch, objective, align):
    monkeypatch.setattr(sweeps, "TILE_PIECES", 150)
    source, wanted = write_outlines(tmp_path / "in", "abcdefg"), {"k": 3, "objective": objective}
    write_outline(source / "h.csv", pixel_outline(0, 16, 8))
    out = Stages(source, tmp_path / "out", nearest=wanted, align=align, block_size=5).run()
    found = pd.read_parquet(out / "neighbours.parquet")
    distances, indices = hg.nearest(normalised(source), **wanted, **align)
    assert found.b.tolist() == ["abcdefgh"[j] for j in indices.ravel()]
    assert found.distance.tolist() == distances.ravel().tolist()
    assert found["rank"].tolist() == [1, 2, 3] * 8
    assert (
        read_json(out / "run.json")["pairs"]
        == read_json(out / "validation.json")["pairs_total"]
        == 24
    )


def test_the_extended_transform_sees_the_hole_of_a_mask(tmp_path, capsys):
    rings = np.hypot(*np.mgrid[-9:10, -9:10])
    for name, inner in (("disc.png", -1), ("ring.png", 3)):
        Image.fromarray((inner < rings) & (rings < 8)).save(tmp_path / name)
    for options, differ in (([], False), (["--extended"], True)):
        assert main(["distance", *map(str, tmp_path.iterdir()), "--json", *options]) == 0
        assert (json.loads(capsys.readouterr().out)["integral"] > 0) == differ


@pytest.mark.slow
def test_the_nearest_command(tmp_path):
    old = write_outlines(tmp_path / "old")
    query = write_outline(tmp_path / "=q.csv", moved(pixel_outline(3, 16, 8), rotation(np.pi / 2)))
    done = hourglass(
        "nearest", query, old, "-k", 2, "--rotations", 4, "--config", "flight_plans.pairs=0"
    )
    assert done.returncode == 0, done.stderr
    header, first, _ = done.stdout.splitlines()
    assert header == '"a","b","rank","distance","angle","reflected","bound"'
    assert first.startswith('"\'=q","d",1,')
    assert float(first.split(",")[4]) == pytest.approx(1.5 * np.pi)


def test_the_distance_command(tmp_path, capsys):
    shapes = {"a.csv": pixel_outline(0), "b.csv": moved(pixel_outline(0), [[0, 1], [1, 0]])}
    files = [str(write_outline(tmp_path / name, shape)) for name, shape in shapes.items()]
    assert (
        main(["distance", *files, "--extended", "--rotations", "8", "--reflections", "--json"]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["integral"], found["integral_angle"]) == pytest.approx((0, np.pi / 2), abs=1e-12)
    assert found["integral_reflected"] is True


def test_normalising_by_mass_is_one_way_everywhere(tmp_path, capsys):
    source = write_outlines(tmp_path / "in", "abc")
    (source / "d.geojson").write_text(
        '{"type": "LineString", "coordinates": [[0, 0], [1, 1], [3, 0]]}'
    )
    stages = Stages(source, tmp_path / "out", normalize="mass", extended=True)
    matrix = read_matrix(stages.run())
    transformer = hg.DistanceTransformer(normalize="mass", extended=True)
    with pytest.warns(UserWarning, match="weighed in different ways"):
        assert (transformer.fit_transform(hg.read_shapes(source)) == matrix.values).all()
    said = summary(stages.out, stages.settings)
    assert "centred and scaled by mass" in said
    assert "3 by their area, 1 by their edges" in said
    words = [
        "distance",
        "a",
        "d",
        "--in",
        str(source),
        "--normalize",
        "mass",
        "--extended",
        "--json",
    ]
    assert main(words) == 0
    assert json.loads(capsys.readouterr().out)["integral"] == matrix.loc["a", "d"]
    assert main([*words, "--raw"]) == 2


def test_a_run_says_when_pose_dominates(tmp_path, capsys):
    for n in range(12):
        shape = moved(pixel_outline(n, 10, 8), rotation(n * np.pi / 12) @ np.diag([4, 1]))
        write_outline(tmp_path / "in" / f"{n}.csv", shape)
    for align, said in (({}, True), ({"rotations": "principal"}, False)):
        stages = Stages(tmp_path / "in", tmp_path / "out", align=align, validation={"pairs": 1})
        page = (stages.run() / "report.html").read_text()
        assert (
            main(["inspect", str(tmp_path / "in"), *(f"--rotations={r}" for r in align.values())])
            == 0
        )
        for text in (page, summary(stages.out, stages.settings), capsys.readouterr().err):
            assert ("add --rotations any --reflections" in text) == said


@pytest.mark.parametrize(("name", "said"), [("cells/cells.txt", True), ("wings", False)])
@pytest.mark.slow
def test_pose_dominates_the_cells_and_not_the_wings(real_data, capsys, name, said):
    assert main(["inspect", str(real_data / name)]) == 0
    assert ("lie at all angles" in capsys.readouterr().err) == said


def test_a_bound_is_printed_only_where_it_says_something(tmp_path, capsys):
    files = [str(file) for file in write_outlines(tmp_path, "ab").iterdir()]
    for rotations, said in (("4", False), ("any", False), ("400", True)):
        assert main(["distance", *files, "--rotations", rotations]) == 0
        assert ("no other rotation gains" in capsys.readouterr().out) == said
