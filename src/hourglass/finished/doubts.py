"""What to warn of when new shapes are classified: signs that they are not like the study's."""

from collections.abc import Sequence

from scipy.special import bdtrc

from hourglass.base.text import counted, listed
from hourglass.finished.folder import FinishedRun
from hourglass.readers.names import Origin
from hourglass.readers.notes import step_of
from hourglass.stats.classifier.novelty import FALSE_ALARMS

# A shape so many times larger than the study's largest, or smaller than its smallest, is suspect.
OUT_OF_RANGE = 2
# More shapes are far than true members would be, where the chance of so many is less than this.
UNLIKELY = 0.01


def why_size_matters(run: FinishedRun) -> str | None:
    if not run.settings.is_scaled:
        return "The study compares sizes"
    return "The study simplifies in its files' units" if run.settings.simplify else None


def on_sizes(run: FinishedRun, names: Sequence[str], sizes: Sequence[float]) -> list[str]:
    """Take the new shapes' sizes as they were read."""
    least, most = min(run.columns.sizes), max(run.columns.sizes)
    suspects = [
        name
        for name, size in zip(names, sizes, strict=True)
        if not least / OUT_OF_RANGE <= size <= most * OUT_OF_RANGE
    ]
    if not (suspects and (reason := why_size_matters(run))):
        return []
    return [
        f"The study's shapes had sizes of {least:.3g} to {most:.3g} as they were read, and "
        f"{counted(len(suspects), 'new shape')} lay far outside that: {listed(suspects)}. "
        f"{reason}, so give new shapes in the same units, and not normalised."
    ]


def on_steps(run: FinishedRun, origins: Sequence[Origin]) -> list[str]:
    """The folders of early releases do not record their steps."""
    own = list(dict.fromkeys(map(step_of, run.columns.scales)))
    other = next((origin for origin in origins if step_of(origin.scale) not in own), None)
    if not (own and other and (reason := why_size_matters(run))):
        return []
    return [
        f"{other.relative}: is in steps of {step_of(other.scale)}, and the study's files of "
        f"{listed(own)}. {reason}, so resample it to their steps unless those are the same."
    ]


def on_many_far(far: int, count: int) -> list[str]:
    if far < 2 or bdtrc(far - 1, count, FALSE_ALARMS) >= UNLIKELY:
        return []
    return [
        f"{far} of {count} shapes are far from every group, where about 1 in "
        f"{1 / FALSE_ALARMS:.0f} true members would be. They may be of another kind, or traced or "
        "turned in another way, so do not trust their groups."
    ]


def on_unplaced(names: Sequence[str]) -> list[str]:
    if not names:
        return []
    return [
        f"{counted(len(names), 'shape')} got no group, having another number of components than "
        f"the study's: {listed(names)}. To keep only the largest, read them with "
        "components=largest."
    ]
