"""How well the distance finds a shape's class. Nothing is tuned on the labels."""

import numpy as np

import hourglass as hg
from benchmarks.common import data, douglas_peucker, header, read, row


def same_class(shapes, labels, k, **options):
    """Return, for each shape and each of its k nearest other shapes, whether the labels match."""
    _, indices = hg.nearest([hg.normalize(shape) for shape in shapes], k=k, n_jobs=-1, **options)
    return np.array(labels)[indices] == np.array(labels)[:, None]


def main():
    shapes = [douglas_peucker(shape) for shape in read(data("mpeg7"))]
    labels = [shape.name.rpartition("-")[0] for shape in shapes]
    header("Data", "Method", "Bullseye", "Nearest neighbour")
    for title, options in {
        "unaligned": {},
        "principal axes, reflections": {"rotations": "principal", "reflections": True},
        "16 rotations, reflections": {"rotations": 16, "reflections": True},
    }.items():
        hits = same_class(shapes, labels, 39, **options)
        # By the usual rule, a shape is itself one of its nearest 40.
        row(
            "MPEG-7", title, f"{(1 + hits.sum(axis=1)).mean() / 20:.1%}", f"{hits[:, 0].mean():.1%}"
        )
    for name in ("Letter-low", "Letter-high"):
        shapes = read(data("letters") / name, crossings="join")
        hits = same_class(shapes, [shape.label for shape in shapes], 1, extended=True)
        row(name, "extended, unaligned", "", f"{hits.mean():.1%}")
