"""The cells by exemplars, beside their whole matrix. Both are in a common pose."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

import hourglass as hg
from benchmarks.common import data, header, read, row
from hourglass.shapes.draw_order import by_lot
from hourglass.stats.exemplars import coordinates_from

OTHER_DRAWS = 50


def findings(matrix, labels):
    r2 = hg.stats.permanova(matrix, labels, permutations=0).r2.iloc[0]
    hits = [hg.stats.classify(matrix, labels, seed=seed).predicted == labels for seed in range(5)]
    return f"{r2:.3f}", f"{np.mean(hits):.1%}"


def correlations(ours, theirs):
    return [abs(np.corrcoef(ours[:, k], theirs[:, k])[0, 1]) for k in range(3)]


def main():
    cells = read(data("cells/cells.txt"), labels={"sheet": data("cells/treatments.txt")})
    labels = np.array([cell.label for cell in cells])
    posed = hg.common_pose(hg.normalize(cells, by="mass"), reflections=True, n_jobs=-1)
    whole = hg.distance_matrix(posed, n_jobs=-1)
    axes = hg.stats.coordinates(whole).coordinates
    drawn = np.array(by_lot(cells))
    rng = np.random.default_rng(0)
    header(
        *(
            "Exemplars",
            "Axes kept",
            "Axes 1, 2, 3",
            f"Worst of 1 and 2 in {OTHER_DRAWS} other draws",
        ),
        *("All distances", "Mean distances", "R²", "Classifier"),
    )
    for count in (16, 32, 64, 128):
        space = coordinates_from(whole[:, drawn[:count]], drawn[:count])
        others = [rng.choice(len(cells), count, replace=False) for _ in range(OTHER_DRAWS)]
        worst = min(
            min(correlations(coordinates_from(whole[:, e], e).points, axes)[:2]) for e in others
        )
        kept = pdist(space.points)
        to_all = space.mean_distances()
        row(
            count,
            space.points.shape[1],
            ", ".join(f"{r:.3f}" for r in correlations(space.points, axes)),
            f"{worst:.3f}",
            f"{np.corrcoef(kept, squareform(whole))[0, 1]:.3f}",
            f"{np.corrcoef(to_all, whole.mean(axis=1))[0, 1]:.3f}",
            *findings(squareform(kept), labels),
        )
    row("All pairs", *[""] * 5, *findings(whole, labels))
