"""A table that is damaged, or that failed its validation, gives no number to a later run."""

from base64 import b64decode, b64encode

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from cases import slow_except
from folders import Stages, plant, read_json, read_matrix, write_outline, write_outlines
from samples import pixel_outline

from hourglass.errors import InputError
from hourglass.pipeline.plan.keys import current_listing
from hourglass.store.tables import check_table, read_table, write_table

GROUPS = {"permutations": 9}


@pytest.fixture
def source(tmp_path):
    return write_outlines(tmp_path / "in", "bcde")


def stages(source, out, pairs="all", **settings):
    return Stages(source, out, groups=GROUPS, validation={"pairs": pairs}, **settings)


def add_a_shape(source):
    write_outline(source / "a.csv", pixel_outline(9, 16, 8))


def flipped(data, place, bit):
    return data[:place] + bytes([data[place] ^ 1 << bit]) + data[place + 1 :]


def test_every_flipped_bit_of_a_table_is_found(tmp_path):
    table = pa.table({"name": ["hourglass.seal crc32:00000000:00000000"], "value": [1.5]})
    path = tmp_path / "table.parquet"
    write_table(path, table)
    write_table(path, pq.read_table(path))  # It does not keep the first seal.
    check_table(path)
    assert read_table(path).to_pydict() == table.to_pydict()
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(flipped(whole, place, place % 8))
        with pytest.raises(InputError, match=r"table\.parquet: truncated or damaged"):
            check_table(path)


def test_a_table_without_a_seal_is_read_but_not_trusted(tmp_path):
    table = pa.table({"value": [1.5]}, metadata={"hourglass.format_version": "1"})
    pq.write_table(table, tmp_path / "old.parquet")
    assert read_table(tmp_path / "old.parquet").to_pydict() == table.to_pydict()
    with pytest.raises(InputError, match="no checksum"):
        check_table(tmp_path / "old.parquet")


def renumber_a_shape(data):
    """Arrow reads the provenance from its own schema, which the footer has in base 64."""
    schema = pq.read_metadata(pa.BufferReader(data)).metadata[b"ARROW:schema"]
    changed = b64decode(schema).replace(b'"rows":[0,1,', b'"rows":[1,1,')
    return data.replace(schema, b64encode(changed))


@pytest.mark.parametrize(
    ("tables", "damage", "computed"),
    [
        ("blocks/*", lambda data: data, 4),
        ("blocks/*", renumber_a_shape, 10),
        pytest.param(
            "blocks/*",
            lambda data: data.replace(b"integral", b"integrak"),
            10,
            marks=pytest.mark.slow,
        ),
        (".hourglass/prepared/*", lambda data: data.replace(b"as_read", b"as_reae"), 4),
    ],
    ids=["whole", "provenance", "column of pairs", "column of shapes"],
)
def test_a_damaged_earlier_table_is_passed_over(
    source, tmp_path, request, tables, damage, computed
):
    out = stages(source, tmp_path / "out", 1).run()
    (table,) = out.glob(tables)
    whole = table.read_bytes()
    assert (damage(whole) == whole) == (request.node.callspec.id == "whole")
    table.write_bytes(damage(whole))
    add_a_shape(source)
    stages(source, out, 1).run(again=False)
    assert read_json(out / "run.json")["pairs_computed"] == computed
    assert read_matrix(out).equals(read_matrix(stages(source, tmp_path / "fresh", 1).run()))


def test_a_damaged_column_name_in_a_runs_own_block_is_named(source, tmp_path):
    run = stages(source, tmp_path / "out")
    (block,) = run.run("ingest", "vines", "hourglass").glob("blocks/*")
    block.write_bytes(block.read_bytes().replace(b"column", b"colum_"))
    with pytest.raises(InputError, match=f"{block.name}: truncated or damaged.*Delete it"):
        run.run("validate")


@pytest.mark.parametrize(
    "is_larger", slow_except([False, True], True), ids=["the same shapes", "one more"]
)
@pytest.mark.parametrize(
    ("tables", "column"), [("blocks/*", "integral"), ("vines/*", "birth_x")], ids=["pair", "shape"]
)
def test_nothing_is_taken_from_a_run_that_failed_its_validation(
    source, tmp_path, tables, column, is_larger
):
    failing = stages(source, tmp_path / "out")
    out = failing.run("ingest", "vines", "hourglass")
    assert current_listing(out, failing.settings)
    plant(next(out.glob(tables)), column, lambda values: values + (np.arange(len(values)) > 3) / 8)
    with pytest.raises(InputError, match=r"validation failed.*Run again: no stored table is then"):
        failing.run("validate")
    assert not current_listing(out, failing.settings)

    if is_larger:
        add_a_shape(source)
    stages(source, out, 1).run(again=False)
    record = read_json(out / "run.json")
    assert record["pairs_computed"] == record["pairs"]
    assert read_matrix(out).equals(read_matrix(stages(source, tmp_path / "fresh", 1).run()))
    assert len(list(out.glob(tables))) == 1

    # What was made after the mismatch is trusted again.
    write_outline(source / "z.csv", pixel_outline(10, 16, 8))
    stages(source, out, 1).run(again=False)
    assert read_json(out / "run.json")["pairs_computed"] == record["shapes"]


@pytest.mark.parametrize("search", [{}, {"nearest": {"k": 3}}], ids=["matrix", "search"])
def test_a_smaller_sample_does_not_hide_a_fault_that_comes_again(source, tmp_path, search):
    column = "distance" if search else "integral"

    def run_with_a_fault(out, pairs):
        run = stages(source, out, pairs, **search)
        run.run("ingest", "vines", "hourglass", again=False)
        (block,) = (out / each.path for each in run.plan.blocks.values())
        table = read_table(block).to_pandas()
        is_wrong = ((table.a == "b") & (table.b == "c")).to_numpy()
        plant(block, column, lambda values: values + 1e-9 * is_wrong)
        run.run("validate")

    run_with_a_fault(tmp_path / "unseen", 1)  # This sample alone does not have the pair.
    for pairs in ("all", 1):
        with pytest.raises(InputError, match="validation failed for the pair 'b' and 'c'"):
            run_with_a_fault(tmp_path / "out", pairs)
