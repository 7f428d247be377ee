"""What a release stored opens whole, and a program written against it gives the same."""

import json
import pickle
import runpy
import shutil
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
import yaml
from folders import Stages, hourglass, in_process, read_json

import hourglass as hg
from hourglass.store.results import check_folder
from hourglass.store.tables import read_table

RELEASES = [file.parent for file in sorted(Path(__file__).parent.glob("*/program.py"))]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
# A step of the grid is about the last bit of a coordinate, so another processor can round a
# prepared vertex to the next one. The shapes of these releases are held to the very same.
ON_THE_SAME_GRID_POINTS = ("0.1.0", "0.2.0")
IN_GRID_STEPS = ["start_x", "start_y", "end_x", "end_y"]


def inputs_of(release):
    datasets = yaml.safe_load((release / "config.yaml").read_text())["datasets"]
    return {dataset["name"]: dataset["input"] for dataset in datasets}


@pytest.mark.parametrize("source", ["program", "pickle", "pickled again"])
def test_the_same_numbers(release, source):
    program = runpy.run_path(str(release / "program.py"))
    made = pickle.loads((release / "objects.pickle").read_bytes())
    if source != "pickle":
        made = program["objects"]() if source == "program" else pickle.loads(pickle.dumps(made))
    found = program["numbers"](made)
    numbers = read_json(release / "numbers.json")
    if (release / "corrected.json").exists():
        numbers |= read_json(release / "corrected.json")
    if source == "program" and (release / "corrected_anew.json").exists():
        numbers |= read_json(release / "corrected_anew.json")
    for key, expected in numbers.items():
        assert found[key] == pytest.approx(expected, abs=1e-13), key


def test_result_folders_open(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    for folder in (tmp_path / "results").iterdir():
        check_folder(folder)
    assert all(len(read_table(table)) for table in tmp_path.rglob("*.parquet"))
    # The glob also meets the results, none of which may be taken for a shape.
    planar = next(name for name, source in inputs_of(release).items() if source == "shapes")
    names = read_json(release / "results" / planar / "ingest/manifest.json")["names"]
    assert [shape.name for shape in hg.read_shapes(tmp_path / "[rs]*")] == names


def test_the_library_opens_result_folders_and_finds_their_own_shapes_in_place(release):
    for name, source in inputs_of(release).items():
        results = hg.open_results(release / "results" / name)
        names = [shape.name for shape in results.shapes]
        excluded = read_json(release / "results" / name / "run.json").get("excluded", [])
        assert results.table.name.tolist() == [name for name in names if name not in excluded]
        assert (results.findings == []) == (release.name == "0.1.0")
        assert "p" in results.tests or release.name == "0.1.0"
        if results.distances is None:
            continue
        assert results.distances.index.tolist() == names
        if source == "meshes":  # These have no groups.
            continue
        table = results.classify(hg.read_shapes(release / source))
        table = table[~table.name.isin(excluded)]
        own = table[table.name.isin(results.distances.columns)]
        assert own.nearest.equals(own.name)
        assert own.nearest_distance.max() < 1e-9
        assert table.predicted.notna().all()
        if "pc1" in results.table:
            assert table.pc1.tolist() == pytest.approx(results.table.pc1.tolist())


def test_a_stored_pair_is_found_again_unless_the_run_is_unfinished(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    folders = [pairs.parent for pairs in tmp_path.glob("results/*/pairs.parquet")]
    assert folders
    for folder in folders:
        stored = pd.read_parquet(folder / "pairs.parquet").iloc[-1]
        words = ["distance", stored.a, stored.b, "--in", folder, "--json"]
        assert json.loads(in_process(*words).stdout)["integral"] == pytest.approx(stored.integral)
        Stages(tmp_path / inputs_of(release)[folder.name], folder, normalize=False).run("ingest")
        assert "Finish the run" in in_process(*words).stderr


def comparable(table, release):
    """Drop the estimates, and put grid steps in the units that the tolerance is in."""
    table = table.drop(columns=["predicted", "probability", "integral_error"], errors="ignore")
    if "grid_exponent" in table and release.name not in ON_THE_SAME_GRID_POINTS:
        for column in table.columns.intersection(IN_GRID_STEPS):
            table[column] *= 2.0**table.grid_exponent
    return table


@pytest.mark.slow
def test_result_folders_run_again(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    done = hourglass("run", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("Validated") == len(inputs_of(release))
    for old in release.glob("results/*/*"):
        new = tmp_path / old.relative_to(release)
        if old.suffix == ".parquet" or any(old.glob("[0-9]*.parquet")):
            stored = pd.read_parquet(old)
            again = pd.read_parquet(new)[list(stored)]
            pd.testing.assert_frame_equal(
                comparable(again, release), comparable(stored, release), atol=1e-13, rtol=0
            )
        elif old.suffix == ".json":
            assert read_json(old).keys() <= read_json(new).keys()
        assert new.exists()


def test_a_pickled_function_is_found_where_the_release_had_it(release):
    homes = read_json(release / "homes.json")
    assert len(homes) > 10
    for name, module in homes.items():
        unpickled = pickle.loads(f"c{module}\n{name.rpartition('.')[2]}\n.".encode())
        assert unpickled is attrgetter(name)(hg)
