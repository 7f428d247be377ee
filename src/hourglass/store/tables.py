"""Parquet files that carry a format version and a seal, and are written whole or not at all."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hourglass.base.sequences import between
from hourglass.store.files import FORMAT_VERSION, VERSION_KEY, atomic, check_version, unreadable
from hourglass.store.seal import BLANK_SEAL, SEAL_KEY, check_seal, checked_footer, fill_in_seal


@contextmanager
def table_writer(path: Path, schema: pa.Schema) -> Iterator[pq.ParquetWriter]:
    metadata = {**(schema.metadata or {}), VERSION_KEY: str(FORMAT_VERSION)}
    metadata.pop(SEAL_KEY, None)  # that of a table which these rows were read from
    schema = schema.with_metadata(metadata)
    text = [field.name for field in schema if field.type == pa.string()]
    with atomic(path) as partial, partial.open("w+b") as file:
        with pq.ParquetWriter(
            file, schema, use_dictionary=text, write_page_checksum=True
        ) as writer:
            yield writer
            writer.add_key_value_metadata({SEAL_KEY: BLANK_SEAL})
        fill_in_seal(file)


def write_table(path: Path, table: pa.Table) -> None:
    with table_writer(path, table.schema) as writer:
        writer.write_table(table)


@contextmanager
def open_table(path: Path) -> Iterator[pq.ParquetFile]:
    """Open a table. Damage met while reading it becomes an error that names the file."""
    try:
        with path.open("rb") as stream:
            checked_footer(path, stream)
        # Through a Python file, the reading of each column would wait for the GIL.
        with pa.OSFile(os.fsencode(path)) as source:
            file = pq.ParquetFile(source, page_checksum_verification=True, pre_buffer=False)
            metadata = file.schema_arrow.metadata or {}
            check_version(path, metadata.get(VERSION_KEY, b"").decode())
            yield file
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise unreadable(path, error) from None


def check_table(path: Path) -> None:
    """Raise unless the table is provably whole, and of a version that this release reads."""
    with open_table(path):
        check_seal(path)


def read_table(path: Path, without: Sequence[str] = ()) -> pa.Table:
    with open_table(path) as file:
        columns = [column for column in file.schema_arrow.names if column not in without]
        return file.read(columns, use_threads=False)


def read_columns(path: Path, columns: Sequence[str]) -> pa.Table:
    with open_table(path) as file:
        return file.read(columns, use_threads=False)


def row_groups(
    path: Path,
    numbers: Sequence[int] | None = None,
    columns: Sequence[str] | None = None,
    where: tuple[str, int] | None = None,
) -> Iterator[pa.Table]:
    """Yield the row groups whose first column may hold any of these rising numbers.

    `where` is a column that is constant in each group, and its wanted value. A table that lacks
    the column has only that value.
    """
    with open_table(path) as file:
        names = file.schema_arrow.names
        for group in range(file.num_row_groups):
            about = file.metadata.row_group(group)
            if where and where[0] in names:
                column, value = where
                if about.column(names.index(column)).statistics.min != value:
                    continue
            span = about.column(0).statistics
            if numbers is None or span is None or between(numbers, span.min, span.max + 1):
                yield file.read_row_group(group, columns, use_threads=False)
