"""Write down what the run was, its verdict, and what it takes to repeat it."""

import platform
from dataclasses import replace
from pathlib import Path

import numpy as np

from hourglass import __version__
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.prose.methods import methods
from hourglass.analysis.results import Analysis, Classes
from hourglass.base.text import counted
from hourglass.compare.directions import Quadrature
from hourglass.pipeline.checks.verdict import Passed
from hourglass.pipeline.job import progress
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.messages.notices import changed_draw_notices, drawn_digests
from hourglass.pipeline.messages.run_record import ClassRecord, RunRecord, Tables
from hourglass.pipeline.pairs.stored import StoredBlocks
from hourglass.pipeline.plan.keys import library_versions
from hourglass.pipeline.repeating.requirements import requirements_text
from hourglass.pipeline.repeating.settings_file import settings_text
from hourglass.settings.circles import LARGE_ERROR, remedy_for_error
from hourglass.stats.ratios import Values
from hourglass.store.documents import as_json, read_document, write_document
from hourglass.store.files import write_text


def infinities_and_errors(blocks: StoredBlocks, resolution: float) -> tuple[int, Values]:
    """Count the infinite distances, and give any estimated errors as shares of their integrals."""
    infinite = 0
    shares = [np.empty(0)]
    for table in blocks.results():
        distances = table[blocks.plan.kind.distance_column]
        infinite += int(np.isinf(distances).sum())
        if "integral_error" in table:
            counts = np.isfinite(distances) & (distances > resolution)
            shares.append(table["integral_error"][counts] / distances[counts])
    return infinite, np.concatenate(shares)


def quadrature_of(shares: Values, circles: int) -> Quadrature:
    if not len(shares):
        return Quadrature(circles, None, None)
    return Quadrature(circles, float(np.median(shares)), float(shares.max()))


def large_error_warnings(shares: Values, circles: int) -> list[str]:
    """Warn if more than a tenth of the integrals have a large error."""
    if not len(shares):
        return []
    remedy = remedy_for_error(float(np.quantile(shares, 0.9, method="inverted_cdf")), circles)
    warning = (
        f"With {circles} circles, the estimated error is over {LARGE_ERROR:.0%} of the integral "
        f"for {(shares > LARGE_ERROR).sum()} of {counted(len(shares), 'pair')}. {remedy}"
    )
    return [warning] if remedy else []


def class_record(classes: Classes) -> ClassRecord:
    scores = classes.accuracy, classes.balanced_accuracy
    alone = {
        view: {"accuracy": own.plain, "balanced_accuracy": own.balanced}
        for view, own in classes.alone.items()
    }
    return ClassRecord(classes.factor, classes.levels, *scores, classes.confusion, alone)


def run(
    job: Job,
    passed: Path,
    blocks: list[Path],
    analysis: Path,
    record: Path,
    verdict: Path,
    config_file: Path,
    requirements: Path,
) -> None:
    settings = job.settings
    plan = job.plan
    write_document(verdict, read_document(passed, Passed).verdict, allow_infinity=False)
    analysed = read_document(analysis, Analysis)
    versions = {
        "kinetic-hourglass": __version__,
        "python": platform.python_version(),
        **library_versions(),
    }
    read = job.manifest.record
    infinite, shares = infinities_and_errors(
        StoredBlocks(plan, blocks), job.manifest.resolution(settings)
    )
    quadrature = quadrature_of(shares, plan.comparison.directions.circles)
    warnings = read.warnings + analysed.scope.warnings + analysed.neighbours.warnings
    warnings += large_error_warnings(shares, quadrature.circles)
    dimensions = plan.listing.dimensions
    content = RunRecord(
        settings=replace(settings, centre=settings.is_centred, scale=settings.is_scaled),
        versions=versions,
        table=job.manifest.table,
        shapes=len(plan.names),
        references=job.manifest.references,
        pairs=plan.kind.stored_count,
        pairs_computed=progress.pairs_computed(job.folder, plan.blocks),
        infinite_pairs=infinite,
        dimensions=dimensions,
        quadrature=quadrature if "integral_error" in plan.comparison.columns else None,
        **vars(replace(read, warnings=warnings)),
        excluded=[plan.names[i] for i in analysed.scope.excluded],
        exemplars=as_json(analysed.embedding.exemplars) if analysed.embedding.exemplars else None,
        drawn=drawn_digests(plan),
        changes=changed_draw_notices(plan, job.folder),
        tables=Tables(
            [chunk.vines for chunk in plan.chunks.values()],
            plan.feature_tables(),
            plan.listing.draw.for_features,
        ),
        classes=class_record(analysed.tests.classes) if analysed.tests.classes else None,
        findings=findings(analysed),
        methods=methods(settings, versions, analysed, dimensions, quadrature).paragraph,
    )
    write_document(record, content, allow_infinity=False)
    write_text(config_file, settings_text(settings, read.inputs))
    write_text(requirements, requirements_text())
