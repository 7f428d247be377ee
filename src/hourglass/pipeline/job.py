"""What a stage is given."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hourglass.pipeline.files import MANIFEST, read_json
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.progress import Counter
from hourglass.settings import Settings

# The exit code of a stage that has explained itself in a message for the user.
REFUSED = 3


@dataclass
class Job:
    folder: Path
    settings: Settings
    part: str = ""  # the name of its chunk or block
    threads: int = 1

    @cached_property
    def plan(self) -> Plan:
        return Plan(read_json(self.folder / MANIFEST), self.settings)

    def counter(self, stage: str, size: int) -> Counter:
        """Report the progress of a stage that is one job."""
        return Counter(self.folder, stage, "", {"": size})

    def part_counter(self, stage: str, outputs: dict[str, tuple[str, int]]) -> Counter:
        """Report the progress of one of a stage's jobs, given the output and size of each."""
        waiting = {
            part: size
            for part, (output, size) in outputs.items()
            if part == self.part or not (self.folder / output).exists()
        }
        return Counter(self.folder, stage, self.part, waiting)

    def log(self, message: str) -> None:
        print(message, file=sys.stderr)
