import sys

from hourglass.errors import InputError
from hourglass.pipeline import files
from hourglass.pipeline.wiring import Runs

try:
    RUNS = Runs(config, checkpoints)
except InputError as error:
    sys.exit(f"error: {error}")


onsuccess:
    RUNS.announce()


wildcard_constraints:
    dataset=r"[^/]+",
    kind=r"blocks|cross_checks",
    chunk=r"[0-9a-f-]+",
    block=r"[0-9a-f_-]+",
