"""A run's estimate of its work against its real core-seconds, for each metric. One core."""

import json
import random
import shutil
import tempfile
from pathlib import Path

from benchmarks.common import command, data, header, jobs_by_stage, row
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.load import dataset_settings

METRICS = ("bottleneck", "wasserstein-1", "wasserstein-2")
# The other stages take about as long however many pairs there are, and are not estimated.
ESTIMATED = ("prepare", "vines", "features", "validate_shapes", "hourglass", "validate")
IN_3D = {"dimensions": 3, "normalize": "mass"}
# The numbers of shapes for the bottleneck and for the others let the pairs take some seconds.
SETS = {
    "MPEG-7, simplified to 1 pixel": ("mpeg7", "*.gif", (500, 150), {"simplify": 1}),
    "MPEG-7, full resolution": ("mpeg7", "*.gif", (300, 30), {}),
    "Neurons, flat, simplified to 2 µm": ("3d/allen-neurons", "*.swc*", (100, 50), {"simplify": 2}),
    "Neurons, simplified to 2 µm": ("3d/allen-neurons", "*.swc*", (40, 7), {"simplify": 2} | IN_3D),
    "Molars": ("3d/molars", "*.off*", (45, 24), IN_3D),
}


def shares(source, settings):
    """Return the estimate over the real time: for the pairs, and for all that is estimated."""
    given = {"name": "shapes", "input": str(source), **settings}
    out = source.with_name(settings["metric"])
    words = [f"--config={key}={json.dumps(value)}" for key, value in settings.items()]
    # The few pairs for the second engine take as long in a run of any size.
    words.append("--config=flight_plans.pairs=0")
    command("run", source, "--out", out, "--cores", 1, *words, "--until", "validate", "features")
    (checked,) = dataset_settings({"datasets": [given]}).values()
    costs = Plan.read(out / ".hourglass/read/listing.json", checked).costs
    real = {stage: sum(s for s, _ in jobs) for stage, jobs in jobs_by_stage(out).items()}
    whole = sum(real[stage] for stage in ESTIMATED)
    return real["hourglass"], costs.seconds_of_pairs / real["hourglass"], costs.seconds / whole


def main():
    header("Shapes", "Metric", "The pairs' jobs", "Estimated ÷ real: pairs", "All")
    for title, (folder, pattern, (many, few), settings) in SETS.items():
        for metric, count in zip(METRICS, (many, few, few), strict=True):
            with tempfile.TemporaryDirectory() as temporary:
                (source := Path(temporary, "shapes")).mkdir()
                for file in random.Random(1).sample(sorted(data(folder).rglob(pattern)), count):
                    shutil.copy(file, source)
                seconds, of_pairs, of_all = shares(source, settings | {"metric": metric})
            row(title, metric, f"{seconds:.1f} s", f"{of_pairs:.1f}", f"{of_all:.1f}")
