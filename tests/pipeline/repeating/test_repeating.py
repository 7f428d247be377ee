"""A result folder's settings and requirements. install_check.py repeats a run from them anew."""

import shutil
from dataclasses import replace
from importlib.metadata import version

import pytest
import yaml
from folders import Stages, hourglass, read_json, write_outlines

import hourglass as hg
from hourglass.pipeline.plan.keys import input_hashes
from hourglass.pipeline.repeating.inputs import SAME, differences, recorded_inputs
from hourglass.pipeline.repeating.requirements import requirements_text
from hourglass.pipeline.repeating.settings_file import settings_text
from hourglass.settings.load import dataset_settings, setting_names

AWKWARD = [
    "007",
    "null",
    "no",
    "1e3",
    "a: b # c",
    "two\nlines\n",
    " 'q\" ",
    "é猫😀",
    "\udcff",
    "a\u2028b",
]


def settings_for(source, **settings):
    return dataset_settings({"datasets": [{"name": "a", "input": str(source)}], **settings})["a"]


def record_of(settings):
    return recorded_inputs(input_hashes(settings), settings)


@pytest.mark.parametrize("text", AWKWARD)
def test_the_file_gives_the_very_settings_again(text):
    settings = settings_for(
        text,
        labels={"pattern": text},
        groups={"exclude": [text, "a.tif/4"], "unit": text},
        mask={"voxel_size": [1e-7, 2, 0.1], "threshold": 1e20},
        align={"rotations": "any"},
        extended=True,
    )
    config = yaml.safe_load(settings_text(settings, {}).encode())
    assert dataset_settings(config) == {"a": settings}
    assert set(config) == {*setting_names("settings"), "datasets", "recorded_inputs"}


@pytest.mark.parametrize("source", ["leaves", "leaves/**/*.csv", "leaves/oak/a.csv"])
@pytest.mark.parametrize("reference", [None, "old", "old/a.csv"])
def test_moved_files_are_the_same_files(tmp_path, monkeypatch, source, reference):
    for folder in ("leaves/oak", "leaves/elm", "old"):
        write_outlines(tmp_path / "then" / folder, "ab")
    (tmp_path / "then/sheet.csv").write_text("id,label\n")
    monkeypatch.chdir(tmp_path / "then")
    recorded = record_of(settings_for(source, reference=reference, labels={"sheet": "sheet.csv"}))
    monkeypatch.chdir(tmp_path)
    shutil.move("then/sheet.csv", "groups.csv")
    shutil.move("then", "now")
    now = settings_for(
        tmp_path / "now" / source,
        reference=reference and f"now/{reference}",
        labels={"sheet": "groups.csv"},
    )
    assert differences(recorded, now) is None
    (tmp_path / "groups.csv").write_text("id,label\na,x\n")
    assert differences(recorded, now).endswith("too. Changed: sheet.")


def test_every_difference_is_named(tmp_path):
    write_outlines(tmp_path / "in/oak", "abc")
    settings = settings_for(tmp_path / "in", reference=str(write_outlines(tmp_path / "old", "ab")))
    recorded = record_of(settings)
    shutil.copy(tmp_path / "in/oak/a.csv", tmp_path / "old/b.csv")
    (tmp_path / "in/oak/c.csv").rename(tmp_path / "in/c.csv")  # That changes its label.
    named = "Changed: reference/b.csv. Missing: input/oak/c.csv. New: input/c.csv."
    assert differences(recorded, settings).endswith(named)
    assert "Missing: reference/a.csv" in differences(recorded, replace(settings, reference=None))


def test_the_requirements_pin_all_that_a_run_needs_and_no_more():
    lines = [line for line in requirements_text().splitlines() if not line.startswith("#")]
    pins = dict(line.split("==") for line in lines)
    assert pins.pop("kinetic-hourglass") == hg.__version__
    assert pins == {name: version(name) for name in pins}
    assert {"gudhi", "llvmlite", "snakemake-interface-common"} <= pins.keys()
    assert not {"pytest", "trimesh", "pip"} & pins.keys()


def test_a_users_own_requirements_stay_and_ours_are_no_input(tmp_path):
    source = write_outlines(tmp_path / "in", "abc")
    (mine := tmp_path / "out/requirements.txt").parent.mkdir()
    mine.write_text("mine")
    assert (Stages(source, mine.parent).run() / "settings.yaml").exists()
    assert mine.read_text() == "mine"
    assert (
        "requirements.txt" in read_json(Stages(source, source / "out").run() / "run.json")["files"]
    )
    assert len(input_hashes(settings_for(source))) == 3


def test_a_repeat_gives_the_same_matrices_and_says_if_its_input_differs(tmp_path):
    source = write_outlines(tmp_path / "in", "abc")
    first = Stages(source, tmp_path / "first", normalize="mass", align={"rotations": 4}).run()
    moved = shutil.move(source, tmp_path / "moved")
    words = ("run", moved, "--configfile", first / "settings.yaml", "--out", tmp_path / "again")
    done = hourglass(*words)
    assert (done.stderr, done.stdout.splitlines()[-1]) == ("", SAME)
    for name in ("distances_integral.npy", "distances_max.npy"):
        assert (tmp_path / "again" / name).read_bytes() == (first / name).read_bytes()

    write_outlines(moved, "abc", corners=18)
    done = hourglass(*words, "--dry-run")
    changed = "Changed: input/a.csv, input/b.csv and input/c.csv."
    assert done.stderr.startswith("warning: The input files differ")
    assert done.stdout.endswith(f"{changed}\n")


@pytest.mark.slow
def test_bare_snakemake_takes_the_file_too(snakemake, tmp_path):
    source = write_outlines(tmp_path / "in", "abc")
    first = Stages(source, tmp_path / "first").run()
    write_outlines(source, "abcd")
    done = snakemake("--force-use-threads", "--configfile", first / "settings.yaml")
    assert done.returncode == 0, done.stdout
    assert "so the results may too. New: input/d.csv." in done.stdout
