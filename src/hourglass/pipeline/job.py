"""What a stage is given, beside the named inputs and outputs of its rule."""

import sys
from dataclasses import dataclass
from pathlib import Path

from hourglass.pipeline.progress import Counter
from hourglass.setting_types import Settings


@dataclass(frozen=True)
class Job:
    settings: Settings
    part: str = ""  # the name of its chunk, block or run
    threads: int = 1
    progress: Path | None = None  # a folder for its count

    def counter(self, stage: str, size: int) -> Counter:
        """Report the progress of a stage that is one job."""
        return Counter(self.progress, stage, "", {"": size})

    def part_counter(self, stage: str, output: Path, sizes: dict[str, int]) -> Counter:
        """Report the progress of one of a stage's jobs. The others' outputs lie beside its own."""
        waiting = {
            part: size
            for part, size in sizes.items()
            if part == self.part or not output.with_stem(part).exists()
        }
        return Counter(self.progress, stage, self.part, waiting)

    def log(self, message: str) -> None:
        print(message, file=sys.stderr)
