"""How well each distance finds a shape's class. Nothing is tuned on the labels."""

import random
from collections import Counter

import numpy as np

import hourglass as hg
from benchmarks.common import data, douglas_peucker, header, read, row
from benchmarks.morphometrics import fourier_amplitudes, procrustes, spectrum

POSES = {
    "unaligned": {},
    "principal axes": {"rotations": "principal", "reflections": True},
    "any rotation": {"rotations": "any", "reflections": True},
}
OURS = [("hull", "unaligned"), ("mass", "unaligned"), ("hull", "principal axes")]
OURS += [("hull", "any rotation"), ("mass", "any rotation")]
OURS = [(by, pose, "bottleneck") for by, pose in OURS]
# Any rotation would take hours with these.
OURS += [("hull", pose, f"wasserstein-{q}") for q in (1, 2) for pose in list(POSES)[:2]]


def in_common_pose(shapes, queries, k, **options):
    posed = hg.common_pose(hg.normalize(shapes, by="mass"), reflections=True, n_jobs=-1, **options)
    ready = [hg.pht(shape, **options) for shape in posed]
    return hg.nearest([ready[i] for i in queries], ready, k + 1, n_jobs=-1)[1]


def neighbours(shapes, queries, k, is_noisy=False, **options):
    """Yield each method's title, and the k + 1 nearest shapes of each query."""
    for by, pose, metric in OURS:
        used = map(douglas_peucker, shapes) if is_noisy and metric != "bottleneck" else shapes
        ready = [hg.pht(hg.normalize(shape, by=by), **options) for shape in used]
        asked = [ready[i] for i in queries]
        found = hg.nearest(asked, ready, k + 1, n_jobs=-1, metric=metric, **POSES[pose])
        yield f"{by}, {pose}, {metric}", found[1]
    yield "mass, common pose, bottleneck", in_common_pose(shapes, queries, k, **options)
    spectra = np.array([spectrum(shape) for shape in shapes])
    for title, method in (("Procrustes", procrustes), ("Fourier amplitudes", fourier_amplitudes)):
        yield title, np.argsort(method(spectra[queries], spectra), kind="stable")[:, : k + 1]


def score(name, shapes, most=None, k=1, **options):
    labels = np.array([shape.label for shape in shapes])
    queries = sorted(random.Random(0).sample(range(len(shapes)), most or len(shapes)))
    largest = Counter(labels).most_common(1)[0][0]
    row(name, "the largest group", "", f"{np.mean(labels[queries] == largest):.1%}")
    for title, found in neighbours(shapes, queries, k, **options):
        others = [near[near != i][:k] for i, near in zip(queries, found, strict=True)]
        hits = labels[others] == labels[queries, None]
        # By the usual rule, a shape is itself one of its nearest 40.
        bullseye = f"{(1 + hits.sum(axis=1)).mean() / 20:.1%}" if k > 1 else ""
        row(name, title, bullseye, f"{hits[:, 0].mean():.1%}")


def main():
    header("Data", "Method", "Bullseye", "Nearest neighbour")
    score("Wings", read(data("wings")))
    outlines = read(data("mpeg7"), labels={"pattern": "(.*)-"})
    score("MPEG-7", [douglas_peucker(shape) for shape in outlines], 350, 39)
    cells = read(data("cells/cells.txt"), labels={"sheet": data("cells/treatments.txt")})
    score("Cells", cells, is_noisy=True)
    for name in ("Letter-low", "Letter-high"):
        score(name, read(data("letters") / name, crossings="join"), 450, extended=True)
