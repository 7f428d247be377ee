import re
import sys

from hourglass.base import result_folder as names
from hourglass.errors import InputError
from hourglass.pipeline.runner.wiring import Runs, cancel_on_hangup
from hourglass.settings.load import GLYPHS

try:
    RUNS = Runs(config, workflow, checkpoints)
except InputError as error:
    sys.exit(f"error: {error}")
cancel_on_hangup()

READ_SHAPES = RUNS.path(names.READ_SHAPES)
LISTING = RUNS.path(names.LISTING)
DETAILS = RUNS.path(names.DETAILS)
SHAPES = RUNS.path(names.SHAPES)
MANIFEST = RUNS.path(names.MANIFEST)


onsuccess:
    RUNS.announce()


wildcard_constraints:
    dataset="|".join(map(re.escape, RUNS.datasets)),
    chunk=r"\d+-\d+(-[0-9a-f]{16})+",
    block=r"[0-9a-f_-]+",
    run=r"[0-9a-f]{16}",
