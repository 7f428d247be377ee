"""The files of a result folder, and writing them whole or not at all."""

import csv
import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hourglass.errors import InputError

FORMAT_VERSION = 1
# The default data set, which is written rather than found.
GLYPHS = "data/glyphs"
SHAPES = "ingest/shapes.parquet"
MANIFEST = "ingest/manifest.json"
PASSED = "validate/passed.json"
MATRICES = {"integral": "distances_integral", "maximum": "distances_max"}
CSV = tuple(f"{stem}.csv" for stem in MATRICES.values())
ASSEMBLED = (*(f"{stem}.npy" for stem in MATRICES.values()), "names.json", "pairs.parquet")
NEIGHBOURS = ("neighbours.parquet", "neighbours.csv")
RECORDS = ("validation.json", "run.json")
FINAL = (*CSV, *ASSEMBLED, *NEIGHBOURS, *RECORDS, "report.html")
STAGE_FOLDERS = (
    "ingest",
    "extremal_vertices",
    "vines",
    "flight_plans",
    "blocks",
    "cross_checks",
    "validate",
)
# Marks a result folder, and holds what only a run in progress needs.
PRIVATE = ".hourglass"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a hidden name to write to. It takes the path's place once the block has succeeded."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def spreadsheet(path: Path) -> Iterator[Callable[[list[Any]], Any]]:
    """Yield a function that writes a row of CSV."""
    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as sheet:
        # Quoted names stay whole in a spreadsheet that splits at semicolons.
        yield csv.writer(sheet, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow


def write_json(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1, allow_nan=False)
    with atomic(path) as partial:
        partial.write_text(text + "\n")


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    check_version(path, content.get("format_version"))
    return content


def unreadable(path: Path, cause: object) -> InputError:
    cause = " ".join(str(cause).split())
    return InputError(
        f"{path}: truncated or damaged ({cause}). Delete it, and run again to remake it."
    )


def check_version(path: Path, version: object) -> None:
    if not str(version).isdecimal():
        raise unreadable(path, "it states no format version")
    if int(str(version)) > FORMAT_VERSION:
        raise InputError(
            f"{path}: written in format version {version}, but this release reads only up to "
            f"{FORMAT_VERSION}. Upgrade kinetic-hourglass, or use another result folder."
        )


def file_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # Reading it as a shape gives the full error.
        return "unreadable"


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
