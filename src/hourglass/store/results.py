"""Replacing the results at the top of a folder: all together, and only those that a run wrote."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hourglass.digests import file_hash
from hourglass.errors import InputError
from hourglass.result_folder import (
    LEDGER,
    MANIFEST,
    RECORD,
    RESULTS,
    SHAPES,
    VERDICT,
    YIELDING,
    content_of,
    published,
)
from hourglass.setting_types import Settings
from hourglass.store.files import VERSION_KEY, atomic, check_version, read_json, write_json


def check_folder(folder: Path, names: Iterable[str] = RESULTS) -> None:
    """Refuse if a run would replace a file that is someone else's, edited, damaged or too new."""
    for name in (LEDGER, MANIFEST, RECORD):
        if version := content_of(folder / name).get("format_version"):
            check_version(folder / name, version)
    ours = published(folder)
    for name in (*names, SHAPES, MANIFEST):
        if name in YIELDING and name not in ours:
            continue
        if os.path.lexists(path := folder / name) and not is_ours(path, name, ours):
            if name in ours or (name not in RESULTS and ours):
                raise InputError(
                    f"{path}: truncated or damaged, or edited since a run wrote it. "
                    "Move or delete it, and run again to remake it."
                )
            raise InputError(
                f"{folder}: {name} is in the way, and no run is known to have written it. "
                "Move it, or use another result folder."
            )


def check_inputs(folder: Path, settings: Settings) -> None:
    results = {(folder / name).resolve() for name in published(folder)}
    for source in (settings.input, settings.reference, settings.labels.sheet):
        if source and Path(source).expanduser().resolve() in results:
            raise InputError(f"{source}: this run would replace its own input. Use a copy of it.")


def in_the_way(folder: Path) -> list[str]:
    """Return the results that give way to someone else's files."""
    ours = published(folder)
    return [
        name
        for name in YIELDING
        if (name not in ours and os.path.lexists(folder / name)) or (folder / name).parent.is_file()
    ]


def is_ours(path: Path, name: str, ours: Mapping[str, list[str] | None]) -> bool:
    if name == MANIFEST:
        return {"format_version", "digests"} <= content_of(path).keys()
    if name == SHAPES:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - 2**16, 0))
            return VERSION_KEY in (footer := file.read()) and footer.endswith(b"PAR1")
    hashes = ours.get(name, [])
    return hashes is None or file_hash(path) in hashes


def holds(folder: Path, run: str) -> bool:
    """Tell whether the folder has all the results of this run."""
    ledger = content_of(folder / LEDGER)
    return (
        ledger.get("run") == run
        and all((folder / name).exists() for name in ledger["files"])
        and set(ledger["left_out"]) <= set(in_the_way(folder))
    )


def open_ledger(folder: Path, new: Mapping[str, Path]) -> dict[str, list[str]]:
    """Vouch for both the old files and the new, so that a crash between them disowns neither."""
    check_folder(folder, new)
    hashes = {name: [file_hash(path)] for name, path in new.items()}
    both = {name: old or [file_hash(folder / name)] for name, old in published(folder).items()}
    both |= {name: both.get(name, []) + hashes[name] for name in hashes}
    write_json(folder / LEDGER, {"run": None, "files": both})
    return hashes


def publish(folder: Path, run: str, finished: Mapping[str, Path]) -> None:
    """Put these files in place of the earlier run's. Whatever can fail comes before any changes."""
    check_folder(folder, published(folder))
    left_out = sorted(finished.keys() & in_the_way(folder))
    finished = {name: path for name, path in finished.items() if name not in left_out}
    # The record lists the others, so that a copy of the folder without its ledger still knows them.
    listed = {name: file_hash(path) for name, path in sorted(finished.items()) if name != RECORD}
    with ExitStack() as renames:
        # They are renamed in reverse, so the record changes last.
        for name in sorted(finished, key=lambda name: name != RECORD):
            partial = renames.enter_context(atomic(folder / name))
            if name == RECORD:
                write_json(partial, read_json(finished[name]) | {"files": listed})
                finished[name] = partial
                continue
            try:
                os.link(finished[name], partial)
            except OSError:  # Not every file system has hard links.
                shutil.copyfile(finished[name], partial)
        hashes = open_ledger(folder, finished)
        for name in published(folder).keys() - finished.keys():
            (folder / name).unlink(missing_ok=True)
    write_json(folder / LEDGER, {"run": run, "files": hashes, "left_out": left_out})


def publish_failure(folder: Path, verdict: dict[str, Any]) -> None:
    """Earlier matrices stay, but may rest on the same tables, so they no longer pass unasked."""
    with atomic(folder / VERDICT) as partial:
        write_json(partial, verdict)
        open_ledger(folder, {VERDICT: partial})
