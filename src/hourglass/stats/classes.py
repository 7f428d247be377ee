"""Which group a shape is in, with a probability, and without a look at its own label."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax, softmax

from hourglass.errors import InputError
from hourglass.stats.discriminants import Discriminants
from hourglass.stats.folds import NO_GROUP, Labels, Split, splits
from hourglass.stats.ordination import Matrix, checked_matrix, settled
from hourglass.stats.ratios import Values
from hourglass.stats.spaces import Pairwise, Space
from hourglass.stats.tables import Table, in_order_of
from hourglass.stats.terms import Codes, codes_of

if TYPE_CHECKING:
    import pandas as pd

FOLDS = 10
# Probabilities are tuned on this many folds of the shapes that a classifier learns from.
INNER_FOLDS = 3
CONFIDENCES = np.geomspace(0.02, 1, 30)
# A shape is far from a group at this many times the members' usual distance from it.
FAR = 2.0


class Predictions(NamedTuple):
    """An entry for each shape. `group` is NO_GROUP where under two groups were left to learn."""

    group: Codes
    probability: NDArray[np.float64]
    is_far: NDArray[np.bool_]


def reaches_of(space: Space, codes: Codes) -> NDArray[np.float64]:
    """Return for each group the mean distance to its members beyond which a shape is far."""
    to_groups = space.within(codes).T
    reaches = []
    for group, size in enumerate(np.bincount(codes)):
        to_group = to_groups[group]
        usual = np.median(to_group[codes == group])
        # One or two members do not show a spread, so they reach at least to the nearest outsider.
        least = to_group[codes != group].min() if size < 3 else 0.0
        reaches.append(max(FAR * usual, least))
    return np.array(reaches)


def confidence_in(space: Space, labels: Labels, priors: Values, seed: int) -> float:
    """Return the factor on the log odds that best predicts held-out shapes. It changes no choice.

    Real shapes are not normally distributed, and the discriminants' own odds are too sure.
    """
    groups = labels.groups
    scores = np.zeros(len(CONFIDENCES))
    for held_out, learnt in splits(labels, INNER_FOLDS, seed):
        if not len(learnt):
            continue
        model = Discriminants(space.among(learnt), groups[learnt], priors)
        held_out = held_out[np.isin(groups[held_out], model.known)]
        odds = model.log_odds(space.described(held_out, learnt))
        logs = log_softmax(CONFIDENCES[:, None, None] * odds, axis=2)
        own = np.searchsorted(model.known, groups[held_out])
        scores += logs[:, np.arange(len(held_out)), own].sum(axis=1)
    # Of equal scores, as when no shape is ever wrong, the highest confidence wins.
    return float(CONFIDENCES[::-1][settled(scores[::-1], 1e-6).argmax()])


class Classifier:
    """Knows only the labelled shapes that it is given, so nothing is chosen on a held-out one."""

    def __init__(self, space: Space, labels: Labels, priors: Values, seed: int) -> None:
        self.space = space
        self.model = Discriminants(space, labels.groups, priors)
        self.confidence = confidence_in(space, labels, priors, seed)
        self.reaches = reaches_of(space, self.model.codes)

    def predict(self, described: Matrix) -> Predictions:
        """Take a row for each new shape, as it is described to the labelled ones."""
        chances = softmax(self.confidence * self.model.log_odds(described), axis=1)
        best = settled(chances, 1e-9).argmax(axis=1)
        to_groups = self.space.to_groups(described, self.model.codes)
        is_far = np.min(to_groups - self.reaches, axis=1) > 1e-9 * self.model.length
        return Predictions(self.model.known[best], chances.max(axis=1), is_far)


def priors_of(labels: Labels) -> Values:
    """The whole study's sizes serve every fold. A fold's own would shun the held-out group."""
    return np.bincount(labels.groups[labels.groups != NO_GROUP]).astype(float)


def cross_validated(space: Space, labels: Labels, seed: int) -> Predictions:
    """Predict each labelled shape from the other folds, and any other shape from all labels."""
    labelled = np.flatnonzero(labels.groups != NO_GROUP)
    rounds = [
        Split(labelled[held_out], labelled[learnt])
        for held_out, learnt in splits(labels.among(labelled), FOLDS, seed)
    ]
    rounds.append(Split(np.flatnonzero(labels.groups == NO_GROUP), labelled))
    count = len(space)
    priors = priors_of(labels)
    whole = Predictions(np.full(count, NO_GROUP), np.full(count, np.nan), np.zeros(count, bool))
    for held_out, learnt in rounds:
        if len(held_out) and len(np.unique(labels.groups[learnt])) > 1:
            classifier = Classifier(space.among(learnt), labels.among(learnt), priors, seed)
            predictions = classifier.predict(space.described(held_out, learnt))
            for column, values in zip(whole, predictions, strict=True):
                column[held_out] = values
    return whole


@dataclass(frozen=True)
class Levels:
    """The distinct labels in their order of appearance, and each shape's place among them."""

    names: list[Hashable]
    codes: Codes

    @classmethod
    def of(cls, labels: Sequence[Hashable]) -> Levels:
        names = [label for label in dict.fromkeys(labels) if label is not None]
        places = {name: place for place, name in enumerate(names)}
        return cls(names, np.array([places.get(label, NO_GROUP) for label in labels]))


