"""One classifier on our distances, on Fourier descriptors and on the plain measures."""

import random

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

import hourglass as hg
from benchmarks.common import data, douglas_peucker, header, read, row, timed
from benchmarks.morphometrics import fourier_amplitudes, fourier_descriptors, spectrum

SEEDS = 5
SEARCH = {"rotations": "any", "reflections": True}


def against_one_template(shapes):
    """The other way to one pose: every shape against the medoid of a seeded sample."""
    sample = random.Random(0).sample(shapes, 24)
    template = hg.pht(sample[hg.distance_matrix(sample, **SEARCH).sum(axis=1).argmin()])
    return [hg.align(shape, template, **SEARCH).apply(shape) for shape in shapes]


def of_measures(shapes):
    ranks = rankdata(hg.measure(shapes).dropna(axis=1), axis=0)
    return cdist(ranks, ranks)


def methods(shapes):
    """Yield each title, with a function that gives its matrix."""
    ready = hg.normalize(shapes, by="mass")
    spectra = np.array([spectrum(shape) for shape in shapes])
    yield "Common pose", lambda: hg.distance_matrix(hg.common_pose(ready, reflections=True))
    yield "One template", lambda: hg.distance_matrix(against_one_template(ready))
    yield "Fourier amplitudes", lambda: fourier_amplitudes(spectra, spectra)
    yield "Fourier descriptors", lambda: fourier_descriptors(spectra)
    yield "Plain measures", lambda: of_measures(shapes)
    yield "Any rotation", lambda: hg.distance_matrix(ready, **SEARCH)


def score(name, shapes):
    labels = np.array([shape.label for shape in shapes])
    for title, method in methods(shapes):
        seconds, matrix = timed(method)
        nearest = (matrix + np.diag(np.full(len(matrix), np.inf))).argmin(axis=1)
        hits = [hg.stats.classify(matrix, labels, seed=s).predicted == labels for s in range(SEEDS)]
        scores = np.mean(labels[nearest] == labels), np.mean(hits)
        row(name, title, *(f"{share:.1%}" for share in scores), f"{seconds:.1f} s")


def main():
    header("Data", "Method", "Nearest neighbour", "Classifier", "Matrix")
    score("Wings", read(data("wings")))
    outlines = read(data("mpeg7"), labels={"pattern": "(.*)-"})
    # Every fourth class, since all pairs of them all would take most of an hour with any rotation.
    kept = sorted({shape.label for shape in outlines})[::4]
    score("MPEG-7", [douglas_peucker(shape) for shape in outlines if shape.label in kept])
    score("Cells", read(data("cells/cells.txt"), labels={"sheet": data("cells/treatments.txt")}))
