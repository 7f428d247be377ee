"""Write the bipartite graphs of the pairs in a block that go through the paper's structure."""

from hourglass.compare.flight_plans import ROW_LIMIT, check_size, estimated_rows, flight_plan_rows
from hourglass.compare.pair import shared_exponent
from hourglass.geometry.compiled import Records
from hourglass.pipeline import stored
from hourglass.pipeline.flight_plan_table import SCHEMA, flight_plan_table
from hourglass.pipeline.job import Job
from hourglass.pipeline.tables import table_writer
from hourglass.settings import Settings
from hourglass.vines.pieces import Family
from hourglass.vines.transform import Transform

# A cross-check that nobody asked for should take seconds.
SAMPLE_ROW_LIMIT = 30_000


def is_asked_for(settings: Settings) -> bool:
    return settings["engine"] != "lazy" or settings["flight_plans"]["pairs"] == "all"


def row_limit(settings: Settings) -> int:
    limit = settings["flight_plans"]["max_rows"]
    if limit == "auto":
        return ROW_LIMIT if is_asked_for(settings) else SAMPLE_ROW_LIMIT
    return limit


def pieces_of(a: Transform, b: Transform) -> tuple[Records, Records]:
    """Unequal numbers of essential classes show an infinite distance without the other vines."""
    first, second = (t._pieces_on(shared_exponent(a, b)) for t in (a, b))
    if a._essentials != b._essentials:
        first, second = (p[p["family"] == Family.ESSENTIAL] for p in (first, second))
    return first, second


def run(job: Job) -> None:
    block, limit = job.plan.sweeps[job.part], row_limit(job.settings)
    needed = {number for pair in block.pairs() for number in pair}
    transforms = {number: stored.transform(job, number) for number in needed}

    # All sizes come first, so that a refusal does not wait for the pairs before it.
    fitting = []
    for i, j in block.pairs():
        a, b = transforms[i], transforms[j]
        rows = estimated_rows(*pieces_of(a, b))
        if is_asked_for(job.settings):
            check_size((a.name, b.name), rows, limit)
        if rows <= limit:
            fitting.append((i, j))
        else:
            job.log(f"left out {a.name!r} and {b.name!r}: about {rows:,} rows")

    counter = job.part_counter("flight_plans", {job.part: (block.flight_plans, len(fitting))})
    with table_writer(job.folder / block.flight_plans, SCHEMA) as writer:
        for i, j in fitting:
            a, b = transforms[i], transforms[j]
            plans = flight_plan_rows(*pieces_of(a, b))
            table = flight_plan_table((i, j), (a.name, b.name), plans, shared_exponent(a, b))
            writer.write_table(table, row_group_size=len(table))
            counter.add()
