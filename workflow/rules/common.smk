import re
import sys

from hourglass import result_folder as names
from hourglass.errors import InputError
from hourglass.pipeline.wiring import Runs, cancel_on_hangup
from hourglass.settings import GLYPHS

try:
    RUNS = Runs(config, workflow, checkpoints)
except InputError as error:
    sys.exit(f"error: {error}")
cancel_on_hangup()

MANIFEST, SHAPES = RUNS.path(names.MANIFEST), RUNS.path(names.SHAPES)
PASSED = RUNS.path("validate/{run}.json")


onsuccess:
    RUNS.announce()


wildcard_constraints:
    dataset="|".join(map(re.escape, RUNS.datasets)),
    chunk=r"[0-9a-f-]+",
    block=r"[0-9a-f_-]+",
    run=r"[0-9a-f]{16}",
