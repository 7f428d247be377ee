"""A run's classes: how well the shapes tell the groups, and the group of each unknown shape."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.analysis.results import Accuracies, Classes, Prediction
from hourglass.compare.features import Features
from hourglass.stats.classifier.discriminants import MOST_FEATURE_AXES
from hourglass.stats.classifier.folds import NO_GROUP
from hourglass.stats.classifier.model import Classifier, Examples, Predictions
from hourglass.stats.classifier.views import IN_ONE_UNIT, Vectors
from hourglass.stats.ordination import Matrix
from hourglass.stats.permutation.study import Study
from hourglass.stats.terms import Codes

# Given the rising numbers of some shapes, their features, in one part or several.
FeatureSource = Callable[[Sequence[int]], Iterable[Features]]
# Of more shapes, the wide views are held only along the principal axes of a seeded sample.
MOST_HELD_WHOLE = 2000
BATCH = 1000


def no_features(numbers: Sequence[int]) -> Iterator[Features]:
    """The source for a classifier on the distance alone."""
    yield {}


def joined(parts: Iterable[Features], count: int) -> Features:
    """They have so many rows between them, and are not all held at once."""
    whole: Features = {}
    first = 0
    for part in parts:
        size = 0
        for view, rows in part.items():
            if view not in whole:
                whole[view] = np.empty((count, rows.shape[1]))
            size = len(rows)
            whole[view][first : first + size] = rows
        first += size
    assert not whole or first == count
    return whole


class Learner:
    """What a run's classifier learns from: its study, which is of the shapes in `sample`."""

    def __init__(
        self, factor: str, sample: list[int], study: Study, source: FeatureSource, priors: str
    ) -> None:
        self.factor = factor
        self.sample = sample
        self.space = study.space
        self.source = source
        self.priors = priors
        self.axes = {}
        if len(sample) > MOST_HELD_WHOLE:
            drawn = sorted(random.Random(study.seed).sample(sample, MOST_HELD_WHOLE))
            some = joined(source(drawn), len(drawn))
            wide = some.keys() & IN_ONE_UNIT
            self.axes = {view: Vectors(some[view]).axes(MOST_FEATURE_AXES) for view in wide}
        features = joined(map(self.shortened, source(sample)), len(sample))
        self.views = ["distance", *features]
        groups = study.factors[factor]
        self.examples = Examples.of(study.space, features, groups, study.units, priors, study.seed)
        self.learnt = self.examples.enough_of(self.examples.labelled)
        self.levels = [str(name) for name in self.examples.names]

    def shortened(self, features: Features) -> Features:
        return features | {view: axes.place(features[view]) for view, axes in self.axes.items()}

    @property
    def has_no_unit_to_spare(self) -> bool:
        return len(self.examples.labels.in_one_unit()) == len(self.levels)

    @cached_property
    def classifier(self) -> Classifier:
        return self.examples.classifier(self.learnt)

    def predict(self, described: Matrix, features: Features) -> Predictions:
        """Take other shapes, as they are described to the study's whole space."""
        to_labelled = self.space.narrowed(described, self.learnt)
        return self.classifier.predict([to_labelled, *self.shortened(features).values()])


class Classified(NamedTuple):
    classes: Classes
    predictions: Predictions  # of each analysed shape


def classes_of(learner: Learner, rows: list[int], distances: Distances) -> Classified | None:
    """The sample's labels also predict any other shapes among the rows."""
    if learner.has_no_unit_to_spare:
        return None
    levels, truth = learner.levels, learner.examples.labels.groups
    of_sample = learner.examples.cross_validated()
    is_scored = (truth != NO_GROUP) & (of_sample.group != NO_GROUP)
    if len(set(truth[is_scored])) < len(levels):  # A group could not be scored at all.
        return None

    def confusion_of(guesses: Codes) -> list[list[int]]:
        confusion = np.zeros((len(levels), len(levels)), int)
        np.add.at(confusion, (truth[is_scored], guesses[is_scored]), 1)
        return confusion.tolist()

    predictions = learner.examples.no_predictions(len(rows))
    predictions.fill_in(np.searchsorted(rows, learner.sample), of_sample)
    others = sorted(set(rows) - set(learner.sample))
    for first in range(0, len(others), BATCH):
        some = others[first : first + BATCH]
        described = distances.between(some, learner.sample)
        guesses = learner.predict(described, joined(learner.source(some), len(some)))
        predictions.fill_in(np.searchsorted(rows, some), guesses)
    alone = zip(learner.views, of_sample.alone.T, strict=True) if learner.views[1:] else ()
    classes = Classes(
        learner.factor,
        levels,
        confusion_of(of_sample.group),
        each_of(predictions, levels),
        alone={view: Accuracies.of(confusion_of(guesses)) for view, guesses in alone},
        has_equal_priors=learner.priors == "equal",
    )
    return Classified(classes, predictions)


def each_of(guesses: Predictions, levels: list[str]) -> list[Prediction | None]:
    rows = zip(guesses.group, guesses.probabilities.max(axis=1), guesses.is_far, strict=True)
    return [
        None if group == NO_GROUP else Prediction(levels[group], float(probability), bool(is_far))
        for group, probability, is_far in rows
    ]