def labels_of(space: Space, levels: Levels, units: Sequence[Hashable] | None) -> Labels:
    """Shapes whose unit is unknown may share one, so they stay together."""
    return Labels.of(levels.codes, None if units is None else codes_of(units), space.copies())


def classify(
    matrix: ArrayLike, labels: Table, units: Table | None = None, seed: int = 0
) -> pd.DataFrame:
    """Predict each shape's group from its distances.

    A labelled shape is predicted without its own label, by ten-fold cross-validation, so the share
    that is right estimates the accuracy on new shapes. A shape without a label is predicted from
    all the labels. The method is linear discriminants on up to 30 principal coordinates, which are
    found anew in each fold. Larger groups are taken as the more likely. No labelled shape is
    predicted from a copy of itself, unless its whole group is such copies.

    Parameters
    ----------
    matrix : square array-like
        Finite distances, among the labelled shapes and the others together.
    labels : array-like
        Each shape's group, or None or NaN. A Series may have the matrix's names as its index.
    units : array-like or None
        Each shape's image or animal. The shapes of one unit are held out together.
    seed : int
        Chooses the folds.

    Returns
    -------
    DataFrame
        A row for each shape, with ``predicted``, its ``probability``, and ``far``. That is True
        for a shape over twice as far from every group as its members usually are, which may be in
        none of them.

    Examples
    --------
    >>> x = [0, 1, 2, 3, 10, 11, 12, 13, 2.5, 40]
    >>> matrix = [[abs(a - b) for a in x] for b in x]
    >>> found = hg.stats.classify(matrix, [*"aaaabbbb", None, None])
    >>> found.predicted.tolist()[-2:], found.far.tolist()[-2:]
    (['a', 'b'], [False, True])
    """
    import pandas as pd

    distances = checked_matrix(matrix)
    table = in_order_of(matrix, labels, "labels")
    if table.shape[1] > 1:
        raise InputError(f"labels must be one column, not {table.shape[1]}")
    levels = Levels.of([None if pd.isna(label) else label for label in table.iloc[:, 0].tolist()])
    if len(levels.names) < 2:
        raise InputError(f"labels must name two or more groups, not {len(levels.names)}")
    unit_rows = None
    if units is not None:
        unit_table = in_order_of(matrix, units, "units").astype(object)
        unit_rows = list(unit_table.where(unit_table.notna(), None).itertuples(index=False))
    space = Pairwise(distances)
    known = labels_of(space, levels, unit_rows)
    if units is not None and (alone := known.in_one_unit()):
        warnings.warn(
            f"{len(alone)} group(s), such as {levels.names[alone[0]]!r}, have only one unit. With "
            "that held out, their shapes cannot be predicted rightly",
            stacklevel=2,
        )
    found = cross_validated(space, known, seed)
    columns = {
        "predicted": [None if k == NO_GROUP else levels.names[k] for k in found.group],
        "probability": found.probability,
        "far": found.is_far,
    }
    return pd.DataFrame(columns, pd.DataFrame(matrix).index)
