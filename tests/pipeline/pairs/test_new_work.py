"""A folder that is run again computes only the new pairs, and ends as a fresh one would."""

import math
import os
import random
from itertools import count

import pandas as pd
import pytest
from folders import Stages, read_json, write_outline
from samples import pixel_outline

from hourglass.pipeline.messages.summary import account
from hourglass.pipeline.pairs import search_block, sweeps
from hourglass.pipeline.stages import prepare

QUICK = {"validation": {"pairs": 2}, "groups": {"permutations": 9}}
COMMON = {"rotations": "common", "reflections": True}
# They tell of the earlier run, or hash the files that do.
OF_THE_PAST = ("pairs_computed", "changes", "files")


@pytest.fixture
def swept(monkeypatch):
    """The pairs that reach an engine for a block, counted apart from the run's own tally."""
    pairs = []

    def in_a_matrix(comparison, a, others, stop, right=sweeps.results):
        pairs.extend((a.name, b.name) for b in others)
        return right(comparison, a, others, stop)

    def in_a_search(
        comparison, queries, references, *rest, right=search_block.neighbours, **options
    ):
        pairs.extend((a.name, b.name) for a in queries.values() for b in references.values())
        return right(comparison, queries, references, *rest, **options)

    monkeypatch.setattr(sweeps, "results", in_a_matrix)
    monkeypatch.setattr(search_block, "neighbours", in_a_search)
    return pairs


class Folder:
    """Input files, and a result folder that is brought up to date with them."""

    def __init__(self, root, names):
        self.root, self.source, self.seeds = root, root / "in", count()
        for name in names:
            self.write(name)

    def write(self, name):
        write_outline(self.file(name), pixel_outline(next(self.seeds), 9, 40))

    def write_boxes(self, name, start=0, boxes=1):
        """Each `start` gives the same form another content. Unequal counts are infinitely far."""
        box = [(0, 0), (8, 0), (8, 4), (0, 4)]
        ring = [*box[start:], *box[: start + 1]]
        rings = [",".join(f"{x + 20 * part} {y}" for x, y in ring) for part in range(boxes)]
        polygons = ",".join(f"(({ring}))" for ring in rings)
        self.file(name).write_text(f'wkt\n"MULTIPOLYGON ({polygons})"\n')

    def rename(self, name, to):
        self.file(name).rename(self.file(to))

    def file(self, name):
        return self.source / f"{name}.csv"

    def run(self, out="out", **settings):
        self.stages = Stages(self.source, self.root / out, **QUICK | settings)
        return read_json(self.stages.run(again=False) / "run.json")

    def assert_as_if_fresh(self, **settings):
        fresh = f"fresh{next(self.seeds)}"
        self.run(fresh, **settings)
        assert_same_folders(self.root / "out", self.root / fresh)


def assert_same_folders(out, fresh):
    def contents(folder):
        files = [
            *folder.glob("[!.]*/*"),
            *folder.glob("*.*"),
            *folder.glob(".hourglass/prepared/*"),
        ]
        return {file.relative_to(folder).as_posix(): file for file in files if file.is_file()}

    ours, theirs = contents(out), contents(fresh)
    assert ours.keys() == theirs.keys()
    for name in ours.keys() - {"run.json", "report.html"}:
        if not name.startswith(".hourglass"):  # A prepared chunk may have earlier labels.
            assert ours[name].read_bytes() == theirs[name].read_bytes(), name
    ours, theirs = (
        read_json(folder / "run.json") | dict.fromkeys(OF_THE_PAST) for folder in (out, fresh)
    )
    assert ours == theirs


