import io
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
import tifffile
from cases import slow_except
from folders import Stages, in_process, read_json, read_matrix, write_outline
from samples import moved, rotation
from studied import studied, write_specimens

import hourglass as hg
from hourglass.base.text import as_given, inert
from hourglass.finished import classifying, newcomers
from hourglass.finished.doubts import on_many_far
from hourglass.prepare.planar.poser import PlanarPoser

COMMON = {"rotations": "common", "reflections": True}
KINDS = {
    "as they lie": {"groups": {"exclude": ["s0"], "unit": "plant"}, "block_size": 5},
    "common": {"align": COMMON, "normalize": "mass", "simplify": 0.02},
    "any": {"align": {"rotations": "any", "reflections": True}},
    "exemplars": {"align": COMMON, "exemplars": 6, "groups": {"priors": "equal"}},
    "3D": {"align": COMMON, "in_3d": True, "circles": 3},
    "raw": {"normalize": False, "groups": {"features": False}},
    "extended": {"extended": True, "metric": "wasserstein-2", "align": {"rotations": 4}},
    "principal": {"align": {"rotations": "principal"}, "exemplars": 8},
}
QUICK = ["as they lie", "any", "exemplars", "3D"]


def contents(folder):
    return {f: (f.stat().st_mtime_ns, f.is_file() and f.read_bytes()) for f in folder.rglob("*")}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A folder with `study`, and with four `new` specimens that are not in it."""
    folder = tmp_path_factory.mktemp("finished")
    studied(folder, 20, align=COMMON, normalize="mass")
    write_specimens(folder / "new", 4, seed=1, prefix="=n")
    shutil.rmtree(folder / "in")
    (folder / "sheet.csv").unlink()
    return folder


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study / "study", tmp_path / "copy")


@pytest.mark.parametrize("kind", slow_except(list(KINDS), *QUICK))
def test_a_shape_gets_what_it_got_in_the_run_without_a_label(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(newcomers, "PIECES", 200)
    monkeypatch.setattr(classifying, "BATCH", 3)
    out = studied(tmp_path, 16, unknown=4, **KINDS[kind]).out
    results = hg.open_results(out)
    table = results.classify(hg.read_shapes(tmp_path / "in")[-4:])
    in_the_run = results.table[-4:].reset_index(drop=True)
    shared = [name for name in table if not name.startswith("nearest")]
    assert {"predicted", "probability_odd", "far", "pc1"} <= set(shared)
    pd.testing.assert_frame_equal(table[shared], in_the_run[shared], atol=1e-5)
    is_column = table.name.isin(results.distances.columns)
    assert table.nearest.equals(table.name.where(is_column, in_the_run.nearest))
    nearest = in_the_run.nearest_distance.mask(is_column, 0)
    assert table.nearest_distance.tolist() == pytest.approx(nearest.tolist(), abs=1e-7)


def test_the_command_needs_only_the_folder_and_changes_nothing(study, tmp_path):
    before = contents(study / "study")
    done = in_process(
        "classify", study / "new", "--in", study / "study", "--out", tmp_path / "n.csv"
    )
    assert done.stdout.startswith("Of 4 shapes, classified by kind: 2 as even and 2 as odd.")
    printed = in_process("classify", study / "new", "--in", study / "study").stdout
    assert printed == (tmp_path / "n.csv").read_text()
    assert contents(study / "study") == before
    table = pd.read_csv(io.StringIO(printed))
    assert table.name.tolist() == ["'=n0", "'=n1", "'=n2", "'=n3"]
    assert table.predicted.tolist() == table.nearest_group.tolist() == ["even", "odd"] * 2
    library = hg.open_results(study / "study").classify(hg.read_shapes(study / "new"))
    pd.testing.assert_frame_equal(table[library.columns[1:]], library.iloc[:, 1:])
    assert table.file.tolist() == [f"{name}.csv" for name in table.name]


def test_only_the_new_shapes_are_transformed_and_compared(study, monkeypatch):
    transformed, pairs = [], []
    shape_vines, matrix_of = newcomers.shape_vines, newcomers.matrix_of

    def counting_vines(shape, *rest):
        transformed.append(shape.name)
        return shape_vines(shape, *rest)

    def counting_pairs(comparison, rows, columns, *rest):
        pairs.append(len(rows) * len(columns))
        return matrix_of(comparison, rows, columns, *rest)

    monkeypatch.setattr(newcomers, "shape_vines", counting_vines)
    monkeypatch.setattr(newcomers, "matrix_of", counting_pairs)
    hg.open_results(study / "study").classify(hg.read_shapes(study / "new"))
    assert (sorted(transformed), sum(pairs)) == (["=n0", "=n1", "=n2", "=n3"], 4 * 20)


def test_a_row_depends_on_no_other_new_shape_no_pose_and_no_stage_table(study, copy):
    shapes = hg.read_shapes(study / "new")
    together = hg.open_results(copy).classify(shapes)
    for stage in ("vines", "features", "blocks"):
        shutil.rmtree(copy / stage)
    disguised = moved(shapes[2], np.multiply(rotation(2), [7, -7]), (30, 4))
    alone = hg.open_results(copy).classify([disguised])
    assert alone.iloc[0, 1:].tolist() == pytest.approx(together.iloc[2, 1:].tolist(), abs=1e-5)


def test_strangers_are_far_and_other_kinds_of_shape_get_a_warning(study):
    results = hg.open_results(study / "study")
    bar = [(0, 0), (9, 0), (9, 1), (0, 1)]
    assert results.classify([bar])[["name", "far"]].values.tolist() == [["shape0", True]]
    two_bars = hg.Shape(bar, [(0, 1), (2, 3)], "two")
    with pytest.warns(UserWarning, match="different ways|1 shape got no group.*two") as said:
        table = results.classify([two_bars, bar])
    assert len(said) == 2
    assert table.loc[0, ["predicted", "probability", "nearest", "pc1"]].isna().all()
    assert table.loc[0, ["far", "nearest_distance"]].tolist() == [True, np.inf]
    assert table.loc[1].notna().all()
    with pytest.raises(ValueError, match="2 dimensions, and the new ones 3"):
        results.classify([hg.Shape(np.eye(3), [])])


def test_the_command_replaces_only_its_own_table(study, tmp_path):
    out = tmp_path / "sheet.csv"
    command = ("classify", study / "new", "--in", study / "study", "--cores", "1", "--out", out)
    assert [in_process(*command).returncode for _ in range(2)] == [0, 0]
    out.write_text("name,kind\na,b\n")
    assert "is no table of this command" in in_process(*command).stderr
    assert out.read_text() == "name,kind\na,b\n"


def write_cells(path, radii, step):
    rows, columns = np.mgrid[:60, : 60 * len(radii)]
    image = np.zeros(rows.shape, np.uint8)
    for k, radius in enumerate(radii):
        image[np.hypot(rows - 30, columns - 30 - 60 * k) < radius] = 5 + k
    path.parent.mkdir(parents=True, exist_ok=True)
    metadata = {"unit": "um"}
    tifffile.imwrite(path, image, imagej=True, resolution=(1 / step, 1 / step), metadata=metadata)


def test_new_cells_can_be_found_again_and_another_pixel_size_gets_a_warning(tmp_path):
    write_cells(tmp_path / "in/small/a.tif", [9, 10, 11, 12], 0.5)
    write_cells(tmp_path / "in/big/b.tif", [19, 20, 21, 22], 0.5)
    out = Stages(
        tmp_path / "in", tmp_path / "out", normalize=False, mask={"label_image": True}
    ).run()
    for step in (0.5, 0.25):
        write_cells(tmp_path / "new/c.tif", [20, 10], step)
        done = in_process("classify", tmp_path / "new", "--in", out)
        assert ("c.tif: is in steps of 0.25" in done.stderr) == (step != 0.5)
    table = pd.read_csv(io.StringIO(done.stdout))
    found = table[["file", "object_id", "centroid_x", "centroid_y"]].values.tolist()
    assert found == [["c.tif", 5, 30, 30], ["c.tif", 6, 90, 30]]


@pytest.mark.parametrize("settings", [{"simplify": 0.02}, {"normalize": False}, {}])
def test_shapes_in_other_units_get_a_warning_where_units_matter(tmp_path, settings, recwarn):
    results = hg.open_results(studied(tmp_path, 8, **settings).out)
    shapes = hg.read_shapes(tmp_path / "in")
    results.classify(shapes)
    assert not recwarn
    results.classify([moved(shapes[0], np.eye(2) / 1000, (0, 0))])
    assert any("1 new shape lay far outside" in str(w.message) for w in recwarn) == bool(settings)


def test_many_far_shapes_get_a_warning_and_a_few_do_not(study):
    results = hg.open_results(study / "study")
    bars = [[(0, 0), (length, 0), (length, 1), (0, 1)] for length in (8, 9, 10)]
    with pytest.warns(UserWarning, match="3 of 3 shapes are far"):
        results.classify(bars)
    # Of 100 true members, 11 or more are far once in 87 times, and 12 or more once in 234.
    assert [bool(on_many_far(far, 100)) for far in (0, 5, 11, 12)] == [False, False, False, True]


def test_results_pickle_also_once_they_have_classified(study):
    results, shapes = hg.open_results(study / "study"), hg.read_shapes(study / "new")
    table = results.classify(shapes)
    assert pickle.loads(pickle.dumps(results)).classify(shapes).equals(table)


def test_new_files_are_read_as_the_studys_were_unless_it_is_said(tmp_path):
    stages = studied(tmp_path, 8, table={"closed": False}, y_axis="down")
    same = ("classify", tmp_path / "in/s1.csv", "--in", stages.out)
    for changes, is_itself in (((), True), (("--config", "y_axis=up"), False)):
        table = pd.read_csv(io.StringIO(in_process(*same, *changes).stdout))
        assert (table.nearest_distance[0] == 0) == is_itself


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--config", "simplify=1"], "'simplify' cannot apply"),
        (["--out", "study/new.csv"], "inside the study's folder"),
        (["--out", "new/=n0.csv"], "among the input"),
        (["--out", "new.xlsx"], "must end in .csv"),
        (["--cores", "0"], "--cores takes a whole number"),
        (["--dimensions", "3"], "dimensions"),
        (["--in", "new"], "not the folder of a finished run"),
    ],
)
def test_the_command_refuses(study, monkeypatch, words, message):
    monkeypatch.chdir(study)
    done = in_process("classify", "new", "--in", "study", *words)
    assert done.returncode
    assert message in done.stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "has no groups"),
        ({"labels": {"pattern": "s"}}, "all shapes are in one group"),
        ({"nearest": {"k": 1}}, "a search"),
        ({"reference": "in"}, "a reference set"),
    ],
)
def test_some_runs_open_but_cannot_classify(tmp_path, monkeypatch, settings, message):
    monkeypatch.chdir(tmp_path)
    source = write_specimens(tmp_path / "in", 3)
    results = hg.open_results(Stages(source, tmp_path / "out", **settings).run())
    assert results.table.name.tolist() == ["s0", "s1", "s2"]
    assert (results.distances is None) == ("nearest" in settings)
    with pytest.raises(ValueError, match=message):
        results.classify(hg.read_shapes(source))


def test_a_folder_that_cannot_be_trusted_is_refused(study, copy, monkeypatch):
    shapes = hg.read_shapes(study / "new")
    with monkeypatch.context() as patch:
        unturned = newcomers.preparer_class(2).unturned
        patch.setattr(PlanarPoser, "starts", lambda _, shapes: [unturned] * len(shapes))
        with pytest.raises(ValueError, match=r"does not give .* the pose"):
            hg.open_results(copy).classify(shapes)
    shutil.rmtree(copy / ".hourglass")
    with pytest.raises(ValueError, match="hidden files too"):
        hg.open_results(copy).classify(shapes)
    np.save(copy / "distances_integral.npy", np.ones((20, 20)))
    with pytest.raises(ValueError, match="changed after the run"):
        hg.open_results(copy).classify(shapes)


def test_the_results_of_two_runs_are_not_mixed(tmp_path):
    stages = studied(tmp_path, 4)
    results = hg.open_results(stages.out)
    write_outline(tmp_path / "in/s0.csv", hg.Shape.from_outline([(0, 0), (4, 0), (0, 3)]))
    stages.run()
    with pytest.raises(ValueError, match="Open it again"):
        _ = results.shapes


def test_the_parts_are_the_files(study):
    out = study / "study"
    results = hg.open_results(out)
    assert results.distances.equals(read_matrix(out))
    assert (hg.distance_matrix(results.shapes) == results.distances.to_numpy()).all()
    assert results.table.equals(pd.read_parquet(out / "shapes.parquet"))
    numbers = ["n", "r2", "f", "p"]
    pd.testing.assert_frame_equal(results.tests[numbers], pd.read_csv(out / "groups.csv")[numbers])
    assert results.findings == read_json(out / "run.json")["findings"]


@pytest.mark.parametrize("text", ["", "a", "'a", "=1", "'=1", "''-", " @", "'"])
def test_text_comes_back_from_a_sheet_as_it_was_given(text):
    assert as_given(inert(text)) == text
