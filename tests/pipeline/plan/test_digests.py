"""A case for each setting: what a change to it must make stale, and what it must not."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from configured import listing_of, settings_with
from folders import Stages, write_outline
from samples import moved, pixel_outline
from solids import blob, write_off

import hourglass as hg
from hourglass.pipeline.plan import keys, plan
from hourglass.pipeline.plan.listing import Draw
from hourglass.settings.load import defaults, schema
from hourglass.shapes.complex import content_digest
from hourglass.store.tables import read_table

LISTING = listing_of([*"abcdef"])
INGEST, VINES, PAIRS, CROSS_CHECKS = "ingest", "vines", "pairs", "cross-checks"
# The checks of shapes and of pairs, and what pairs must share to be taken over from another run.
SHAPE_CHECKS, VERDICT, METHOD = "shape checks", "verdict", "method"
OF_PAIRS = {PAIRS, CROSS_CHECKS, VERDICT}
FEATURES = "features"
TABLES = {VINES, FEATURES, SHAPE_CHECKS, *OF_PAIRS}
# These change the shapes, whose own digests then name the tables.
OF_READING = {
    "dimensions": 3,
    "circles": 6,
    "encoding": "cp1250",
    **{f"table.{key}": "c" for key in ("x", "y", "id", "label", "sheet", "geometry")},
    **{f"labels.{key}": "c" for key in ("sheet", "tab", "id", "column", "pattern")},
    **dict.fromkeys(("geojson.id", "geojson.label", "graphml.x", "graphml.y"), "c"),
    "table.layout": "wide",
    "table.closed": False,
    "table.split": "never",
    "table.decimal": "comma",
    "mask.foreground": "dark",
    "mask.threshold": 3,
    "mask.label_image": True,
    "mask.background": 1,
    "mask.least_size": 3,
    "mask.border": "drop",
    "mask.plane": 2,
    "mask.pixel_size": "ignore",
    "mask.voxel_size": [1, 1, 2],
    "objects": "all",
    "lonlat": "project",
    "tps.closed": True,
    "tps.join": True,
    "svg.tolerance": 0.1,
    "swc.plane": "xz",
    "swc.types": "axon",
    "components": "each",
    "y_axis": "down",
    "region": "filled",
    "crossings": "join",
    "skip_invalid": True,
    "reference": "c",
    "exemplars": 3,
    "align.maximum_search": False,
}
CASES = {key: (value, {INGEST}) for key, value in OF_READING.items()} | {
    "normalize": ("mass", {INGEST, *TABLES}),
    "centre": (False, {INGEST, *TABLES}),
    "scale": (False, {INGEST, *TABLES}),
    "simplify": (1, {INGEST, *TABLES}),
    "extended": (True, {INGEST, METHOD, *TABLES}),
    "metric": ("wasserstein-1", {INGEST, METHOD, *OF_PAIRS}),
    "align.rotations": (4, {INGEST, FEATURES, METHOD, *OF_PAIRS}),
    "align.reflections": (True, {INGEST, FEATURES, METHOD, *OF_PAIRS}),
    "nearest.k": (2, {METHOD, *OF_PAIRS}),
    "nearest.objective": ("max", set()),
    "engine": ("heap", {METHOD, *OF_PAIRS}),
    "block_size": (2, TABLES),
    "flight_plans.pairs": (1, {CROSS_CHECKS, VERDICT}),
    "flight_plans.max_rows": (9, {CROSS_CHECKS, VERDICT}),
    "flight_plans.seed": (1, {CROSS_CHECKS, VERDICT}),
    "groups.factors": (["size"], set()),
    "groups.unit": ("file", set()),
    "groups.exclude": (["a"], set()),
    "groups.permutations": (9, set()),
    "groups.seed": (1, set()),
    "groups.features": (False, set()),
    "groups.modes": (2, set()),
    "groups.priors": ("equal", set()),
    "figures": ("pdf", set()),
    "csv_limit": (1, set()),
    "validation.pairs": (1, {VERDICT}),
    "validation.directions": (3, {VERDICT}),
    "validation.seed": (1, {SHAPE_CHECKS, VERDICT}),
}


def digests(listing=LISTING, hashes=None, **changes):
    settings = settings_with(**changes)
    made = plan.Plan(listing, settings)
    return {
        INGEST: keys.reading_key(settings, listing.params, hashes or {}),
        VINES: set(made.chunks),
        FEATURES: set(made.feature_tables()),
        PAIRS: set(made.blocks),
        CROSS_CHECKS: made.sweeps.keys() - made.blocks.keys(),
        SHAPE_CHECKS: {chunk.checked for chunk in made.chunks.values()},
        VERDICT: made.passed,
        METHOD: made.method,
        "run": made.run,
    }


def stale(new, old=None):
    return {part for part, name in (old or digests()).items() if new[part] != name}


def test_every_setting_has_a_case():
    groups = defaults(schema()["$defs"]["settings"]).items()
    dotted = [[f"{k}.{part}" for part in v] if isinstance(v, dict) else [k] for k, v in groups]
    assert {key for group in dotted for key in group} == CASES.keys()


@pytest.mark.parametrize("setting", CASES)
def test_a_setting_makes_stale_what_it_affects(setting):
    value, affected = CASES[setting]
    assert stale(digests(**{setting: value})) == {"run", *affected}


def test_files_and_shapes_make_stale_what_rests_on_them():
    assert stale(digests(hashes={"a.csv": "0"}), digests(hashes={"a.csv": "1"})) == {INGEST}
    assert stale(digests(replace(LISTING, reading="new"))) == {"run"}
    for changed, kept in (("xbcdef", "3_3"), ("abcdex", "0_0")):
        old, new = (
            digests(block_size=3),
            digests(replace(LISTING, digests=[*changed]), block_size=3),
        )
        assert old["run"] != new["run"]
        assert [name[:3] for name in old[PAIRS] & new[PAIRS]] == [kept]


@pytest.mark.parametrize(
    ("setting", "value", "beside"),
    [
        ("nearest.objective", "max", {"nearest.k": 2}),
        ("reference", "c", {"nearest.k": 2}),
        ("align.maximum_search", False, {"align.rotations": "any"}),
    ],
)
def test_some_settings_change_the_pairs_only_beside_another(setting, value, beside):
    assert stale(digests(**beside, **{setting: value}), digests(**beside)) >= {METHOD, *OF_PAIRS}


@pytest.mark.parametrize("dimensions", [2, 3])
def test_reflections_change_the_tables_of_a_common_pose_but_not_the_method(dimensions):
    listing = replace(LISTING, dimensions=dimensions, draw=Draw([0, 1], [], []))
    turned, mirrored = (
        digests(listing, align={"rotations": "common", "reflections": reflections})
        for reflections in (False, True)
    )
    assert stale(mirrored, turned) | {CROSS_CHECKS} == {"run", INGEST, *TABLES}


def test_circles_change_the_tables_of_3d_shapes():
    solids = replace(LISTING, dimensions=3)
    changed = stale(digests(solids, circles=6), digests(solids))
    assert changed == {"run", INGEST, METHOD, *TABLES} - {CROSS_CHECKS}


def test_the_draw_makes_stale_what_rests_on_it():
    def drawn(templates, exemplars):
        listing = replace(LISTING, draw=Draw(templates, exemplars, []))
        return digests(listing, align={"rotations": "common"})

    assert stale(drawn([0, 2], [1, 3]), drawn([0, 1], [1, 3])) == TABLES
    assert stale(drawn([0, 1], [1, 4]), drawn([0, 1], [1, 3])) == OF_PAIRS


def test_the_templates_of_the_features_make_only_those_stale():
    first, second = (
        digests(replace(LISTING, draw=Draw([], [], [], drawn)), align={"rotations": "any"})
        for drawn in ([0, 1], [0, 2])
    )
    assert stale(second, first) == {FEATURES}


def test_new_code_or_libraries_make_everything_stale(monkeypatch):
    old = digests()
    monkeypatch.setattr(keys, "library_versions", lambda: "new")
    assert stale(digests(), old) == {INGEST, *TABLES}
    old = digests()
    for name in ("source_digest", "files_digest"):
        monkeypatch.setattr(keys, name, lambda *_: "new")
    assert stale(digests(), old) == {INGEST, METHOD, *TABLES}


def test_a_shapes_digest_covers_all_but_its_name_and_label():
    shape = pixel_outline(0, 4)
    points, edges = shape.vertices, shape.edges
    closed = hg.Shape(points, edges, triangles=[(0, 1, 2)])
    others = [
        moved(shape, offset=(1, 0)),
        hg.Shape(points, edges[1:]),
        hg.Shape(points, closed.edges),
        closed,
    ]
    assert len({content_digest(each) for each in (shape, *others)}) == 5
    assert content_digest(hg.Shape(points, edges, "name", "oak")) == content_digest(shape)


# Whatever ingest may read beside the readers' settings. A new setting gets here through its case.
CHANGES = [
    *((key, value) for key, (value, parts) in CASES.items() if {INGEST} < parts),
    *((key, OF_READING[key]) for key in ("circles", "exemplars", "align.maximum_search")),
    ("normalize", False),
    ("align.rotations", "principal"),
    ("align.rotations", "common"),
]
FRAME = {"normalize", "centre", "scale"}
POSED = {"align.rotations": "common"}


def suits_3d(settings):
    rotations = settings.get("align.rotations", 1)
    is_aligned = rotations != 1 or settings.get("align.reflections")
    return not settings.get("extended") and (rotations == "common" or not is_aligned)


def prepared_by(stages):
    """Keep and take over whatever a run would, and return the chunk that ingest would read."""
    stages.run("read", "prepare", again=False)
    (chunk,) = stages.plan.chunks.values()
    return read_table(stages.out / chunk.prepared).to_pandas()


def write_shapes(folder, dimensions):
    """They are nearly mirror images, with detail that simplifying removes."""
    if dimensions == 2:
        right, write, suffix = pixel_outline(0, 10, 5), write_outline, "csv"
    else:
        right, write, suffix = blob(0, 40, roughness=0.1), write_off, "off"
    left = moved(right, np.diag([-1, 1.1, 1][:dimensions]), offset=0)
    write(folder / f"right.{suffix}", right)
    write(folder / f"left.{suffix}", left)
    return folder


@pytest.mark.parametrize(
    ("dimensions", "before", "effective"),
    [
        (2, {}, {*FRAME, "simplify", "extended", "align.rotations"}),
        (2, {"simplify": 2}, {"simplify", "extended", "align.rotations", "metric"}),
        (2, POSED, {"simplify", "extended", "align.rotations", "align.reflections"}),
        pytest.param(3, {}, {*FRAME, "simplify", "align.rotations"}, marks=pytest.mark.slow),
        pytest.param(
            3,
            {"simplify": 0.05},
            {"simplify", "align.rotations", "metric", "circles"},
            marks=pytest.mark.slow,
        ),
        (3, POSED, {"simplify", "align.reflections"}),
    ],
    ids=["planar", "planar simplified", "planar posed", "3D", "3D simplified", "3D posed"],
)
def test_after_any_change_shapes_are_prepared_as_in_a_fresh_folder(
    tmp_path, dimensions, before, effective
):
    """Some settings act only beside another. `effective` shows that these shapes feel them."""
    # The frame acts whatever else is set, so it is changed from the defaults alone.
    changes = [(key, value) for key, value in CHANGES if not (before and key in FRAME)]
    before = before | {"circles": 3}
    source = write_shapes(tmp_path / "in", dimensions)
    first = prepared_by(Stages(source, tmp_path / "first", **before))

    felt = set()
    for number, (setting, value) in enumerate(changes):
        after = before | {setting: value}
        if after == before or (dimensions == 3 and not suits_3d(after)):
            continue
        stages = Stages(source, tmp_path / f"fresh{number}", **after)
        fresh = prepared_by(stages)
        stages.out = shutil.copytree(tmp_path / "first", tmp_path / f"used{number}")
        assert prepared_by(stages).equals(fresh), (setting, value)
        if not fresh.equals(first):
            felt.add(setting)
    assert felt == effective
