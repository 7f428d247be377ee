"""The classifier on every labelled set, beside its parts and beside other methods."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import hourglass as hg
from benchmarks.common import header, in_cpu_turns, row
from benchmarks.labelled import SETS
from benchmarks.morphometrics import fourier_descriptors, procrustes, spectrum
from hourglass.compare.features import Sampler
from hourglass.settings.circles import CIRCLES
from hourglass.vines.sphere import shape_vines

SEEDS = 5


def predictions(matrix, labelled, **options):
    """Return the rows of all seeds, each with its true label."""
    tables = (
        hg.stats.classify(matrix, labelled.labels, labelled.units, seed, **options)
        for seed in range(SEEDS)
    )
    return pd.concat([table.assign(truth=labelled.labels) for table in tables])


def accuracy(table):
    hits = table.predicted == table.truth
    return f"{100 * hits.mean():.0f} ({100 * hits.groupby(table.truth).mean().mean():.0f})"


def morphometrics(labelled):
    """They need an outline, which 3D shapes do not have."""
    if labelled.shapes[0].dimensions == 3:
        return "", ""
    spectra = np.array([spectrum(shape) for shape in labelled.shapes])
    fits = procrustes(spectra, spectra)
    fits = np.triu(fits, 1) + np.triu(fits, 1).T
    return [accuracy(predictions(m, labelled)) for m in (fourier_descriptors(spectra), fits)]


def far_when_withheld(matrix, labelled, features):
    """Return the mean share of a group that is called far, when it is not among the labels."""
    groups = np.unique(labelled.labels)
    shares = []
    for group in groups if len(groups) > 2 else ():
        is_withheld = labelled.labels == group
        labels = np.where(is_withheld, None, labelled.labels)
        table = hg.stats.classify(matrix, labels, labelled.units, features=features)
        shares.append(table.far[is_withheld].mean())
    return f"{np.mean(shares):.0%}" if shares else ""


def cost_of_views(labelled):
    """Return the time of the two sampled views as a share of that of the vines, on one thread."""
    shapes = labelled.shapes[:: len(labelled.shapes) // 20]
    sampler = Sampler(shapes[0].dimensions)
    (views, _), (vines, _) = in_cpu_turns(
        lambda: sampler.views(shapes),
        lambda: [shape_vines(shape, labelled.extended, CIRCLES) for shape in shapes],
    )
    return f"{views / vines:.0%}"


def main():
    header(
        *("Set", "Shapes", "Guessing", "Distance alone", "Whole classifier", "Equal priors"),
        *("Hull", "Fourier descriptors", "Procrustes"),
    )
    further = []
    for name, prepare in SETS.items():
        labelled = prepare()
        matrix, features = labelled.matrix(), hg.features(labelled.shapes)
        whole = predictions(matrix, labelled, features=features)
        sizes = np.unique(labelled.labels, return_counts=True)[1]
        row(
            name,
            len(matrix),
            f"{100 * sizes.max() / sizes.sum():.0f} ({100 / len(sizes):.0f})",
            accuracy(predictions(matrix, labelled)),
            accuracy(whole),
            accuracy(predictions(matrix, labelled, features=features, priors="equal")),
            accuracy(predictions(cdist(features.reach, features.reach), labelled)),
            *morphometrics(labelled),
        )
        sure = whole[whole.probability > 0.9]
        right = f"{np.mean(sure.predicted == sure.truth):.0%}" if len(sure) else ""
        far = f"{whole.far.mean():.1%}", far_when_withheld(matrix, labelled, features)
        further.append(
            (name, f"{len(sure) / len(whole):.0%}", right, *far, cost_of_views(labelled))
        )
    print()
    header("Set", "Over 90%", "Of those, right", "Far: known", "Far: withheld", "Views ÷ vines")
    for cells in further:
        row(*cells)
