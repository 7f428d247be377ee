"""Telling a run's own files from a user's, before any is replaced."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from hourglass.base import result_folder
from hourglass.base.digests import file_hash
from hourglass.errors import InputError
from hourglass.settings.types import Settings
from hourglass.store.files import VERSION_KEY, check_version

# A Parquet file's metadata lies within this many bytes of its end.
FOOTER_BYTES = 2**16


def check_folder(folder: Path, names: Iterable[str] = result_folder.RESULTS) -> None:
    """Refuse if a run would replace a file that is someone else's, edited, damaged or too new."""
    versioned = result_folder.LEDGER, result_folder.MANIFEST, result_folder.RECORD
    contents = {name: result_folder.content_of(folder / name) for name in versioned}
    for name, content in contents.items():
        if version := content.get("format_version"):
            check_version(folder / name, version)
    ours = result_folder.published(folder)
    for name in (*names, result_folder.SHAPES, result_folder.MANIFEST):
        path = folder / name
        if name in result_folder.SKIP_IF_PRESENT and name not in ours:
            continue
        if not os.path.lexists(path) or is_as_written(path, name, ours.get(name, []), contents):
            continue
        was_ours = name in ours if name in result_folder.RESULTS else bool(ours)
        if was_ours:
            raise InputError(
                f"{path}: truncated or damaged, or edited since a run wrote it. "
                "Move or delete it, and run again to remake it."
            )
        raise InputError(
            f"{folder}: {name} is in the way, and no run is known to have written it. "
            "Move it, or use another result folder."
        )


def is_as_written(
    path: Path,
    name: str,
    hashes: list[str] | None,
    contents: Mapping[str, result_folder.JsonObject],
) -> bool:
    """The ledger has no hashes of the two ingested files, so they are known by their format."""
    if name == result_folder.MANIFEST:
        return {"format_version", "digests"} <= contents[name].keys()
    if name == result_folder.SHAPES:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - FOOTER_BYTES, 0))
            footer = file.read()
        return VERSION_KEY in footer and footer.endswith(b"PAR1")
    return hashes is None or file_hash(path) in hashes


def check_inputs(folder: Path, settings: Settings) -> None:
    results = {(folder / name).resolve() for name in result_folder.published(folder)}
    for source in (settings.input, settings.reference, settings.labels.sheet):
        if source and Path(source).expanduser().resolve() in results:
            raise InputError(f"{source}: this run would replace its own input. Use a copy of it.")


def in_the_way(folder: Path) -> list[str]:
    """Return the results whose name, or whose folder's name, a user's file has taken."""
    ours = result_folder.published(folder)

    def is_taken(name: str) -> bool:
        path = folder / name
        return path.parent.is_file() or (name not in ours and os.path.lexists(path))

    return [name for name in result_folder.SKIP_IF_PRESENT if is_taken(name)]
