import pickle

import networkx
import numpy as np
import pytest
import shapely
from folders import hourglass, read_json, write_outlines
from PIL import Image
from samples import moved, pixel_outline
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags

import hourglass as hg


def test_a_grid_search_finds_that_scaling_helps():
    rng, labels = np.random.default_rng(0), [0, 1, 2] * 4
    shapes = [
        moved(pixel_outline(label), np.eye(2) * rng.uniform(1, 9), rng.normal(size=2) * 99)
        for label in labels
    ]
    pipeline = make_pipeline(
        hg.DistanceTransformer(), KNeighborsClassifier(1, metric="precomputed")
    )
    grid = {
        "distancetransformer__normalize": [False, True],
        "distancetransformer__objective": ["integral", "max"],
    }
    search = GridSearchCV(pipeline, grid, cv=2, error_score="raise").fit(shapes, labels)
    assert (search.best_score_, search.best_params_["distancetransformer__normalize"]) == (1, True)
    assert pickle.loads(pickle.dumps(search)).predict([pixel_outline(2)]).tolist() == [2]


def test_the_transformer_gives_the_matrix():
    shapes, transformer = (
        [pixel_outline(seed) for seed in range(4)],
        hg.DistanceTransformer(rotations=4),
    )
    with pytest.raises(NotFittedError):
        transformer.transform(shapes)
    assert (
        transformer.fit_transform(shapes[1:]) == hg.distance_matrix(shapes[1:], rotations=4)
    ).all()
    copy = pickle.loads(pickle.dumps(transformer))
    assert (
        copy.transform(shapes[:1]) == hg.distance_matrix(shapes[:1], shapes[1:], rotations=4)
    ).all()


def test_shapes_from_other_libraries(tmp_path):
    frame = shapely.box(0, 0, 6, 6) - shapely.box(2, 2, 4, 4)
    sizes = [
        hg.Shape.from_shapely(frame, region=region) for region in ("outline", "holes", "filled")
    ]
    assert [(len(s.vertices), len(s.triangles)) for s in sizes] == [(4, 0), (8, 0), (8, 8)]

    ring = networkx.cycle_graph("abcd")
    networkx.set_node_attributes(
        ring, dict(zip("abcd", frame.exterior.coords, strict=False)), "pos"
    )
    assert hg.distance(hg.Shape.from_networkx(ring), sizes[0]) == 0

    mask = np.pad(np.tri(9, dtype=bool), 2)
    Image.fromarray(mask).save(tmp_path / "mask.png")
    assert hg.distance(hg.Shape.from_mask(mask), *hg.read_shapes(tmp_path)) == 0
    with pytest.raises(ValueError, match="several nonzero values"):
        hg.Shape.from_mask(np.arange(9).reshape(3, 3))


def test_every_public_name_loads():
    assert [name for name in hg.__all__ if getattr(hg, name).__doc__] == hg.__all__
    assert hourglass("--version").stdout == f"hourglass {hg.__version__}\n"


@pytest.mark.slow
def test_init_then_run(tmp_path):
    assert hourglass("init", cwd=tmp_path).returncode == 0
    config = tmp_path / "config.yaml"
    mine = config.read_text().replace("name: glyphs", "name: mine").replace("data/glyphs", "in")
    config.write_text(mine)
    assert "exists already" in hourglass("init", tmp_path).stderr
    assert config.read_text() == mine

    write_outlines(tmp_path / "in", "ab")
    done = hourglass("run", "--raw", "--config", "flight_plans.pairs=0", cwd=tmp_path)
    assert "Results are in results/mine" in done.stdout, done.stderr
    settings = read_json(tmp_path / "results" / "mine" / "run.json")["settings"]
    assert (settings["centre"], settings["validation"]["pairs"]) == (False, "all")


@pytest.mark.parametrize(
    "bad",
    [
        {"objective": "mean"},
        {"normalize": "area"},
        {"extended": "no"},
        {"rotations": 0},
        {"reflections": "yes"},
        {"n_jobs": 0},
        {"metric": "euclidean"},
        {"circles": 0},
    ],
)
def test_the_transformer_checks_its_parameters_in_fit(bad):
    transformer = hg.DistanceTransformer(**bad)
    with pytest.raises(ValueError, match=next(iter(bad))):
        transformer.fit([[(0, 0), (4, 0), (0, 3)]])


def test_the_transformer_claims_no_table_of_numbers():
    tags = get_tags(hg.DistanceTransformer())
    assert not tags.input_tags.two_d_array
    assert not tags.transformer_tags.preserves_dtype
