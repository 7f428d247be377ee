"""Replacing the results at the top of a folder: all together, and only those that a run wrote."""

import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from hourglass.base import result_folder
from hourglass.base.digests import file_hash
from hourglass.store.documents import write_document
from hourglass.store.files import atomic, read_json, write_json
from hourglass.store.ownership import check_folder, in_the_way


def holds(folder: Path, run: str) -> bool:
    """Tell whether the folder has all the results of this run."""
    ledger = result_folder.read_ledger(folder)
    return (
        ledger is not None
        and ledger.run == run
        and all((folder / name).exists() for name in ledger.files)
        and set(ledger.left_out) <= set(in_the_way(folder))
    )


def open_ledger(folder: Path, new_hashes: Mapping[str, str]) -> None:
    """Record old and new hashes first, so that both are recognised after a crash."""
    check_folder(folder, new_hashes)
    files = {
        name: old or [file_hash(folder / name)]
        for name, old in result_folder.published(folder).items()
    }
    for name, new in new_hashes.items():
        files[name] = [*files.get(name, []), new]
    write_document(folder / result_folder.LEDGER, result_folder.Ledger(run=None, files=files))


def publish(folder: Path, run: str, finished: Mapping[str, Path]) -> None:
    """Put copies of these files in place of the earlier run's results.

    Whatever can fail comes before any result changes. A hard link would be cheaper than a copy,
    but an edit to the result would then reach the staged file, which may be published again.
    """
    check_folder(folder, result_folder.published(folder))
    left_out = sorted(finished.keys() & in_the_way(folder))
    hashes = {}
    with ExitStack() as renames:
        # Leaving the block renames in reverse order, so the record changes last.
        record = renames.enter_context(atomic(folder / result_folder.RECORD))
        for name in sorted(finished.keys() - {result_folder.RECORD, *left_out}):
            copy = renames.enter_context(atomic(folder / name))
            shutil.copyfile(finished[name], copy)
            hashes[name] = file_hash(copy)
        # The record lists the others, so that a copy of the folder without its ledger knows them.
        write_json(record, {**read_json(finished[result_folder.RECORD]), "files": hashes})
        hashes[result_folder.RECORD] = file_hash(record)
        open_ledger(folder, hashes)
        for name in result_folder.published(folder).keys() - hashes.keys():
            (folder / name).unlink(missing_ok=True)
    files = {name: [hashed] for name, hashed in hashes.items()}
    write_document(folder / result_folder.LEDGER, result_folder.Ledger(run, files, left_out))


def publish_failure(folder: Path, verdict: result_folder.JsonObject) -> None:
    """Replace only the verdict.

    Earlier matrices stay. They may rest on the same tables, so the ledger stops naming their run.
    """
    with atomic(folder / result_folder.VERDICT) as partial:
        write_json(partial, verdict)
        open_ledger(folder, {result_folder.VERDICT: file_hash(partial)})
