"""Digests of settings, of files and of this package's own code."""

import hashlib
import json
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]


def digest(*parts: Any) -> str:
    """The parts are what JSON can hold, or dataclasses of that."""
    text = json.dumps(parts, sort_keys=True, default=asdict)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def file_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # Whoever needs the content gives the full error.
        return "unreadable"


@cache
def source_digest(*parts: str) -> str:
    """Cover the code and templates of these packages and files."""
    paths = [PACKAGE / part for part in parts]
    files = [
        file
        for path in paths
        for file in (path.rglob("*") if path.is_dir() else [path])
        if file.suffix in (".py", ".html", ".js")
    ]
    return digest({file.relative_to(PACKAGE).as_posix(): file_hash(file) for file in files})