@pytest.mark.parametrize(
    "settings",
    [
        {"block_size": 2},
        pytest.param({"metric": "wasserstein-2"}, marks=pytest.mark.slow),
        pytest.param({"align": {"rotations": 3, "reflections": True}}, marks=pytest.mark.slow),
        pytest.param({"align": {"rotations": "any"}, "block_size": 3}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_only_new_pairs_are_computed_wherever_the_names_sort(tmp_path, swept, settings):
    folder = Folder(tmp_path, "cegik")

    def new_pairs():
        swept.clear()
        assert folder.run(**settings)["pairs_computed"] == len(swept)
        return sorted("".join(sorted(pair)) for pair in swept)

    assert len(new_pairs()) == 10
    folder.write("a")
    assert new_pairs() == ["ac", "ae", "ag", "ai", "ak"]
    assert "5 pairs had to be computed; 10 were ready." in account(folder.stages.out)
    folder.rename("c", "z")
    folder.file("g").unlink()
    assert new_pairs() == []
    folder.write("i")
    assert new_pairs() == ["ai", "ei", "ik", "iz"]
    folder.assert_as_if_fresh(**settings)


@pytest.mark.slow
def test_the_papers_engine_and_a_reference_set_keep_their_pairs_too(tmp_path):
    folder = Folder(tmp_path, "bd")
    assert folder.run(engine="heap")["pairs_computed"] == 1
    folder.rename("b", "e")
    folder.write("a")
    assert folder.run(engine="heap")["pairs_computed"] == 2
    folder.assert_as_if_fresh(engine="heap")

    known = Folder(tmp_path / "known", "")
    known.seeds = count(100)
    for name in "xy":
        known.write(name)
    settings = {"reference": str(known.source), "align": {"rotations": 2}}
    assert folder.run(**settings)["pairs_computed"] == 6
    known.write("w")
    folder.write("c")
    assert folder.run(**settings)["pairs_computed"] == 6
    folder.assert_as_if_fresh(**settings)


@pytest.mark.slow
def test_a_search_meets_only_the_new_shapes_unless_a_neighbour_has_gone(tmp_path, swept):
    folder = Folder(tmp_path, "bcdefg")
    settings = {"nearest": {"k": 2}, "block_size": 4}
    assert folder.run(**settings)["pairs_computed"] == 12
    folder.write("a")
    swept.clear()
    folder.run(**settings)
    assert all("a" in pair for pair in swept)

    near = pd.read_parquet(folder.stages.out / "neighbours.parquet")
    gone = near.b.value_counts().idxmin()
    folder.file(gone).unlink()
    swept.clear()
    folder.run(**settings)
    assert {a for a, _ in swept} == set(near.a[near.b == gone])
    folder.assert_as_if_fresh(**settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"block_size": 3},
        pytest.param({"align": {"rotations": 3, "reflections": True}}, marks=pytest.mark.slow),
        pytest.param({"align": {"rotations": "any"}}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_renaming_costs_a_search_nothing(tmp_path, swept, settings):
    folder = Folder(tmp_path, "bcdef")
    settings = settings | {"nearest": {"k": 2}}
    folder.run(**settings)
    folder.rename("b", "z")
    folder.rename("e", "a")
    swept.clear()
    assert folder.run(**settings)["pairs_computed"] == 0
    assert swept == []
    folder.assert_as_if_fresh(**settings)


@pytest.mark.slow
def test_copies_of_a_query_share_a_list_whichever_blocks_they_are_in(tmp_path, swept):
    folder = Folder(tmp_path, "bcd")
    folder.file("e").write_bytes(folder.file("b").read_bytes())
    known = Folder(tmp_path / "known", "")
    known.seeds = count(100)
    for name in "wxy":
        known.write(name)
    settings = {"nearest": {"k": 2}, "reference": str(known.source), "block_size": 2}
    folder.run(**settings)
    folder.rename("e", "a")
    known.rename("w", "z")
    swept.clear()
    assert folder.run(**settings)["pairs_computed"] == 0
    assert swept == []
    folder.assert_as_if_fresh(**settings)


def test_a_tie_in_a_search_follows_the_new_order_and_costs_only_its_rows(tmp_path, swept):
    folder = Folder(tmp_path, "pq")
    for start, name in enumerate("bcd"):
        folder.write_boxes(name, start)
    folder.write_boxes("x", boxes=2)
    settings = {"nearest": {"k": 1}, "normalize": False}
    folder.run(**settings)
    folder.rename("d", "a")
    swept.clear()
    assert folder.run(**settings)["infinite_pairs"] == 1
    near = pd.read_parquet(folder.stages.out / "neighbours.parquet")
    assert list(near.a + near.b) == ["ab", "ba", "ca", "pq", "qp", "xa"]
    assert {a for a, _ in swept} == set("abcx")
    # Its list did not have the renamed shape, so it meets no other.
    assert [b for a, b in swept if a == "x"] == ["a"]
    folder.assert_as_if_fresh(**settings)


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"nearest": {"k": 1}, "block_size": 4},
        {"nearest": {"k": 2, "objective": "max"}},
        {"nearest": {"k": 3}, "align": {"rotations": 2}, "block_size": 5},
    ],
    ids=str,
)
def test_a_search_among_many_ties_ends_as_a_fresh_run_would(tmp_path, settings):
    rng = random.Random(0)
    names = (f"{rng.randrange(100):02}-{k}" for k in count())
    folder = Folder(tmp_path, [next(names) for _ in range(3)])

    def add_boxes():
        folder.write_boxes(next(names), rng.randrange(4), rng.choice([1, 1, 2, 3]))

    for _ in range(7):
        add_boxes()
    folder.run(**settings)
    for change in ["rename", "add", "rename", "remove"] * 3:
        file = rng.choice(sorted(folder.source.iterdir()))
        if change == "rename":
            folder.rename(file.stem, next(names))
        elif change == "add":
            add_boxes()
        else:
            file.unlink()
        folder.run(**settings)
        folder.assert_as_if_fresh(**settings)


def test_a_new_sheet_or_question_neither_prepares_nor_validates_again(tmp_path):
    folder = Folder(tmp_path, "abcd")
    folder.run()
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("name,label,site\na,p,x\nb,p,y\nc,q,x\nd,q,y\n")
    record = folder.run(labels={"sheet": str(sheet)}, groups={"factors": ["site"]})
    assert record["pairs_computed"] == 0
    assert not {"prepare", "vines", "hourglass", "validate_shapes", "validate"} & {
        *folder.stages.ran
    }
    assert "".join(pd.read_parquet(folder.stages.out / "ingest/shapes.parquet").label) == "ppqq"


def test_only_new_shapes_are_prepared(tmp_path, monkeypatch):
    folder = Folder(tmp_path, "bcde")
    settings = {"block_size": 3, "simplify": 3}
    folder.run(**settings)
    folder.write("a")
    folder.rename("b", "z")
    prepared = []

    def counting(shapes, *rest, right=prepare.new_rows):
        prepared.extend(shape.name for shape in shapes)
        return right(shapes, *rest)

    monkeypatch.setattr(prepare, "new_rows", counting)
    folder.run(**settings)
    assert prepared == ["a"]
    folder.assert_as_if_fresh(**settings)


@pytest.mark.slow
def test_a_damaged_earlier_block_costs_only_its_own_pairs(tmp_path):
    folder = Folder(tmp_path, "bcde")
    folder.run(block_size=2)
    os.truncate(next(folder.stages.out.glob("blocks/0_2-*")), 100)
    folder.write("a")
    assert folder.run(block_size=2)["pairs_computed"] == 4 + 4
    folder.assert_as_if_fresh(block_size=2)


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"align": COMMON}, {"exemplars": 4}], ids=str)
def test_a_draw_seldom_changes_and_says_when_it_has(tmp_path, settings):
    folder = Folder(tmp_path, [f"s{k}" for k in range(16)])
    before = folder.run(**settings)
    changed = 0
    for shapes in range(16, 32):
        folder.write(f"a{shapes}")
        record = folder.run(**settings)
        has_changed = record["drawn"] != before["drawn"]
        assert bool(record["changes"]) == has_changed
        if has_changed:
            assert "3 of its 4 are among the 4 now" in account(folder.stages.out)
        else:
            assert record["pairs_computed"] == settings.get("exemplars", shapes)
        changed += has_changed
        before = record
    # By chance, that is about 4·log 2 times.
    assert 1 <= changed <= 2 * 4 * math.log(2)
    folder.assert_as_if_fresh(**settings)


