"""Four labelled sets of 3D shapes, from their files to a report, beside their convex hulls."""

import json
import os
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import hourglass as hg
from benchmarks import scans
from benchmarks.common import command, header, jobs_by_stage, row, timed
from hourglass.store.shape_table import stored_shapes

POSED = ("--rotations", "common", "--reflections")


def hull_of(shape):
    corners, triangles = np.unique(ConvexHull(shape.vertices).simplices, return_inverse=True)
    return hg.Shape(shape.vertices[corners], [], triangles=triangles.reshape(-1, 3))


def nearest_accuracy(matrix, labels):
    nearest = (matrix + np.diag(np.full(len(matrix), np.inf))).argmin(axis=1)
    return np.mean(labels[nearest] == labels)


def whole_run(title, of_a_set, out, *options):
    words = *of_a_set.arguments(), "--out", out, "--cores", 2, "--normalize", "mass", *options
    seconds, _ = timed(lambda: command("run", *words))
    matrix = np.load(out / "distances_integral.npy")
    shapes = list(stored_shapes(out / "ingest" / "shapes.parquet", range(len(matrix))))
    known = [i for i, shape in enumerate(shapes) if shape.label != scans.UNLABELLED]
    labels = np.array([shapes[i].label for i in known])
    hulls = hg.distance_matrix([hull_of(shapes[i]) for i in known], n_jobs=2)
    verdict = json.loads((out / "validation.json").read_text())
    row(
        title,
        f"{len(shapes)} × {np.median([len(shape.vertices) for shape in shapes]):.0f}",
        f"{np.unique(labels, return_counts=True)[1].max() / len(labels):.1%}",
        f"{nearest_accuracy(matrix[np.ix_(known, known)], labels):.1%}",
        f"{nearest_accuracy(hulls, labels):.1%}",
        f"{seconds:.0f} s",
        max(megabytes for jobs in jobs_by_stage(out).values() for _, megabytes in jobs),
        f"{max(verdict['worst_error'], verdict['worst_diagram_error']):.0e}",
    )


def turned_at_random(shapes, seed):
    """About half are mirrored too."""
    rng = np.random.default_rng(seed)
    turns = Rotation.random(len(shapes), rng).as_matrix() * rng.choice([1, -1], (len(shapes), 1, 1))
    return [
        hg.Shape(shape.vertices @ turn.T, shape.edges, triangles=shape.triangles)
        for shape, turn in zip(shapes, turns, strict=True)
    ]


def turned_molars(seeds=(0,)):
    molars = scans.molars().shapes()
    labels = np.array([shape.label for shape in molars])
    header("Molars turned and mirrored: seed", "As they lie", "In a common pose")
    for seed in seeds:
        turned = hg.normalize(turned_at_random(molars, seed), by="mass")
        posed = hg.common_pose(turned, reflections=True, n_jobs=2)
        matrices = (hg.distance_matrix(shapes, n_jobs=2) for shapes in (turned, posed))
        row(seed, *(f"{nearest_accuracy(matrix, labels):.1%}" for matrix in matrices))


def main():
    """To look at the reports, name a new folder for them in HOURGLASS_KEEP."""
    header(
        *("Set", "Shapes × vertices", "Guessing", "Ours", "Convex hull alone"),
        *("Time", "Peak MB of a job", "Worst difference from gudhi"),
    )
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(os.environ.get("HOURGLASS_KEEP", scratch))
        whole_run("Molars", scans.molars(), out / "molars", *POSED)
        whole_run("Neurons", scans.neurons(), out / "neurons")
        whole_run("Red cells", scans.red_cells(), out / "red-cells", *POSED)
        unlabelled = f"--exclude=type={scans.UNLABELLED}"
        whole_run("Spines", scans.spines(scratch), out / "spines", *POSED, unlabelled)
    print()
    turned_molars()
