"""Telling a run's own files from a user's, before any is replaced."""

import os
from collections.abc import Iterable
from pathlib import Path

from hourglass.base.digests import file_hash
from hourglass.base.result_folder import (
    LEDGER,
    MANIFEST,
    RECORD,
    RESULTS,
    SHAPES,
    SKIP_IF_PRESENT,
    content_of,
    published,
)
from hourglass.errors import InputError
from hourglass.settings.types import Settings
from hourglass.store.files import VERSION_KEY, check_version

# A Parquet file's metadata lies within this many bytes of its end.
FOOTER_BYTES = 2**16


def check_folder(folder: Path, names: Iterable[str] = RESULTS) -> None:
    """Refuse if a run would replace a file that is someone else's, edited, damaged or too new."""
    for name in (LEDGER, MANIFEST, RECORD):
        if version := content_of(folder / name).get("format_version"):
            check_version(folder / name, version)
    ours = published(folder)
    for name in (*names, SHAPES, MANIFEST):
        path = folder / name
        if name in SKIP_IF_PRESENT and name not in ours:
            continue
        if not os.path.lexists(path) or is_as_written(path, name, ours.get(name, [])):
            continue
        was_ours = name in ours if name in RESULTS else bool(ours)
        if was_ours:
            raise InputError(
                f"{path}: truncated or damaged, or edited since a run wrote it. "
                "Move or delete it, and run again to remake it."
            )
        raise InputError(
            f"{folder}: {name} is in the way, and no run is known to have written it. "
            "Move it, or use another result folder."
        )


def is_as_written(path: Path, name: str, hashes: list[str] | None) -> bool:
    """The ledger has no hashes of the two ingested files, so they are known by their format."""
    if name == MANIFEST:
        return {"format_version", "digests"} <= content_of(path).keys()
    if name == SHAPES:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - FOOTER_BYTES, 0))
            footer = file.read()
        return VERSION_KEY in footer and footer.endswith(b"PAR1")
    return hashes is None or file_hash(path) in hashes


def check_inputs(folder: Path, settings: Settings) -> None:
    results = {(folder / name).resolve() for name in published(folder)}
    for source in (settings.input, settings.reference, settings.labels.sheet):
        if source and Path(source).expanduser().resolve() in results:
            raise InputError(f"{source}: this run would replace its own input. Use a copy of it.")


def in_the_way(folder: Path) -> list[str]:
    """Return the results whose name, or whose folder's name, a user's file has taken."""
    ours = published(folder)

    def is_taken(name: str) -> bool:
        path = folder / name
        return path.parent.is_file() or (name not in ours and os.path.lexists(path))

    return [name for name in SKIP_IF_PRESENT if is_taken(name)]
