"""What a release stored opens whole, and a program written against it gives the same."""

import json
import pickle
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
from folders import Stages, hourglass, in_process, read_json

import hourglass as hg
from hourglass.store.results import check_folder
from hourglass.store.tables import read_table

RELEASES = [file.parent for file in sorted(Path(__file__).parent.glob("*/program.py"))]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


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
    for key, expected in numbers.items():
        assert found[key] == pytest.approx(expected, abs=1e-13), key


def test_result_folders_open(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    for folder in (tmp_path / "results").iterdir():
        check_folder(folder)
    assert all(len(read_table(table)) for table in tmp_path.rglob("*.parquet"))
    assert [shape.name for shape in hg.read_shapes(tmp_path / "[rs]*")] == ["c", "a", "b"]

    words = ["distance", "a", "b", "--in", tmp_path / "results/matrix", "--json"]
    stored = pd.read_parquet(tmp_path / "results/matrix/pairs.parquet").integral.iloc[-1]
    assert json.loads(in_process(*words).stdout)["integral"] == pytest.approx(stored)
    Stages(tmp_path / "shapes", tmp_path / "results" / "matrix", normalize=False).run("ingest")
    assert "Finish the run" in in_process(*words).stderr


@pytest.mark.slow
def test_result_folders_run_again(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    done = hourglass("run", cwd=tmp_path)
    assert (done.returncode, done.stdout.count("Validated")) == (0, 2), done.stderr
    for old in release.glob("results/*/*"):
        new = tmp_path / old.relative_to(release)
        if old.suffix == ".parquet" or any(old.glob("[0-9]*.parquet")):
            stored = pd.read_parquet(old)
            pd.testing.assert_frame_equal(
                pd.read_parquet(new)[list(stored)], stored, atol=1e-13, rtol=0
            )
        elif old.suffix == ".json":
            assert read_json(old).keys() <= read_json(new).keys()
        assert new.exists()
