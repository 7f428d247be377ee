"""A run's classes: how well the distances tell the groups, and the group of each unknown shape."""

import numpy as np

from hourglass.analysis.distances import Distances
from hourglass.analysis.results import Classes, Prediction
from hourglass.stats import classes
from hourglass.stats.folds import NO_GROUP
from hourglass.stats.permutation.study import Study


def classes_of(
    factor: str, sample: list[int], rows: list[int], study: Study, distances: Distances
) -> Classes | None:
    """The study is of a sample, whose labels also predict any other shapes."""
    if factor in study.refused or not study.space.has_extent:
        return None
    levels = classes.Levels.of(study.factors[factor])
    names = [str(name) for name in levels.names]
    labels = classes.labels_of(study.space, levels, study.units)
    if len(labels.in_one_unit()) == len(names):
        return None
    guesses = classes.cross_validated(study.space, labels, study.seed)
    is_scored = (levels.codes != NO_GROUP) & (guesses.group != NO_GROUP)
    if len(set(levels.codes[is_scored])) < len(names):  # A group could not be scored at all.
        return None
    confusion = np.zeros((len(names), len(names)), int)
    np.add.at(confusion, (levels.codes[is_scored], guesses.group[is_scored]), 1)

    predictions = dict(zip(sample, each_of(guesses, names), strict=True))
    if others := sorted(set(rows) - set(sample)):
        learnt = np.flatnonzero(levels.codes != NO_GROUP)
        classifier = classes.Classifier(
            study.space.among(learnt), labels.among(learnt), classes.priors_of(labels), study.seed
        )
        columns = np.array(sample)[learnt]
        for i, row in distances.rows(others):
            (predictions[i],) = each_of(classifier.predict(row[None, columns]), names)
    return Classes(factor, names, confusion.tolist(), [predictions[i] for i in rows])


def each_of(guesses: classes.Predictions, names: list[str]) -> list[Prediction | None]:
    return [
        None if group == NO_GROUP else Prediction(names[group], float(probability), bool(is_far))
        for group, probability, is_far in zip(*guesses, strict=True)
    ]
