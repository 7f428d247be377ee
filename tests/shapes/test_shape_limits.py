from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy import ndimage

import hourglass as hg
from hourglass.errors import InputError
from hourglass.shapes.building import build, tracing
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.building.geometries import nested_areas
from hourglass.shapes.planar import crossings

SCRIBBLE = np.random.default_rng(0).random((60, 2))
HEAP = hg.Shape(SCRIBBLE, [], triangles=np.arange(60).reshape(-1, 3))


@pytest.mark.parametrize("seed", range(10))
def test_crossings_are_counted_exactly(monkeypatch, seed):
    # A small lattice is rich in shared ends, overlaps, repeats and segments of no length.
    segments = np.random.default_rng(seed).integers(-2, 3, (40, 2, 2)).astype(float)
    lines = [line for line in shapely.linestrings(segments) if line.length]
    count = sum(
        not (a & b).difference(a.boundary & b.boundary).is_empty for a, b in combinations(lines, 2)
    )
    monkeypatch.setattr(crossings, "PAIRS_AT_ONCE", 30)
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", count)
    crossings.check_crossings(segments)
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", count - 1)
    with pytest.raises(InputError, match="limit"):
        crossings.check_crossings(segments)


@pytest.mark.parametrize(
    "use",
    [
        lambda: hg.pht(hg.Shape.from_outline(SCRIBBLE), extended=True),
        lambda: hg.pht(HEAP, extended=True),
        lambda: hg.Shape.from_shapely(shapely.Polygon(SCRIBBLE), region="filled"),
        lambda: build.build(Drawing([[t] for t in SCRIBBLE.reshape(-1, 3, 2)]), region="filled"),
        lambda: build.build(Drawing(graph=HEAP), region="outline"),
        lambda: nested_areas([SCRIBBLE[:30], SCRIBBLE[30:]]),
    ],
)
def test_whatever_builds_crossings_is_limited(monkeypatch, use):
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", 100)
    with pytest.raises(InputError, match="limit of 100 times"):
        use()


def test_a_sample_refuses_a_large_scribble(monkeypatch):
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", 10)
    monkeypatch.setattr(crossings, "SAMPLE", 30)
    with pytest.raises(InputError, match="limit"):
        crossings.checked_simple(None, np.random.default_rng(0).random((400, 2, 2)))


def test_crossings_that_are_kept_are_not_limited(monkeypatch):
    monkeypatch.setattr(crossings, "MOST_CROSSINGS", 0)
    assert len(hg.Shape.from_shapely(shapely.Polygon(SCRIBBLE)).edges) == 60


@pytest.mark.parametrize("region", ["outline", "holes"])
@pytest.mark.parametrize("components", ["largest", "all"])
@pytest.mark.filterwarnings("ignore:kept the largest")
def test_a_mask_is_refused_exactly_at_the_limit_and_untraced(monkeypatch, region, components):
    rng = np.random.default_rng(0)
    for density in np.linspace(0.1, 0.9, 20):
        mask = rng.random((17, 21)) < density
        # A frame around a moat makes islands in a hole.
        mask = np.pad(np.pad(mask, 1), 1, constant_values=rng.random() < 0.5)
        count = len(hg.Shape.from_mask(mask, region=region, components=components).vertices)
        with monkeypatch.context() as patch:
            patch.setattr(tracing, "MOST_VERTICES", count - 1)
            patch.setattr(build, "MOST_VERTICES", count)
            hg.Shape.from_mask(mask, region=region, components=components)
            patch.setattr(build, "MOST_VERTICES", count - 1)
            patch.delattr(tracing, "rings")
            with pytest.raises(InputError, match="limit"):
                hg.Shape.from_mask(mask, region=region, components=components)


def test_filling_speckle_leaves_the_outer_ring_as_it_is():
    for seed in range(5):
        labels, _ = ndimage.label(np.random.default_rng(seed).random((90, 90)) < 0.7)
        component = labels == np.bincount(labels.ravel())[1:].argmax() + 1
        assert np.array_equal(tracing.rings(component, False)[0], tracing.rings(component, True)[0])
