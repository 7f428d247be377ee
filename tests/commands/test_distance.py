import json
import re

import numpy as np
import pytest
from folders import in_process, write_outline, write_outlines
from samples import moved, pixel_outline
from solids import write_off

from benchmarks.faceted import box, prism
from hourglass.cli import main


@pytest.fixture
def pair(tmp_path):
    shapes = {"a.csv": pixel_outline(0), "b.csv": moved(pixel_outline(0), offset=(3, 4))}
    return [str(write_outline(tmp_path / name, shape)) for name, shape in shapes.items()]


def test_json(pair, capsys):
    assert main(["distance", *pair, "--raw", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["integral"], found["maximum"]) == pytest.approx((20, 5))
    assert found["argmax"] % np.pi == pytest.approx(np.arctan2(4, 3))


def test_normalises_by_default_and_says_so(pair, capsys):
    assert main(["distance", *pair]) == 0
    integral, maximum, note = capsys.readouterr().out.splitlines()
    assert (integral.split()[:2], maximum.split()[:2]) == (["integral", "0.0"], ["maximum", "0.0"])
    assert "centred and scaled" in note


def test_a_folder_is_not_one_shape(pair, tmp_path, capsys):
    assert main(["distance", pair[0], str(write_outlines(tmp_path / "many"))]) == 1
    assert "holds 5 shapes" in capsys.readouterr().err


def test_a_tolerance_proves_the_best_rotations(tmp_path):
    files = sorted(write_outlines(tmp_path, "ab").iterdir())
    words = "distance", *files, "--rotations", "any", "--tolerance", 0.01
    found = json.loads(in_process(*words, "--json").stdout)
    said = in_process(*words).stdout
    for total in ("integral", "maximum"):
        low, high = found["bounds"][total]
        assert low < high <= min(1.01 * low, found[total] + 1e-11)
        assert f"the {total} at its best rotation lies between {low} and {high}." in said
    refused = in_process(*words, "--metric", "wasserstein-1")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "cannot be proved for the metric 'wasserstein-1'" in refused.stderr


def test_in_3d_a_tolerance_proves_the_maximum_and_a_large_error_is_named(tmp_path):
    write_off(tmp_path / "cube.off", box(2, 2, 2))
    write_off(tmp_path / "cylinder.off", prism(48, 2))
    words = "distance", *sorted(tmp_path.iterdir()), "--tolerance", 0.05
    done = in_process(*words)
    assert "Proved: the maximum over the whole sphere lies between" in done.stdout
    assert "The integral cannot be proved" in done.stdout
    assert re.search(
        r"estimated error is [\d.]+% of the integral. --circles \d+ should", done.stderr
    )
    found = json.loads(in_process(*words, "--json").stdout)
    ((total, (low, high)),) = found["bounds"].items()
    assert total == "maximum"
    assert found["maximum"] - 1e-11 <= low < high <= 1.05 * low
