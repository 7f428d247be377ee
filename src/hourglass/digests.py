"""Digests of settings, of files and of this package's own code."""

import hashlib
import json
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent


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
def source_digest(*packages: str) -> str:
    """Cover the code and templates of these packages. "." is the modules at the top alone."""
    files = [
        file
        for package in packages
        for file in (PACKAGE.glob("*") if package == "." else (PACKAGE / package).rglob("*"))
        if file.suffix in (".py", ".html", ".js")
    ]
    return digest({file.relative_to(PACKAGE).as_posix(): file_hash(file) for file in files})
