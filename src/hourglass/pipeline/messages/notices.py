"""What a run says before its long work starts."""

from pathlib import Path

from hourglass.base.result_folder import RECORD, content_of
from hourglass.compare.comparison import COMMON
from hourglass.pipeline.plan.kinds import Square
from hourglass.pipeline.plan.plan import Plan

LONG_MINUTES = 10
ADVISED_EXEMPLARS = 64


def duration(seconds: float) -> str:
    minutes = seconds / 60
    return f"{minutes:.0f} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"


def long_work_notice(plan: Plan, folder: Path) -> str | None:
    """Say so if the run will take long, and what would change that."""
    costs = plan.costs
    waiting = [block for block in plan.blocks.values() if not (folder / block.path).exists()]
    share = sum(block.size for block in waiting) / max(sum(b.size for b in plan.blocks.values()), 1)
    seconds = share * costs.seconds
    if seconds < 60 * LONG_MINUTES:
        return None
    less = ", less what earlier runs have left" if (folder / RECORD).exists() else ""
    estimate = (
        f"{plan.comparison.metric} on {plan.kind.pair_count:,} pairs of about "
        f"{costs.mean_vertices:.0f} vertices may take {duration(seconds)} of one core{less}."
    )
    return " ".join([estimate, *remedies(plan)])


def remedies(plan: Plan) -> list[str]:
    advice = []
    is_all_pairs = isinstance(plan.kind, Square)
    if is_all_pairs:
        advice.append(
            f"--exemplars {ADVISED_EXEMPLARS} compares each shape with only that many, and still "
            "analyses them all."
        )
    if plan.comparison.is_aligned:
        advice.append("A common pose (--rotations common) turns each shape once, not each pair.")
    elif is_all_pairs and plan.settings.align.rotations != COMMON:
        advice.append("If they need turning, a common pose (--rotations common) adds little time.")
    elif is_all_pairs:
        advice.append("It works with the common pose.")
    if plan.comparison.is_wasserstein and not plan.settings.simplify:
        advice.append(
            "Every speck of noise takes part, so --simplify (1 for pixels or voxels) can make it "
            "tens of times faster."
        )
    elif plan.comparison.is_wasserstein:
        advice.append(
            "Every branch and bump takes part, so the bottleneck can be hundreds of times faster."
        )
    return advice


def estimate_notice(plan: Plan) -> str:
    return (
        f"From the start, {len(plan.names):,} shapes and {plan.kind.pair_count:,} pairs take "
        f"an estimated {plan.costs.seconds / 3600:,.2f} core-hours."
    )


def drawn_digests(plan: Plan) -> dict[str, list[str]]:
    """Return what a later run compares its own draw with."""
    draw = plan.listing.draw
    drawn = {"templates": draw.templates, "exemplars": draw.exemplars}
    return {what: sorted(plan.listing.digests[i] for i in shapes) for what, shapes in drawn.items()}


def changed_draw_notices(plan: Plan, folder: Path) -> list[str]:
    """Say if the templates or the exemplars are not those of the results in the folder."""
    effects = {
        "templates": "So the common pose has changed, and distances among the earlier shapes may "
        "have too.",
        "exemplars": "So every shape's coordinates have changed.",
    }
    earlier = content_of(folder / RECORD).get("drawn", {})
    notices = []
    for what, now in drawn_digests(plan).items():
        before = earlier.get(what)
        if before and now and before != now:
            kept = len(set(now) & set(before))
            notices.append(
                f"The {what} have changed since the last run: {kept} of its {len(before)} are "
                f"among the {len(now)} now. {effects[what]}"
            )
    return notices
