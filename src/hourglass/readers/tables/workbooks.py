"""Workbooks and Parquet files to rows of text."""

from __future__ import annotations

import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hourglass.errors import InputError
from hourglass.readers.formats import LARGEST_FILE, LARGEST_TABLE, located
from hourglass.readers.tables.packed import Batch, ByColumns, ByRows, Column, Row, Rows, texts_of
from hourglass.shapes.building.build import check_size

if TYPE_CHECKING:
    import pyarrow as pa
    import pyarrow.parquet as pq

Grid = list[list[str]]  # An empty row is an empty list, so positions are row numbers.
MOST_CELLS = 50_000_000  # in a grid
MOST_TABLE_CELLS = 500_000_000  # in rows that are packed as they are read
MOST_SHEET_ROWS = 2**20  # Excel's own limit
ROWS_IN_A_BATCH = 1024
CELLS_IN_A_READ = 1_000_000


@contextmanager
def damage_reported(path: Path, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which hold no values.
            warnings.simplefilter("ignore")
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # Both libraries raise many kinds on damaged files.
        cause = " ".join(str(error.__cause__ or error).split())[:100]
        raise InputError(
            f"{path}: not a readable {kind} ({cause}). Save it again, or export it as CSV."
        ) from None


def too_large(path: Path, size: int, cells: int) -> InputError:
    return InputError(
        f"{path}: unpacks to more than the limit of {size // 10**6} MB or "
        f"{cells // 10**6} million cells. Split the file."
    )


def read_workbook(path: Path, wanted: str | None, setting: str = "table.sheet") -> dict[str, Grid]:
    """Return the sheet with this name or number, or else every visible sheet with content."""
    # openpyxl parses with defusedxml, which refuses entities, only if that can be imported.
    import defusedxml  # noqa: F401
    import openpyxl

    with path.open("rb") as file, damage_reported(path, "xlsx workbook"):
        # zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > LARGEST_FILE:
            raise too_large(path, LARGEST_FILE, MOST_CELLS)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            if wanted is not None:
                sheet = chosen_sheet(path, book.worksheets, wanted, setting)
                return {sheet.title: sheet_grid(path, sheet)}
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = {sheet.title: sheet_grid(path, sheet) for sheet in visible}
    return {title: grid for title, grid in grids.items() if any(grid)}


def chosen_sheet(path: Path, sheets: list[Any], wanted: str, setting: str) -> Any:
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known |= {sheet.title.casefold(): sheet for sheet in sheets}
    if wanted.casefold() not in known:
        titles = ", ".join(repr(sheet.title) for sheet in sheets)
        raise InputError(f"{path}: has no sheet {wanted!r}. Set {setting} to one of {titles}.")
    return known[wanted.casefold()]


def sheet_grid(path: Path, sheet: Any) -> Grid:
    # Some programs declare a wrong size, at which openpyxl would silently stop.
    sheet.reset_dimensions()
    grid: Grid = []
    count = 0
    for row in sheet.iter_rows():
        count += len(row)
        if count > MOST_CELLS or len(grid) == MOST_SHEET_ROWS:
            raise too_large(path, LARGEST_FILE, MOST_CELLS)
        grid.append(trimmed(["" if cell.value is None else as_shown(cell) for cell in row]))
    return grid


def as_shown(cell: Any) -> str:
    text = as_text(cell.value)
    # A spreadsheet keeps 007 as 7 with the format 000.
    if text.isdigit() and re.fullmatch("0+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text


def read_parquet(path: Path) -> Grid:
    """Return the column names and then the rows."""
    batches = parquet_columns(path, LARGEST_FILE, MOST_CELLS, pairs_are_one_shape=False)
    names = [name for (name,) in next(batches)]
    return [names, *(row for columns in batches for row in rows_of(columns))]


def read_long_parquet(path: Path, pairs_are_one_shape: bool) -> Rows:
    """Parquet has no empty lines or comments. Its names are row 0, and a row of nulls is bad."""
    coming = parquet_columns(path, LARGEST_TABLE, MOST_TABLE_CELLS, pairs_are_one_shape)
    batches: list[Batch] = [ByRows([Row(0, [name for (name,) in next(coming)] or [""])])]
    first = 1
    for columns in filter(None, coming):
        if not isinstance(columns[-1], list) or all(columns[-1]):
            batches.append(ByColumns(first, columns))
        else:
            rows = enumerate(rows_of(columns), first)
            batches.append(ByRows([Row(number, cells or [""]) for number, cells in rows]))
        first += len(columns[0])
    return Rows(batches)


def rows_of(columns: list[Column]) -> Iterator[list[str]]:
    return map(trimmed, map(list, zip(*map(texts_of, columns), strict=True)))


def parquet_columns(
    path: Path, most_bytes: int, most_cells: int, pairs_are_one_shape: bool
) -> Iterator[list[Column]]:
    """Yield the columns of a few rows at a time. The first batch is the one row of their names."""
    import pyarrow.parquet

    with path.open("rb") as file, damage_reported(path, "Parquet file"):
        source = pyarrow.parquet.ParquetFile(file)
        about = source.metadata
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        if about.num_rows * about.num_columns > most_cells or size > most_bytes:
            raise too_large(path, most_bytes, most_cells)
        with located(path):
            check_size(about.num_rows if pairs_are_one_shape and about.num_columns == 2 else 0)
        names = source.schema_arrow.names
        yield [["" if name.startswith("__index_level_") else name] for name in names]
        size = 0
        for batch in plain_batches(source):
            # Repeated values are stored once, so the declared size does not bound the real one.
            size += sum(column.nbytes for column in batch)
            if size > most_bytes:
                raise too_large(path, most_bytes, most_cells)
            yield list(map(column_of, batch))


def column_of(column: pa.Array) -> Column:
    """Return its numbers, or else `as_text` of each value."""
    import pyarrow as pa

    if not column.null_count:
        if column.type in (pa.float32(), pa.float64()) or pa.types.is_integer(column.type):
            return column.to_numpy()
        if column.type in (pa.string(), pa.large_string()):
            return list(map(str.strip, column.to_numpy(zero_copy_only=False)))
    return list(map(as_text, column.to_pylist()))


def plain_batches(source: pq.ParquetFile) -> Iterator[list[pa.Array]]:
    """Yield the columns of a few rows at a time, with any categories spelt out."""
    from pyarrow.types import is_dictionary

    about = source.metadata
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = (group.column(at) for group in groups for at in range(group.num_columns))
    texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
    categories = {field.name for field in source.schema_arrow if is_dictionary(field.type)}

    def rows_that_fit(most: int, columns: list[pq.ColumnChunkMetaData]) -> int:
        """No text is longer than the chunk that holds it."""
        longest = max([1, *(chunk.total_uncompressed_size for chunk in columns)])
        return min(most, LARGEST_FILE // longest + 1)

    step = rows_that_fit(ROWS_IN_A_BATCH, texts)
    read_at_once = step
    if categories:  # Each read copies all of a column's categories, however few rows it has.
        spelt_out = [chunk for chunk in texts if chunk.path_in_schema not in categories]
        read_at_once = rows_that_fit(CELLS_IN_A_READ // about.num_columns + 1, spelt_out)
    for batch in source.iter_batches(batch_size=read_at_once, use_threads=False):
        for first in range(0, len(batch), step):
            yield [
                column.dictionary_decode() if is_dictionary(column.type) else column
                for column in batch.slice(first, step).columns
            ]


def primary_geometry(path: Path) -> tuple[str | None, object]:
    """Return the column that GeoParquet calls primary, and its reference system."""
    import pyarrow.parquet

    with path.open("rb") as file:
        metadata = pyarrow.parquet.read_metadata(file).metadata or {}
    try:
        geo = json.loads(metadata[b"geo"])
        name = str(geo["primary_column"])
        # By the standard, no entry means longitude and latitude, and null means unknown.
        return name, geo["columns"][name].get("crs", "OGC:CRS84")
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return None, None


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bytes):
        # WKB begins with its byte order, which no text does.
        if value[:1] in (b"\0", b"\1"):
            return value.hex()
        return value.decode(errors="backslashreplace").strip()
    return "" if value is None else str(value).strip()


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
