"""How well the classifier's probabilities hold on new units, in generated studies."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import hourglass as hg
from benchmarks.common import header, row

STUDIES = 300
NEW_UNITS = 10


def study(rng, units, has_features):
    """Classify two groups in so many units, and the shapes of further units without a label.

    Groups lie up to 5 standard deviations apart, and units differ up to as much as shapes do.
    """
    dimensions = rng.choice([4, 10, 30])
    size = rng.choice([8, 16, 32])
    sizes = [*rng.integers(size // 2, size + 1, units), *[4] * NEW_UNITS]
    unit = np.repeat(np.arange(len(sizes)), sizes)
    group = unit % 2
    effect = rng.normal(size=dimensions)
    effect *= rng.choice([0, 1, 2, 3, 5]) / np.linalg.norm(effect)
    of_units = rng.choice([0, 0.25, 0.5, 1]) * rng.normal(size=(len(sizes), dimensions))
    points = group[:, None] * effect + of_units[unit] + rng.normal(size=(len(unit), dimensions))
    points /= np.sqrt(np.arange(1, dimensions + 1))
    views = {
        view: pd.DataFrame(points @ rng.normal(size=(dimensions, dimensions // 2)))
        for view in ("reach", "euler", "measures")
    }
    features = pd.concat(views, axis=1) if has_features else None
    labels = np.where(unit < units, group, None)
    table = hg.stats.classify(cdist(points, points), labels, unit, features=features)
    return table.assign(is_right=table.predicted == group, is_new=unit >= units)


def main():
    header("Units", "Shapes", "Mean probability", "Right", "Over 90%", "Of those, right", "Far")
    for units in (4, 5, 6, 12):
        rng = np.random.default_rng(units)
        tables = pd.concat([study(rng, units, has_features=k % 2) for k in range(STUDIES)])
        for is_new, table in tables.groupby("is_new"):
            is_sure = table.probability > 0.9
            shares = table.probability, table.is_right, is_sure, table.is_right[is_sure], table.far
            row(units, "New" if is_new else "Held out", *(f"{s.mean():.1%}" for s in shares))
