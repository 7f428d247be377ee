import json

import numpy as np
import pytest
from folders import write_outline, write_outlines
from samples import moved, pixel_outline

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
