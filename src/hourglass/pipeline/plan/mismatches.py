"""A result folder's record of the validations that failed in it.

Only a sample of the pairs is checked, so one mismatch puts all of a run's tables in doubt. The next
listing has this record, and the digests have the listing's. So no later run takes anything from
those tables, not even from one that was still being written when the check failed.
"""

from dataclasses import dataclass
from pathlib import Path

from hourglass.base.digests import digest
from hourglass.base.result_folder import MISMATCHES
from hourglass.errors import InputError
from hourglass.store.documents import read_document, write_document


@dataclass(frozen=True)
class FailedCheck:
    run: str
    shapes: list[str]  # the names of one shape, or of a pair


def note_mismatch(folder: Path, failed: FailedCheck) -> None:
    """Each has a file of its own, since jobs can fail at the same time."""
    write_document(folder / MISMATCHES / f"{digest(failed)}.json", failed)


def failed_checks(folder: Path) -> list[FailedCheck]:
    checks = []
    for file in sorted((folder / MISMATCHES).glob("[!.]*.json")):
        try:
            checks.append(read_document(file, FailedCheck))
        except InputError:  # A damaged note still tells that a check failed.
            checks.append(FailedCheck(file.stem, []))
    return checks