SETTINGS = [
    {},
    {"block_size": 3},
    {"normalize": "mass"},
    {"simplify": 3},
    {"metric": "wasserstein-1"},
    {"align": COMMON},
    {"align": {"rotations": 4}, "block_size": 2},
    {"align": {"rotations": "any", "reflections": True, "maximum_search": False}},
    {"exemplars": 3},
    {"exemplars": 4, "align": {"rotations": "principal"}, "block_size": 4},
    {"nearest": {"k": 2, "objective": "max"}, "block_size": 3},
    {"nearest": {"k": 2}, "align": {"reflections": True}},
    {"labels": {"pattern": "(.)"}, "extended": True},
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_series_of_changes_ends_as_a_fresh_run_would(tmp_path, seed):
    rng = random.Random(seed)
    names = (f"{rng.choice('abc')}{rng.randrange(10)}-{k}" for k in count())
    folder = Folder(tmp_path, [next(names) for _ in range(7)])
    waiting = SETTINGS[seed::3]
    rng.shuffle(waiting)
    # Every setting is met, each by a few changes to the shapes.
    for settings in waiting:
        for _ in range(4):
            for change in rng.choices(["add", "copy", "remove", "rename", "edit"], k=2):
                files = sorted(folder.source.iterdir())
                file = rng.choice(files)
                if change == "add":
                    folder.write(next(names))
                elif change == "copy":
                    folder.file(next(names)).write_bytes(file.read_bytes())
                elif change == "rename":
                    file.rename(folder.file(next(names)))
                elif change == "edit":
                    folder.write(file.stem)
                elif len(files) > 6:
                    file.unlink()
            folder.run(**settings)
            folder.assert_as_if_fresh(**settings)
