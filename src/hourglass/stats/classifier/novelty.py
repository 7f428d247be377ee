"""Whether a shape is far from all the labelled ones, and so may be in none of their groups.

A gap between two shapes is the sum of their distances in each view, each over its mean. It is
judged against the known shape's *spacing*, the mean gap to its nearest few, so that a near miss of
a tight group counts for more than one of a loose group. A shape's score is the least of those.
"""

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.bases import members_of
from hourglass.stats.classifier.folds import Labels
from hourglass.stats.classifier.views import Evidence
from hourglass.stats.ordination import Matrix
from hourglass.stats.terms import Codes

# So many of the labelled shapes would be called far, if their unit were new.
FALSE_ALARMS = 0.05
NEIGHBOURS = 3
# At 1, a few stray shapes would claim everything around them. At 0, spacing would play no part.
POWER_OF_SPACING = 0.75
# Too few shapes have no such quantile. Then a score must be this many times the highest of theirs.
MARGIN_AMONG_FEW = 2
# A larger set is stood in for by a seeded sample, and by a few members of every group.
MOST_SHAPES = 1000
FEWEST_MEMBERS = 20
# As a share of the mean gap.
ROUNDING = 1e-6
KNOWN_AT_ONCE = 125
NEW_AT_ONCE = 1000
ALL = slice(None)


def sample_of(groups: Codes, seed: int) -> Codes:
    order = np.random.default_rng(seed).permutation(len(groups))
    firsts = [members[:FEWEST_MEMBERS] for members in members_of(groups[order])]
    return np.union1d(order[:MOST_SHAPES], order[np.concatenate(firsts)])


class Novelty:
    def __init__(self, evidence: Evidence, labels: Labels, seed: int) -> None:
        self.evidence = evidence
        self.sample = sample_of(labels.groups, seed)
        each = self.distances(evidence.described(self.sample, np.arange(len(labels.groups))), ALL)
        self.means = [float(distances.mean()) or 1.0 for distances in each]
        gaps = self.summed(each)
        # A new shape has neither its own unit nor a copy to be near to.
        _, units, copies = labels.among(self.sample)
        gaps[(units[:, None] == units) | (copies[:, None] == copies)] = np.inf
        count = min(NEIGHBOURS, len(gaps))
        nearest = np.ma.masked_invalid(np.partition(gaps, count - 1, axis=1)[:, :count])
        spacings = np.maximum(nearest.mean(axis=1).filled(1.0), ROUNDING)
        self.rulers = spacings**POWER_OF_SPACING
        scores = (gaps / self.rulers).min(axis=1)
        if FALSE_ALARMS * (len(scores) + 1) >= 1 and np.isfinite(scores).all():
            self.limit = float(np.quantile(scores, 1 - FALSE_ALARMS, method="weibull"))
        else:
            self.limit = MARGIN_AMONG_FEW * float(scores.max())

    def distances(self, described: list[Matrix], part: slice) -> list[Matrix]:
        """Return each view's, to a part of the sample."""
        views = zip(self.evidence.views, described, strict=True)
        return [view.distances(rows, self.sample[part]) for view, rows in views]

    def summed(self, each: list[Matrix]) -> Matrix:
        total = np.zeros(each[0].shape)
        for distances, mean in zip(each, self.means, strict=True):
            total += distances / mean
        return total

    def are_far(self, described: list[Matrix]) -> NDArray[np.bool_]:
        is_far = np.ones(len(described[0]), bool)
        # Most shapes are near one of the first few, and need no further look.
        for first in range(0, len(self.sample), KNOWN_AT_ONCE):
            part = slice(first, first + KNOWN_AT_ONCE)
            reaches = self.limit * self.rulers[part] + ROUNDING
            in_doubt = np.flatnonzero(is_far)
            for start in range(0, len(in_doubt), NEW_AT_ONCE):
                some = in_doubt[start : start + NEW_AT_ONCE]
                gaps = self.summed(self.distances([rows[some] for rows in described], part))
                is_far[some] = (gaps > reaches).all(axis=1)
        return is_far
