"""The names in a result folder, and which files there a run wrote. Standard library only."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

JsonObject = dict[str, Any]

# Marks a result folder, and holds what users need not see.
PRIVATE = ".hourglass"
LEDGER = f"{PRIVATE}/published.json"
LOCK = f"{PRIVATE}/lock"
# Results wait here until all are made, so that a failure leaves the earlier ones whole.
STAGED = f"{PRIVATE}/staged"
# The shapes as they were read, what planning needs to know of them, and what else their files tell.
READ_SHAPES = f"{PRIVATE}/read/shapes.parquet"
LISTING = f"{PRIVATE}/read/listing.json"
DETAILS = f"{PRIVATE}/read/details.json"
PREPARED = f"{PRIVATE}/prepared"
MISMATCHES = f"{PRIVATE}/mismatches"
SHAPES = "ingest/shapes.parquet"
MANIFEST = "ingest/manifest.json"

RECORD = "run.json"
VERDICT = "validation.json"
REPORT = "report.html"
SETTINGS = "settings.yaml"
FOR_REPEATING = (SETTINGS, "requirements.txt")
MATRIX_FILES = ("distances_integral.npy", "distances_max.npy", "names.json", "pairs.parquet")
CSV_FILES = ("distances_integral.csv", "distances_max.csv")
SEARCH_FILES = ("neighbours.parquet", "neighbours.csv")
SHEETS = ("shapes.csv", "shapes.parquet", "groups.csv", "measures.csv")
MODES = "modes.csv"
FIGURES = "figures"
FIGURE_FILES = tuple(
    f"{FIGURES}/{figure}.{extension}"
    for figure in ("map", "dendrogram", "typical_and_odd", "mean_shapes", "trends", "axes", "modes")
    for extension in ("svg", "pdf")
)
# Users often have files of these names. Such a file stays, and our result is left out.
SKIP_IF_PRESENT = (*SHEETS, MODES, *FIGURE_FILES, *FOR_REPEATING)
RESULT_TABLES = (*MATRIX_FILES, *CSV_FILES, *SEARCH_FILES, *SHEETS, MODES)
RESULTS = (RECORD, VERDICT, REPORT, *RESULT_TABLES, *FIGURE_FILES, *FOR_REPEATING)

BLOCKS = "blocks"
FEATURES = "features"
CROSS_CHECKS = "cross_checks"
FURTHER_PAIRS = "further_pairs"
TABLE_FOLDERS = (
    PREPARED,
    "extremal_vertices",
    "vines",
    FEATURES,
    "flight_plans",
    BLOCKS,
    CROSS_CHECKS,
    FURTHER_PAIRS,
    "validate",
)
# What a job leaves under a name with a digest in it, which no one else would choose.
BY_DIGEST = re.compile(
    rf"({'|'.join(map(re.escape, TABLE_FOLDERS))})/\d+[-_]\d+(-[0-9a-f]{{16}})+\.(parquet|json)"
    r"|validate/[0-9a-f]{16}\.json|logs/\w+/([\w-]+-)?[0-9a-f]{16}\.log"
)
# Our other files. Release 0.1.0 wrote the last.
FIXED_NAMES = (SHAPES, MANIFEST, "validate/passed.json")


@dataclass(frozen=True)
class Ledger:
    """Which run the results are from, and how to tell them from anyone else's files."""

    run: str | None  # None while results are being replaced, and after a mismatch
    files: dict[str, list[str]]  # the hashes that each result may have
    left_out: list[str] = field(default_factory=list)  # since a user's file was in the way


def content_of(path: Path) -> JsonObject:
    """Return a JSON object, or an empty one for any other file."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def read_ledger(folder: Path) -> Ledger | None:
    content = content_of(folder / LEDGER)
    if "files" not in content:
        return None
    return Ledger(content.get("run"), content["files"], content.get("left_out", []))


def published(folder: Path) -> dict[str, list[str] | None]:
    """Return the results that runs wrote, each with its possible hashes, or None if unknown."""
    if ledger := read_ledger(folder):
        return {name: hashes for name, hashes in ledger.files.items() if name in RESULTS}
    # Release 0.1.0 kept no ledger, and a copy of a folder may lack it. Then run.json tells.
    record = content_of(folder / RECORD)
    if "format_version" in record and "kinetic-hourglass" in record.get("versions", ()):
        if "files" not in record:
            return dict.fromkeys(results_of_first_release(folder, record))
        listed = {name: [hashed] for name, hashed in record["files"].items() if name in RESULTS}
        return {**listed, RECORD: None}
    # A first run that ended in a mismatch leaves only its verdict.
    return {VERDICT: None} if "referee" in content_of(folder / VERDICT) else {}


def results_of_first_release(folder: Path, record: JsonObject) -> list[str]:
    """Release 0.1.0 listed its results nowhere, so they follow from its settings."""
    names = [RECORD, VERDICT]
    page = folder / REPORT
    if page.is_file() and b"<footer>kinetic-h" in page.read_bytes():
        names.append(REPORT)
    if record["settings"]["nearest"]["k"]:
        return [*names, *SEARCH_FILES]
    return [*names, *MATRIX_FILES, *CSV_FILES]


def is_result_file(path: Path) -> bool:
    """Tell a run's own files from any others that share its folder."""
    for depth, folder in enumerate(path.parents[:3], 1):
        name = "/".join(path.parts[-depth:])
        if name in RESULTS and name in published(folder):
            return True
        is_log = name.startswith("logs/") and name.endswith(".log")
        if is_log or name in FIXED_NAMES or BY_DIGEST.fullmatch(name):
            return os.path.lexists(folder / PRIVATE)
    return False
