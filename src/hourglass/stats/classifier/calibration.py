"""From log odds to probabilities that hold on new units. It changes no shape's likeliest group.

Real shapes are not normally distributed, so the discriminants' own odds are too sure. A *link*
scales a group's gap to the best one by a factor, and gives it the tail of a Student's t. Each of a
grid of links is weighted by how well it predicts held-out shapes, and their probabilities are
averaged. The best link alone would be too sure wherever few units can be held out.
"""

import numpy as np
from scipy.special import log_softmax, softmax

from hourglass.stats.ordination import Matrix
from hourglass.stats.ratios import Values
from hourglass.stats.terms import Codes

GRID = np.meshgrid(np.geomspace(0.02, 1, 16), np.geomspace(0.5, 16, 6))
FACTORS, TAILS = (values.reshape(-1, 1, 1) for values in GRID)
# A link with less weight than this changes no probability beyond rounding.
NEGLIGIBLE = 1e-16
BATCH_CELLS = 100_000


def log_probabilities(odds: Matrix, links: Codes) -> Matrix:
    """Take (shapes, groups), and return (links, shapes, groups)."""
    gaps = FACTORS[links] * (odds.max(axis=1, keepdims=True) - odds)
    return log_softmax(-TAILS[links] * np.log1p(gaps / TAILS[links]), axis=2)


def batches(odds: Matrix, links: Codes) -> list[Codes]:
    return np.array_split(np.arange(len(odds)), 1 + odds.size * len(links) // BATCH_CELLS)


class Calibration:
    """Until it has `seen` held-out shapes, all links count alike."""

    def __init__(self) -> None:
        self.scores = np.zeros(len(FACTORS))

    def seen(self, odds: Matrix, truth: Codes, weights: Values) -> None:
        """`truth` has each shape's own column."""
        links = np.arange(len(FACTORS))
        for rows in batches(odds, links):
            logs = log_probabilities(odds[rows], links)
            self.scores += logs[:, np.arange(len(rows)), truth[rows]] @ weights[rows]

    def probabilities(self, odds: Matrix) -> Matrix:
        weights = softmax(self.scores)
        links = np.flatnonzero(weights > NEGLIGIBLE)
        parts = (np.exp(log_probabilities(odds[rows], links)) for rows in batches(odds, links))
        return np.concatenate([np.tensordot(weights[links], part, 1) for part in parts])
