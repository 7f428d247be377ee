"""The classifier, and how shapes are predicted without a look at their own labels."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hourglass.stats.bases import members_of
from hourglass.stats.classifier.calibration import Calibration
from hourglass.stats.classifier.discriminants import Panel
from hourglass.stats.classifier.folds import NO_GROUP, Labels, Split, splits
from hourglass.stats.classifier.novelty import Novelty
from hourglass.stats.classifier.views import Evidence, views_of
from hourglass.stats.ordination import Matrix, settled
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Space
from hourglass.stats.terms import Codes, codes_of

FOLDS = 10
# Probabilities are calibrated on this many folds of the shapes that a classifier learns from.
INNER_FOLDS = 3
MOST_HELD_OUT = 2000  # of each such fold
# More shapes of a group would cost time and memory, and hardly move its discriminant.
MOST_LEARNT = 5000
PRIORS = ("sizes", "equal")


class Predictions(NamedTuple):
    """A row for each shape. `group` is NO_GROUP where under two groups were left to learn."""

    group: Codes
    probabilities: Matrix  # a column for each group
    is_far: NDArray[np.bool_]
    alone: Codes  # a column for each view: the group that it would give alone

    @classmethod
    def none(cls, count: int, groups: int, views: int) -> "Predictions":
        unknown = np.full((count, groups), np.nan)
        alone = np.full((count, views), NO_GROUP)
        return cls(np.full(count, NO_GROUP), unknown, np.zeros(count, bool), alone)

    def fill_in(self, rows: Codes, others: "Predictions") -> None:
        for column, values in zip(self, others, strict=True):
            column[rows] = values


def likeliest(odds: Matrix) -> Codes:
    """Of groups that differ only by rounding, the first."""
    return settled(odds - odds.max(axis=1, keepdims=True), 1e-9).argmax(axis=1)


def calibrated(evidence: Evidence, labels: Labels, priors: Values, seed: int) -> Calibration:
    groups = labels.groups
    # The shapes of a unit tell more than one shape would, and less than so many units would.
    weights = 1 / np.sqrt(np.bincount(labels.units)[labels.units], dtype=np.float64)
    # Each group counts as much as it is expected to come up.
    boosts = priors[groups] / np.bincount(groups)[groups]
    weights *= boosts / boosts.mean()
    calibration = Calibration()
    for held_out, learnt in splits(labels, INNER_FOLDS, seed):
        if len(np.unique(groups[learnt])) < 2:
            continue
        panel = Panel(evidence.among(learnt), groups[learnt])
        held_out = held_out[np.isin(groups[held_out], panel.known)]
        held_out = np.random.default_rng(seed).permutation(held_out)[:MOST_HELD_OUT]
        likelihoods, _ = panel.log_likelihoods(evidence.described(held_out, learnt))
        truth = np.searchsorted(panel.known, groups[held_out])
        calibration.seen(likelihoods + np.log(priors[panel.known]), truth, weights[held_out])
    return calibration


class Classifier:
    """Knows only the labelled shapes that it is given, so nothing is chosen on a held-out one.

    `priors` says how likely each group is, by its number, before a shape is seen.
    """

    def __init__(self, evidence: Evidence, labels: Labels, priors: Values, seed: int) -> None:
        self.priors = priors
        self.panel = Panel(evidence, labels.groups)
        self.calibration = calibrated(evidence, labels, priors, seed)
        self.novelty = Novelty(evidence, labels, seed)

    def predict(self, described: list[Matrix]) -> Predictions:
        """Take for each view the rows that describe new shapes to the labelled ones."""
        known = self.panel.known
        log_priors = np.log(self.priors[known])
        likelihoods, of_each_view = self.panel.log_likelihoods(described)
        odds = likelihoods + log_priors
        probabilities = np.zeros((len(odds), len(self.priors)))
        probabilities[:, known] = self.calibration.probabilities(odds)
        alone = np.column_stack([known[likeliest(own + log_priors)] for own in of_each_view])
        is_far = self.novelty.are_far(described)
        return Predictions(known[likeliest(odds)], probabilities, is_far, alone)


@dataclass(frozen=True)
class Examples:
    """Shapes with all that is known of them. Those that have a group can be learnt from."""

    evidence: Evidence
    labels: Labels
    names: list[Hashable]  # of the groups, in their order of appearance
    # The whole study's serve every fold. A fold's own sizes would shun the held-out group.
    priors: Values
    seed: int

    @classmethod
    def of(
        cls,
        space: Space,
        features: dict[str, Matrix],
        groups: Sequence[Hashable],
        units: Sequence[Hashable] | None,
        priors: str,
        seed: int,
    ) -> "Examples":
        """A group may be None. Shapes of unknown unit may share one, so they stay together."""
        names = [name for name in dict.fromkeys(groups) if name is not None]
        numbers = {name: number for number, name in enumerate(names)}
        codes = np.array([numbers.get(name, NO_GROUP) for name in groups])
        labels = Labels.of(codes, None if units is None else codes_of(units), space.copies())
        sizes = np.bincount(codes[codes != NO_GROUP]).astype(float)
        weights = sizes if priors == "sizes" else np.ones(len(sizes))
        evidence = Evidence([space, *views_of(features)])
        return cls(evidence, labels, names, weights, seed)

    @property
    def labelled(self) -> Codes:
        return np.flatnonzero(self.labels.groups != NO_GROUP)

    def enough_of(self, learnt: Codes) -> Codes:
        """Return those to learn from: all of a group, or a seeded sample of a large one."""
        shuffled = np.random.default_rng(self.seed).permutation(learnt)
        firsts = [members[:MOST_LEARNT] for members in members_of(self.labels.groups[shuffled])]
        return np.sort(shuffled[np.concatenate(firsts)])

    def classifier(self, learnt: Codes) -> Classifier:
        evidence, labels = self.evidence.among(learnt), self.labels.among(learnt)
        return Classifier(evidence, labels, self.priors, self.seed)

    def no_predictions(self, count: int) -> Predictions:
        return Predictions.none(count, len(self.names), len(self.evidence.views))

    def cross_validated(self) -> Predictions:
        """Predict each labelled shape from the other folds, and any other from all the labels."""
        groups, labelled = self.labels.groups, self.labelled
        rounds = [
            Split(labelled[held_out], labelled[learnt])
            for held_out, learnt in splits(self.labels.among(labelled), FOLDS, self.seed)
        ]
        rounds.append(Split(np.flatnonzero(groups == NO_GROUP), labelled))
        predictions = self.no_predictions(len(groups))
        for held_out, learnt in rounds:
            if len(held_out) and len(np.unique(groups[learnt])) > 1:
                learnt = self.enough_of(learnt)
                described = self.evidence.described(held_out, learnt)
                predictions.fill_in(held_out, self.classifier(learnt).predict(described))
        return predictions


def columns_of(predictions: Predictions, names: Sequence[Hashable]) -> dict[str, list[Any]]:
    """Return the columns that users get, in the library, in a run and from a finished study."""
    columns: dict[str, list[Any]] = {
        "predicted": [None if k == NO_GROUP else names[k] for k in predictions.group],
        "probability": predictions.probabilities.max(axis=1).tolist(),
        "far": predictions.is_far.tolist(),
    }
    for name, probabilities in zip(names, predictions.probabilities.T, strict=True):
        columns[f"probability_{name}"] = probabilities.tolist()
    return columns
