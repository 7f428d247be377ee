"""Refusals and warnings that should not wait for the jobs."""

from contextlib import suppress
from pathlib import Path

from hourglass.analysis.question import question_of
from hourglass.analysis.units import unit_warnings
from hourglass.base.result_folder import DETAILS, MANIFEST
from hourglass.errors import InputError
from hourglass.pipeline.job.progress import announce_early
from hourglass.pipeline.messages import notices
from hourglass.pipeline.plan.keys import current_listing, is_ingested
from hourglass.pipeline.plan.manifest import Details, Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.types import Settings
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
        listing = current_listing(folder, settings)
        if listing and is_ingested(folder, listing):
            raise


def warn_before_the_pairs(folder: Path, plan: Plan, is_dry_run: bool) -> None:
    if holds(folder, plan.run):
        return
    warnings = notices.changed_draw_notices(plan, folder)
    if notice := notices.long_work_notice(plan, folder):
        warnings.append(notice)
    with suppress(InputError):  # The ingest stage refuses the question.
        columns = read_document(folder / DETAILS, Details).columns
        question = question_of(plan.names, plan.listing.references, columns, plan.settings)
        warnings += unit_warnings(question)
    announce_early(folder, warnings)
    if is_dry_run:
        print(notices.estimate_notice(plan))
