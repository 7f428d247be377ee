"""The names in a result folder, and which files there a run wrote. Standard library only."""

import json
import os
import re
from pathlib import Path
from typing import Any

# Marks a result folder, and holds what users need not see.
PRIVATE = ".hourglass"
# The run that the results are from, and the hash of each.
LEDGER = f"{PRIVATE}/published.json"
# Results wait here until all are made, so that a failure leaves the earlier ones whole.
STAGED = f"{PRIVATE}/staged"
SHAPES = "ingest/shapes.parquet"
MANIFEST = "ingest/manifest.json"
RECORD, VERDICT, REPORT = "run.json", "validation.json", "report.html"
MATRIX_FILES = ("distances_integral.npy", "distances_max.npy", "names.json", "pairs.parquet")
CSV_FILES = ("distances_integral.csv", "distances_max.csv")
SEARCH_FILES = ("neighbours.parquet", "neighbours.csv")
SHEETS, FIGURES = ("shapes.csv", "groups.csv"), "figures"
# Users' own files had these names first. One that is in the way stays, and ours is left out.
YIELDING = (
    *SHEETS,
    *(
        f"{FIGURES}/{n}.{kind}"
        for n in ("map", "dendrogram", "typical_and_odd")
        for kind in ("svg", "pdf")
    ),
)
RESULTS = (RECORD, VERDICT, REPORT, *MATRIX_FILES, *CSV_FILES, *SEARCH_FILES, *YIELDING)
TABLE_FOLDERS = ("extremal_vertices", "vines", "flight_plans", "blocks", "cross_checks", "validate")
# What a job leaves under a name with a digest in it, which no one else would choose.
BY_DIGEST = re.compile(
    rf"({'|'.join(TABLE_FOLDERS)})/\d+[-_]\d+(-[0-9a-f]{{16}})+\.parquet"
    r"|validate/[0-9a-f]{16}\.json|logs/\w+/([\w-]+-)?[0-9a-f]{16}\.log"
)


def content_of(path: Path) -> dict[str, Any]:
    """Return a JSON object, or nothing for any other file."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def published(folder: Path) -> dict[str, list[str] | None]:
    """Return the results that runs wrote, each with the hashes that it may have."""
    if ledger := content_of(folder / LEDGER):
        return {name: hashes for name, hashes in ledger["files"].items() if name in RESULTS}
    # Release 0.1.0 kept no ledger, and a copy of a folder may lack it. The record then vouches.
    record = content_of(folder / RECORD)
    if "format_version" in record and "kinetic-hourglass" in record.get("versions", ()):
        if "files" in record:
            return {n: [h] for n, h in record["files"].items() if n in RESULTS} | {RECORD: None}
        page = folder / REPORT
        pages = [REPORT] if page.is_file() and b"<footer>kinetic-h" in page.read_bytes() else []
        files = SEARCH_FILES if record["settings"]["nearest"]["k"] else MATRIX_FILES + CSV_FILES
        return dict.fromkeys((RECORD, VERDICT, *pages, *files))
    return {VERDICT: None} if "referee" in content_of(folder / VERDICT) else {}


def is_result_file(path: Path) -> bool:
    """Tell a run's own files from any others that share its folder."""
    for depth, folder in enumerate(path.parents[:3], 1):
        name = "/".join(path.parts[-depth:])
        if name in RESULTS and name in published(folder):
            return True
        is_log = name.startswith("logs/") and name.endswith(".log")
        if (
            is_log
            or name in (SHAPES, MANIFEST, "validate/passed.json")
            or BY_DIGEST.fullmatch(name)
        ):
            return os.path.lexists(folder / PRIVATE)
    return False
