"""What a stage is given, beside the named inputs and outputs of its rule."""

import sys
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hourglass.base.digests import file_hash
from hourglass.base.result_folder import LISTING, MANIFEST
from hourglass.pipeline.job.progress import PROGRESS, Counter
from hourglass.pipeline.plan.listing import Params
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document

# A worker does job after job of one run, and for a slide the plan takes as long as some of those.
last_plan: dict[tuple[str, str], Plan] = {}


@dataclass(frozen=True)
class Job:
    settings: Settings
    folder: Path  # the result folder, for what earlier runs left and for this one's counts
    part: str = ""  # the name of its chunk, block or run
    threads: int = 1
    params: Params = field(default_factory=dict)  # only for reading, which lists them for the rest

    @cached_property
    def plan(self) -> Plan:
        """It is made from the listing, which the rule must have among its inputs."""
        listing = self.folder / LISTING
        key = file_hash(listing), repr(self.settings)
        if key not in last_plan:
            last_plan.clear()
            last_plan[key] = Plan.read(listing, self.settings)
        return last_plan[key]

    @cached_property
    def manifest(self) -> Manifest:
        return read_document(self.folder / MANIFEST, Manifest)

    def counter(self, stage: str, size: int) -> Counter:
        """Report the progress of a stage that is one job."""
        return Counter(self.folder / PROGRESS, stage, "", {"": size})

    def part_counter(self, stage: str, output: Path, sizes: dict[str, int]) -> Counter:
        """Report the progress of one of a stage's jobs. The others' outputs lie beside its own."""
        waiting = {
            part: size
            for part, size in sizes.items()
            if part == self.part or not output.with_stem(part).exists()
        }
        return Counter(self.folder / PROGRESS, stage, self.part, waiting)

    def log(self, message: str) -> None:
        print(message, file=sys.stderr)
