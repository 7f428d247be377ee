"""What the two stages of validation share: how a verdict begins, and how a mismatch ends one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import gudhi

from hourglass.pipeline.checks.verdict import Failure, Method
from hourglass.pipeline.plan.mismatches import FailedCheck, note_mismatch
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.documents import as_json
from hourglass.validation.checks import TOLERANCE, Mismatch


def method_of(plan: Plan, passed: bool) -> Method:
    matching = "hera.bottleneck_distance(delta=0)"
    if plan.comparison.is_wasserstein:
        matching = "scipy's linear_sum_assignment"
    diagrams = "SimplexTree" if plan.comparison.extended else "Tomato"
    return Method(
        passed=passed,
        referee=f"gudhi {gudhi.__version__}: {diagrams}, {matching}",
        metric=plan.comparison.metric,
        relative_tolerance=TOLERANCE,
        seed=plan.settings.validation.seed,
    )


@contextmanager
def as_a_verdict(plan: Plan, folder: Path) -> Iterator[None]:
    """Give any mismatch the content of validation.json, and keep later runs from these tables."""
    try:
        yield
    except Mismatch as mismatch:
        note_mismatch(folder, FailedCheck(plan.run, mismatch.names))
        failure = Failure(**vars(method_of(plan, passed=False)), mismatch=mismatch.record)
        mismatch.verdict = as_json(failure)
        raise
