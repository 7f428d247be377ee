"""What a stage is given."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hourglass.pipeline.files import MANIFEST, read_json
from hourglass.pipeline.plan import Plan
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

    def log(self, message: str) -> None:
        print(message, file=sys.stderr)

    def say(self, message: str) -> None:
        """Log the message, and show it where Snakemake runs."""
        self.log(message)
        print(message)
