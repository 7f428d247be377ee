"""Digests of settings, of files and of this package's own code."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]
# Every import within this package has this form, with or without brackets.
IMPORT = re.compile(r"^ *from hourglass\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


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
    return files_digest(files)


def files_digest(files: Iterable[Path]) -> str:
    return digest({str(file).removeprefix(str(PACKAGE)): source_hash(file) for file in files})


source_hash = cache(file_hash)


@cache
def imports_of(file: Path) -> set[Path]:
    """Return the files of this package that one of them imports, at its top or on use."""
    imported: set[Path] = set()
    for module, names in IMPORT.findall(file.read_text("utf-8")):
        place = PACKAGE / module.replace(".", "/")
        if place.is_dir():
            modules = (place / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)])
            imported.update(filter(Path.exists, modules))
        else:
            imported.add(place.with_suffix(".py"))
    return imported
