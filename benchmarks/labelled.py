"""Every labelled set, prepared as "Which options?" advises, with its labels and units."""

import random
import tempfile
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

import hourglass as hg
from benchmarks import scans
from benchmarks.common import data, douglas_peucker, read


class Labelled(NamedTuple):
    shapes: list  # as they are compared
    labels: np.ndarray
    units: np.ndarray | None = None
    extended: bool = False

    def matrix(self):
        return hg.distance_matrix(self.shapes, extended=self.extended, n_jobs=-1)


def prepared(shapes, is_posed=True, units=None):
    ready = hg.normalize(shapes, by="mass")
    if is_posed:
        ready = hg.common_pose(ready, reflections=True, n_jobs=-1)
    return Labelled(ready, np.array([shape.label for shape in shapes]), units)


def cells(sheet="treatments.txt"):
    return prepared(read(data("cells/cells.txt"), labels={"sheet": data("cells") / sheet}))


def fibroblasts():
    shapes = read(data("fibroblasts"), mask={"label_image": True})
    return prepared(shapes, units=np.array([shape.name.rpartition("/")[0] for shape in shapes]))


def wings():
    return prepared(read(data("wings")))


def fishes():
    """The five orders with 16 or more. They were photographed upright."""
    sheet = data("fishes/sheet.csv")
    shapes = read(data("fishes/outlines.parquet"), labels={"sheet": sheet, "column": "Order"})
    sizes = Counter(shape.label for shape in shapes)
    shapes = [shape for shape in shapes if sizes[shape.label] >= 16]
    species = pd.read_csv(sheet, index_col="name").Species[[shape.name for shape in shapes]]
    return prepared(shapes, is_posed=False, units=species.to_numpy(str))


def silhouettes():
    outlines = read(data("mpeg7"), labels={"pattern": "(.*)-"})
    kept = sorted({shape.label for shape in outlines})[::4]
    return prepared([douglas_peucker(shape) for shape in outlines if shape.label in kept])


def letters(name):
    drawn = random.Random(0).sample(read(data("letters") / name, crossings="join"), 600)
    labels = np.array([shape.label for shape in drawn])
    return Labelled(hg.normalize(drawn), labels, extended=True)


def fly_neurons():
    shapes = read(data("3d/fly-neurons"), dimensions=3)
    return prepared([hg.simplify(shape, 8) for shape in shapes], is_posed=False)


def mouse_neurons():
    return prepared([hg.simplify(shape, 2) for shape in scans.neurons().shapes()], is_posed=False)


def spines():
    with tempfile.TemporaryDirectory() as scratch:
        shapes = scans.spines(scratch).shapes()
    return prepared([shape for shape in shapes if shape.label != scans.UNLABELLED])


SETS = {
    "Cells, by treatment": cells,
    "Cells, by line": lambda: cells("cell_lines.txt"),
    "Fibroblasts, by genotype": fibroblasts,
    "Wings, by genus": wings,
    "Fishes, by order": fishes,
    "MPEG-7, every fourth class": silhouettes,
    "Letter-low": lambda: letters("Letter-low"),
    "Letter-high": lambda: letters("Letter-high"),
    "Fly neurons, by type": fly_neurons,
    "Mouse neurons, by dendrite type": mouse_neurons,
    "Molars, by genus": lambda: prepared(scans.molars().shapes()),
    "Red cells, by class": lambda: prepared(scans.red_cells().shapes()),
    "Spines, by type": spines,
}
