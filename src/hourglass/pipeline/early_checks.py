"""Refusals and warnings that should not wait for the jobs."""

from contextlib import suppress
from pathlib import Path

from hourglass.analysis.factors import unit_warnings
from hourglass.errors import InputError
from hourglass.pipeline.keys import is_ingested
from hourglass.pipeline.manifest import Manifest
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import announce_early
from hourglass.result_folder import MANIFEST
from hourglass.setting_types import Settings
from hourglass.store.documents import read_document
from hourglass.store.ownership import check_folder, check_inputs
from hourglass.store.results import holds


def check_before_any_job(folder: Path, settings: Settings) -> None:
    check_folder(folder)
    check_inputs(folder, settings)
    check_question(folder, settings)


def check_question(folder: Path, settings: Settings) -> None:
    """Refuse a misspelt factor at once, also where the ingest stage has nothing to do."""
    try:
        manifest = read_document(folder / MANIFEST, Manifest)
    except (InputError, OSError):  # Then that stage runs, and checks.
        return
    try:
        manifest.question(settings)
    except InputError:
        if is_ingested(folder, settings):
            raise


def warn_before_the_pairs(folder: Path, plan: Plan) -> None:
    if holds(folder, plan.run):
        return
    notices = []
    if notice := plan.notice():
        notices.append(notice)
    with suppress(InputError):  # The manifest may be one that is about to be replaced.
        notices += unit_warnings(plan.manifest.question(plan.settings))
    announce_early(folder, notices)
