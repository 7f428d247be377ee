"""What large runs rely on, shown on small ones."""

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from configured import listing_of, settings_with
from folders import Stages, read_json, read_matrix, write_outlines

import hourglass as hg
from hourglass.pipeline.job.progress import Counter, Display
from hourglass.pipeline.pairs import sweeps
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import stage_needs
from hourglass.pipeline.stages import assemble
from hourglass.store import files


def plan_for(count, **settings):
    return Plan(listing_of([""] * count, vertices=700), settings_with(**settings))


@pytest.mark.parametrize(
    ("names", "sizes"),
    [("abcde", [3]), pytest.param("abcdefg", [1, 4, 7], marks=pytest.mark.slow)],
    ids=["one size", "three sizes"],
)
def test_any_block_size_thread_count_and_memory_budget_give_the_same_bits(
    tmp_path, monkeypatch, names, sizes
):
    source = write_outlines(tmp_path / "in", names)
    whole = Stages(source, tmp_path / "whole", normalize=False).run()
    monkeypatch.setattr(sweeps, "TILE_PIECES", 80)
    monkeypatch.setattr(assemble, "STRIPE_CELLS", 15)
    for size in sizes:
        threads = 1 if size == 1 else 2 + size % 2
        out = Stages(source, tmp_path / str(size), threads, normalize=False, block_size=size).run()
        for file in [*whole.glob("distances*"), whole / "validation.json"]:
            assert (out / file.name).read_bytes() == file.read_bytes()
        assert pd.read_parquet(out / "pairs.parquet").equals(
            pd.read_parquet(whole / "pairs.parquet")
        )


def test_queries_against_a_reference(tmp_path):
    new, old = write_outlines(tmp_path / "new", "xya", 10), write_outlines(tmp_path / "old")
    stages = Stages(
        new, tmp_path / "out", reference=str(old), block_size=2, flight_plans={"pairs": 2}
    )
    out = stages.run()
    expected = hg.distance_matrix(*(map(hg.normalize, hg.read_shapes(s)) for s in (new, old)))
    assert np.array_equal(np.load(out / "distances_integral.npy"), expected)
    matrix, names = read_matrix(out), read_json(out / "names.json")
    assert (list(matrix.index), list(matrix.columns)) == (list("axy"), list("abcde"))
    assert (names["rows"], names["columns"]) == (list("axy"), list("abcde"))
    assert pd.read_parquet(out / "pairs.parquet").integral.tolist() == expected.ravel().tolist()
    assert read_json(out / "validation.json")["pairs_checked"] == 15

    before = set(stages.plan.blocks)
    write_outlines(new, "xyaz", 10)
    stages.run("ingest")
    assert len(before & set(stages.plan.blocks)) == 3


@pytest.mark.parametrize("count", [1400, 20_000, 100_001])
def test_jobs_stay_few_and_cover_every_pair(count):
    plan = plan_for(count)
    assert 3 <= len(plan.blocks) <= 210
    assert plan.kind.pair_count == count * (count - 1) // 2
    assert ("distances_max.csv" in plan.results()) == (count == 1400)


def test_requests_follow_the_block_and_grow_on_retry():
    plans = [plan_for(4000, block_size=size) for size in (100, 2000)]
    small, large = (stage_needs("hourglass", list(plan.blocks)[1], plan) for plan in plans)
    for resource in ("mem_mb", "runtime"):
        first = large.request(resource, 1)
        assert small.request(resource, 1) < first < large.request(resource, 2)


def test_a_newer_or_damaged_table_is_named(tmp_path):
    stages = Stages(write_outlines(tmp_path / "in"), tmp_path / "out")
    block = next(stages.run().glob("blocks/*"))
    original, table = block.read_bytes(), pq.read_table(block)
    pq.write_table(table.replace_schema_metadata({"hourglass.format_version": "2"}), block)
    with pytest.raises(ValueError, match=f"{block.name}: written in format version 2"):
        stages.run("validate")
    value = table["integral"].to_numpy()[3].tobytes()
    block.write_bytes(original.replace(value, bytes(8), 1))
    with pytest.raises(ValueError, match=f"{block.name}: truncated or damaged"):
        stages.run("validate")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def write():
        with files.atomic(tmp_path / "a") as partial:
            partial.write_text("half")
            raise OSError

    (tmp_path / "a").write_text("whole")
    with pytest.raises(OSError):  # noqa: PT011
        write()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["whole"]


def test_progress_adds_up_the_jobs_and_gives_the_time_left(tmp_path):
    display = Display(tmp_path)
    Counter(display.folder, "vines", "a", {"a": 5}).add(5)
    Counter(display.folder, "hourglass", "p", {"p": 1000, "q": 1000, "r": 500}).add(1000)
    Counter(display.folder, "hourglass", "q", {"q": 1000, "r": 500})
    assert display.line().startswith("hourglass: 1,000 of 2,500 pairs, 00:0")
