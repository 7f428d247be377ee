"""Write the default data set."""

from hourglass.pipeline.glyphs import write_glyphs
from hourglass.pipeline.job import Job


def run(job: Job) -> None:
    write_glyphs(job.folder)
