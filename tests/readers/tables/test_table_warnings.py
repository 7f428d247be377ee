"""Runs of points that are not the outline that they are read as."""

import numpy as np
import pandas as pd
import pytest
from table_files import (
    CASES,
    RING,
    SHAPES,
    case,
    long,
)

from hourglass.readers.formats import read_file
from hourglass.readers.tables.warnings import doubts
from hourglass.settings.load import reading_settings


def test_pixels_in_raster_order_are_noticed(read):
    for closed in (True, False):
        assert "outline order" in case("boundary_pixels.csv", closed=closed).notes[0]
    pixels = pd.read_csv(CASES / "boundary_pixels.csv").sort_values(["x", "y"], ascending=False)
    assert "outline order" in read(pixels.to_csv(index=False)).notes[0]


def test_other_disorder_is_noticed_at_any_size():
    rng = np.random.default_rng(0)
    turns = np.linspace(0, 2 * np.pi, 5000)
    circle = np.column_stack([np.cos(turns), np.sin(turns)]) + 5
    halves = np.concatenate([circle[20:2480], circle[:2520:-1][20:]])
    landmarks = np.array([[726, 1580], [773, 1457], [679, 1456], [840, 1493], [840, 1463.0]])
    scribble = rng.random((1_000_000, 2))
    for points in [landmarks, halves, circle[circle[:, 0].argsort()], scribble, 1e300 * halves]:
        assert "outline order" in doubts(points, True)[0][1]
    assert doubts(scribble, False) == []


def test_traces_that_cross_a_little_get_no_warning():
    turns = np.linspace(0, 2 * np.pi, 40, endpoint=False) + 0.01
    eight = np.column_stack([np.cos(turns), np.sin(2 * turns)])
    overshoot = np.concatenate([RING, [[1.02, 0.05], [0.9, -0.02]]])
    stairs = np.array([[k // 2, (k + 1) // 2] for k in range(20)], float)
    for points in [eight, overshoot, stairs, np.loadtxt(CASES / "comb_xy.txt")]:
        assert doubts(points, True) == []


@pytest.mark.slow
def test_real_traces_get_no_warning(real_data):
    wings = real_data / "wings" / "data_outline_mosquito_wings.csv"
    flakes = real_data / "formats" / "tps" / "2D-Upper-view.TPS"
    for path in [wings, flakes, *(real_data / "formats" / "points").iterdir()]:
        assert read_file(path, reading_settings()).notes == []


@pytest.mark.parametrize("code", ["-1,-1", "-999,-999", "9999,9999", "40,-9999", "999,999", "0,0"])
def test_codes_for_missing_points_are_noticed(read, code):
    rows = long("{x},{y}", SHAPES[:1]).splitlines()
    (note,) = read("\n".join([*rows[:4], code, code, *rows[4:]])).notes
    assert f'line 5: the point "{code.replace(",", " ")}"' in note


@pytest.mark.parametrize(
    "points",
    [
        [[-1, -1], [1, -1], [1, 1], [-1, 1]],
        [[-1, -1], [4, 0], [4, 4], [0, 3]],
        [[0, 0], [999, 0], [999, 999], [0, 999]],
        [[0, 0], *(RING[:4] + 50), [0, 0]],
        RING * 10 + [989, 999],
    ],
)
def test_the_same_values_may_be_ordinary_points(points):
    assert doubts(np.array(points, float), True) == []
