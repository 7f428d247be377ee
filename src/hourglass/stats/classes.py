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
from hourglass.stats.ordination import Matrix, checked_matrix, settled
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
NO_GROUP = -1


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


def folds_of(groups: Codes, units: Codes, count: int, seed: int) -> Codes:
    """Deal whole units to the folds, group by group, so that each fold has some of each group."""
    _, first_shapes, unit_of = np.unique(units, return_index=True, return_inverse=True)
    draws = np.random.default_rng(seed).random(len(first_shapes))
    place_in_deck = np.argsort(np.lexsort((draws, groups[first_shapes])))
    return place_in_deck[unit_of] % count


def confidence_in(space: Space, groups: Codes, units: Codes, seed: int) -> float:
    """Return the factor on the log odds that best predicts held-out shapes. It changes no choice.

    Real shapes are not normally distributed, and the discriminants' own odds are too sure.
    """
    folds = folds_of(groups, units, INNER_FOLDS, seed)
    if not folds.any():
        return 1.0
    scores = np.zeros(len(CONFIDENCES))
    for fold in np.unique(folds):
        learnt = np.flatnonzero(folds != fold)
        model = Discriminants(space.among(learnt), groups[learnt])
        held_out = np.flatnonzero((folds == fold) & np.isin(groups, model.known))
        odds = model.log_odds(space.described(held_out, learnt))
        logs = log_softmax(CONFIDENCES[:, None, None] * odds, axis=2)
        own = np.searchsorted(model.known, groups[held_out])
        scores += logs[:, np.arange(len(held_out)), own].sum(axis=1)
    # Of equal scores, as when no shape is ever wrong, the highest confidence wins.
    return float(CONFIDENCES[::-1][settled(scores[::-1], 1e-6).argmax()])


class Classifier:
    """Knows only the labelled shapes that it is given, so nothing is chosen on a held-out one."""

    def __init__(self, space: Space, groups: Codes, units: Codes, seed: int) -> None:
        self.space = space
        self.model = Discriminants(space, groups)
        self.confidence = confidence_in(space, groups, units, seed)
        self.reaches = reaches_of(space, self.model.codes)

    def predict(self, described: Matrix) -> Predictions:
        """Take a row for each new shape, as it is described to the labelled ones."""
        chances = softmax(self.confidence * self.model.log_odds(described), axis=1)
        best = settled(chances, 1e-9).argmax(axis=1)
        to_groups = self.space.to_groups(described, self.model.codes)
        is_far = np.min(to_groups - self.reaches, axis=1) > 1e-9 * self.model.length
        return Predictions(self.model.known[best], chances.max(axis=1), is_far)


def cross_validated(space: Space, groups: Codes, units: Codes, seed: int) -> Predictions:
    """Predict each labelled shape from the other folds, and any other shape from all labels."""
    labelled = np.flatnonzero(groups != NO_GROUP)
    folds = np.full(len(groups), FOLDS)
    folds[labelled] = folds_of(groups[labelled], units[labelled], FOLDS, seed)
    count = len(groups)
    found = Predictions(np.full(count, NO_GROUP), np.full(count, np.nan), np.zeros(count, bool))
    for fold in np.unique(folds):
        held_out = np.flatnonzero(folds == fold)
        learnt = labelled[folds[labelled] != fold]
        if len(np.unique(groups[learnt])) > 1:
            classifier = Classifier(space.among(learnt), groups[learnt], units[learnt], seed)
            predictions = classifier.predict(space.described(held_out, learnt))
            for column, values in zip(found, predictions, strict=True):
                column[held_out] = values
    return found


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


def unit_codes(units: Sequence[Hashable] | None, count: int) -> Codes:
    """Shapes whose unit is unknown may share one, so they stay together."""
    return np.arange(count) if units is None else codes_of(units)


def in_one_unit(levels: Levels, units: Codes) -> list[Hashable]:
    return [name for k, name in enumerate(levels.names) if not np.ptp(units[levels.codes == k])]


def classify(
    matrix: ArrayLike, labels: Table, units: Table | None = None, seed: int = 0
) -> pd.DataFrame:
    """Predict each shape's group from its distances.

    A labelled shape is predicted without its own label, by ten-fold cross-validation, so the share
    that is right estimates the accuracy on new shapes. A shape without a label is predicted from
    all the labels. The method is linear discriminants on up to 30 principal coordinates, which are
    found anew in each fold. Larger groups are taken as the more likely.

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
    codes = unit_codes(unit_rows, len(distances))
    if units is not None and (alone := in_one_unit(levels, codes)):
        warnings.warn(
            f"{len(alone)} group(s), such as {alone[0]!r}, have only one unit. With that held out, "
            "their shapes cannot be predicted rightly",
            stacklevel=2,
        )
    found = cross_validated(Pairwise(distances), levels.codes, codes, seed)
    columns = {
        "predicted": [None if k == NO_GROUP else levels.names[k] for k in found.group],
        "probability": found.probability,
        "far": found.is_far,
    }
    return pd.DataFrame(columns, pd.DataFrame(matrix).index)
