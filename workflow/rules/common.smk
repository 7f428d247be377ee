import re
import sys

from hourglass.base import result_folder as names
from hourglass.errors import InputError
from hourglass.pipeline.runner.wiring import Runs
from hourglass.settings.load import GLYPHS, setting_names

try:
    RUNS = Runs(config, workflow, checkpoints)
except InputError as error:
    sys.exit(f"error: {error}")

# A rule's params. The {chunk}, {block} or {run} in its outputs has a digest of them.
settings = RUNS.settings_of
# A rule's memory and time, which follow the size of its job.
requests = RUNS.requests_of
# Calls `run` in hourglass/pipeline/stages/<stage>.py, with the named files as its keywords.
run_stage = RUNS.run_stage

OUT = RUNS.out  # such as results/{dataset}
STAGED = OUT / ".hourglass/staged/{run}/"
READ_SHAPES = OUT / ".hourglass/read/shapes.parquet"
LISTING = OUT / ".hourglass/read/listing.json"
DETAILS = OUT / ".hourglass/read/details.json"
SHAPES = OUT / "ingest/shapes.parquet"
MANIFEST = OUT / "ingest/manifest.json"
MATRICES = [STAGED / "distances_integral.npy", STAGED / "distances_max.npy"]
# What turns a shape as it was read into the shape that is compared.
PREPARATION = ["centre", "scale", "normalize", "simplify", "extended", "circles", "common_pose"]
# Priorities. Long jobs go first, and what is needed only later fills the cores that are left idle.
BEFORE_FEATURES = 1
BEFORE_CHECKS = 2
BEFORE_SWEEPS = 3


onsuccess:
    RUNS.announce()


wildcard_constraints:
    dataset="|".join(map(re.escape, RUNS.datasets)),
    chunk=r"\d+-\d+(-[0-9a-f]{16})+",
    block=r"[0-9a-f_-]+",
    run=r"[0-9a-f]{16}",


@RUNS.planned
def vines_of_chunk(plan, wildcards):
    return plan.chunk_named(wildcards["chunk"]).vines


@RUNS.planned
def vines_of_block(plan, wildcards):
    return plan.sweeps[wildcards["block"]].vines


@RUNS.planned
def vines_or_flight_plans(plan, wildcards):
    block = plan.sweeps[wildcards["block"]]
    return [block.flight_plans] if block.uses_flight_plans else block.vines


@RUNS.planned
def all_tables(plan, wildcards):
    return plan.tables()


@RUNS.planned
def all_features(plan, wildcards):
    return plan.feature_tables()


@RUNS.planned
def checks_of_shapes(plan, wildcards):
    return [chunk.checked for chunk in plan.chunks.values()]


@RUNS.planned
def passed_validation(plan, wildcards):
    return plan.passed


@RUNS.planned
def all_blocks(plan, wildcards):
    return [block.path for block in plan.blocks.values()]


@RUNS.planned
def matrix_or_blocks(plan, wildcards):
    return plan.distance_files()
