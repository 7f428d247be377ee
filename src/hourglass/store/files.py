"""Writing files whole or not at all, and the version that each one states."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hourglass.base.result_folder import JsonObject
from hourglass.errors import InputError

FORMAT_VERSION = 1
VERSION_KEY = b"hourglass.format_version"  # in a Parquet file's metadata
# Matches the names that `atomic` writes to.
PARTIAL = ".*." + "[0-9a-f]" * 8 + ".partial"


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


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_json(path: Path, content: JsonObject, allow_infinity: bool = False) -> None:
    """A file that allows infinity is only for programs. It is not indented, which is slow."""
    versioned = {"format_version": FORMAT_VERSION, **content}
    text = json.dumps(versioned, indent=None if allow_infinity else 1, allow_nan=allow_infinity)
    write_text(path, text + "\n")


def read_json(path: Path) -> JsonObject:
    try:
        content = json.loads(path.read_bytes())
    except ValueError as error:
        raise unreadable(path, error) from None
    check_version(path, content.get("format_version") if isinstance(content, dict) else None)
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
