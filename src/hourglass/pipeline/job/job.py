"""What a stage is given, beside the named inputs and outputs of its rule."""

import sys
from dataclasses import dataclass
from pathlib import Path

from hourglass.pipeline.job.progress import PROGRESS, Counter
from hourglass.settings.types import Settings


@dataclass(frozen=True)
class Job:
    settings: Settings
    folder: Path  # the result folder, for what earlier runs left and for this one's counts
    part: str = ""  # the name of its chunk or block
    threads: int = 1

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
