"""A case for each setting: what a change to it must make stale, and what it must not."""

from dataclasses import replace

import pytest
from configured import manifest_of, settings_with
from samples import moved, pixel_outline

import hourglass as hg
from hourglass.pipeline import keys, plan
from hourglass.pipeline.stages.ingest import shape_digest
from hourglass.settings import defaults, schema

MANIFEST = manifest_of([*"abcdef"])
INGEST, VINES, PAIRS, CROSS_CHECKS = "ingest", "vines", "pairs", "cross-checks"
TABLES = {VINES, PAIRS, CROSS_CHECKS}
# These change the shapes, whose own digests then name the tables.
OF_READING = {
    "encoding": "cp1250",
    **{f"table.{key}": "c" for key in ("x", "y", "id", "label", "sheet", "geometry")},
    **{f"labels.{key}": "c" for key in ("sheet", "id", "column", "pattern")},
    **dict.fromkeys(("geojson.id", "geojson.label", "graphml.x", "graphml.y", "reference"), "c"),
    "table.layout": "wide",
    "table.closed": False,
    "table.split": "never",
    "table.decimal": "comma",
    "mask.foreground": "dark",
    "mask.threshold": 3,
    "mask.label_image": True,
    "mask.least_size": 3,
    "mask.border": "drop",
    "mask.plane": 2,
    "mask.pixel_size": "ignore",
    "objects": "all",
    "lonlat": "project",
    "tps.closed": True,
    "tps.join": True,
    "svg.tolerance": 0.1,
    "swc.plane": "xz",
    "components": "each",
    "y_axis": "down",
    "region": "filled",
    "crossings": "join",
    "skip_invalid": True,
    "normalize": "mass",
    "centre": False,
    "scale": False,
    "simplify": 1,
}
CASES = {key: (value, {INGEST}) for key, value in OF_READING.items()} | {
    "extended": (True, {INGEST, *TABLES}),
    "metric": ("wasserstein-1", {INGEST, PAIRS, CROSS_CHECKS}),
    "align.rotations": (4, {INGEST, PAIRS, CROSS_CHECKS}),
    "align.reflections": (True, {INGEST, PAIRS, CROSS_CHECKS}),
    "nearest.k": (2, {PAIRS, CROSS_CHECKS}),
    "nearest.objective": ("max", {PAIRS, CROSS_CHECKS}),
    "engine": ("heap", {PAIRS, CROSS_CHECKS}),
    "block_size": (2, TABLES),
    "flight_plans.pairs": (1, {CROSS_CHECKS}),
    "flight_plans.max_rows": (9, {CROSS_CHECKS}),
    "flight_plans.seed": (1, {CROSS_CHECKS}),
    "groups.factors": (["size"], set()),
    "groups.unit": ("file", set()),
    "groups.exclude": (["a"], set()),
    "groups.permutations": (9, set()),
    "groups.seed": (1, set()),
    "figures": ("pdf", set()),
    "csv_limit": (1, set()),
    "validation.pairs": (1, set()),
    "validation.directions": (3, set()),
    "validation.seed": (1, set()),
}


def digests(manifest=MANIFEST, hashes=None, **changes):
    settings = settings_with(**changes)
    made = plan.Plan(manifest, settings)
    return {
        INGEST: keys.reading_key(settings, hashes or {}),
        VINES: set(made.chunks),
        PAIRS: set(made.blocks),
        CROSS_CHECKS: made.sweeps.keys() - made.blocks.keys(),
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
    assert stale(digests(replace(MANIFEST, reading="new"))) == {"run"}
    for changed, kept in (("xbcdef", "3_3"), ("abcdex", "0_0")):
        old, new = (
            digests(block_size=3),
            digests(replace(MANIFEST, digests=[*changed]), block_size=3),
        )
        assert old["run"] != new["run"]
        assert [name[:3] for name in old[PAIRS] & new[PAIRS]] == [kept]


def test_new_code_or_libraries_make_everything_stale(monkeypatch):
    old = digests()
    monkeypatch.setattr(plan, "source_digest", lambda *_: "new")
    assert stale(digests(), old) == TABLES
    for name in ("source_digest", "library_versions"):
        old = digests()
        monkeypatch.setattr(keys, name, lambda *_: "new")
        assert stale(digests(), old) == {INGEST}


def test_a_shapes_digest_covers_all_but_its_label():
    shape = pixel_outline(0, 4)
    points, edges = shape.vertices, shape.edges
    closed = hg.Shape(points, edges, triangles=[(0, 1, 2)])
    others = [
        moved(shape, offset=(1, 0)),
        hg.Shape(points, edges[1:]),
        hg.Shape(points, edges, "name"),
        hg.Shape(points, closed.edges),
        closed,
    ]
    assert len({shape_digest(each) for each in (shape, *others)}) == 6
    assert shape_digest(hg.Shape(points, edges, label="oak")) == shape_digest(shape)
