"""Write down what the run was, and its verdict."""

import platform
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass import __version__
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.prose.methods import methods
from hourglass.analysis.results import Analysis, Classes
from hourglass.base.text import counted
from hourglass.pipeline.checks.verdict import Passed
from hourglass.pipeline.job import tallies
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.messages.notices import drawn_digests, on_changed_draw
from hourglass.pipeline.messages.run_record import ClassRecord, Quadrature, RunRecord
from hourglass.pipeline.pairs.stored import StoredBlocks
from hourglass.pipeline.plan.keys import library_versions
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.circles import LARGE_ERROR, remedy_for_error
from hourglass.store.documents import as_json, read_document, write_document


def infinite_pairs(blocks: StoredBlocks) -> int:
    if blocks.plan.is_search:
        return int(np.isinf(blocks.neighbours()["distance"]).sum())
    return sum(int(np.isinf(blocks.read(b)["maximum"]).sum()) for b in blocks.plan.blocks.values())


def error_shares(blocks: StoredBlocks, resolution: float) -> NDArray[np.float64]:
    """Return each estimated error over its integral, unless that is infinite or only rounding."""
    plan = blocks.plan
    tables = [blocks.neighbours()] if plan.is_search else map(blocks.read, plan.blocks.values())
    parts = [np.empty(0)]
    for table in tables:
        if "integral_error" in table:
            integrals = table["distance" if plan.is_search else "integral"]
            counts = np.isfinite(integrals) & (integrals > resolution)
            parts.append(table["integral_error"][counts] / integrals[counts])
    return np.concatenate(parts)


def quadrature_of(shares: NDArray[np.float64], circles: int) -> Quadrature:
    if not len(shares):
        return Quadrature(circles, None, None)
    return Quadrature(circles, float(np.median(shares)), float(shares.max()))


def on_large_errors(shares: NDArray[np.float64], circles: int) -> list[str]:
    """Warn if more than a tenth of the integrals have a large error."""
    if not len(shares):
        return []
    remedy = remedy_for_error(float(np.quantile(shares, 0.9, method="inverted_cdf")), circles)
    warning = (
        f"With {circles} circles, the estimated error is over {LARGE_ERROR:.0%} of the integral "
        f"for {(shares > LARGE_ERROR).sum()} of {counted(len(shares), 'pair')}. {remedy}"
    )
    return [warning] if remedy else []


def class_record(found: Classes) -> ClassRecord:
    return ClassRecord(
        found.factor, found.levels, found.accuracy, found.balanced_accuracy, found.confusion
    )


def run(
    job: Job,
    listing: Path,
    manifest: Path,
    passed: Path,
    blocks: list[Path],
    analysis: Path,
    record: Path,
    verdict: Path,
) -> None:
    settings = job.settings
    plan = Plan.read(listing, settings)
    about = read_document(manifest, Manifest)
    write_document(verdict, read_document(passed, Passed).verdict, allow_infinity=False)
    found = read_document(analysis, Analysis)
    versions = {
        "kinetic-hourglass": __version__,
        "python": platform.python_version(),
        **library_versions(),
    }
    read = about.record
    warnings = read.warnings + found.warnings
    quadrature = None
    if plan.comparison.dimensions == 3:
        shares = error_shares(StoredBlocks(plan, blocks), about.resolution(settings))
        quadrature = quadrature_of(shares, plan.comparison.circle_count)
        warnings += on_large_errors(shares, quadrature.circles)
    content = RunRecord(
        settings=replace(settings, centre=settings.is_centred, scale=settings.is_scaled),
        versions=versions,
        table=about.table,
        shapes=len(plan.names),
        references=about.references,
        pairs=plan.stored_count,
        pairs_computed=tallies.total(job.folder, plan.blocks),
        infinite_pairs=infinite_pairs(StoredBlocks(plan, blocks)),
        dimensions=plan.comparison.dimensions,
        quadrature=quadrature,
        **vars(replace(read, warnings=warnings)),
        excluded=[plan.names[i] for i in found.excluded],
        exemplars=as_json(found.exemplars) if found.exemplars else None,
        drawn=drawn_digests(plan),
        changes=on_changed_draw(plan, job.folder),
        classes=class_record(found.classes) if found.classes else None,
        findings=findings(found),
        methods=methods(settings, versions, found, quadrature).paragraph,
    )
    write_document(record, content, allow_infinity=False)
