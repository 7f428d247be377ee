"""The four labelled sets of 3D shapes: where each is, and the settings that read it."""

import json
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.common import data, read

UNLABELLED = "unlabelled"


class Scans(NamedTuple):
    source: Path
    labels: dict[str, str]

    def shapes(self):
        return read(self.source, dimensions=3, labels=self.labels)

    def arguments(self):
        settings = [f"--config=labels.{key}={value}" for key, value in self.labels.items()]
        return self.source, "--dimensions", 3, *settings


def molars():
    return Scans(data("3d/molars"), {})


def red_cells():
    return Scans(data("3d/red-cells"), {"pattern": r"^[A-Z]_(.*?)\d+$"})


def neurons():
    sheet = data("3d/allen-neurons/cell_types_specimen_details.csv")
    labels = {"sheet": str(sheet), "id": "specimen__id", "column": "tag__dendrite_type"}
    return Scans(data("3d/allen-neurons/swc"), labels)


def spines(scratch):
    """Their classes are lists of Windows paths, of which this makes a sheet in `scratch`."""
    root = data("3d/spines")
    (classes,) = root.glob("*/manual_classification/*merged_reduced.json")
    groups = json.loads(classes.read_text())["groups"]
    kinds = {path.replace("\\", "/"): kind for kind, paths in groups.items() for path in paths}
    files = sorted(file.relative_to(root).as_posix() for file in root.rglob("*.off"))
    sheet = Path(scratch, "spines.csv")
    rows = {"file": files, "type": [kinds.get(file, UNLABELLED) for file in files]}
    pd.DataFrame(rows).to_csv(sheet, index=False)
    return Scans(root, {"sheet": str(sheet)})
