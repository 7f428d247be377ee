"""Write the bipartite graphs of the pairs in a block that go through the paper's structure."""

from pathlib import Path

from hourglass.engines.engine import shared_exponent
from hourglass.engines.flight_plans import ROW_LIMIT, check_size, estimated_rows, flight_plan_rows
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.pairs.stored import StoredVines
from hourglass.pipeline.plan.plan import Plan
from hourglass.store.flight_plan_table import SCHEMA, flight_plan_table
from hourglass.store.tables import table_writer
from hourglass.vines.pieces import Family, Pieces
from hourglass.vines.vines import Vines

# A cross-check that nobody asked for should take seconds.
SAMPLE_ROW_LIMIT = 30_000


def is_asked_for(plan: Plan) -> bool:
    """Tell whether the user wants every pair in the tables, so that none may be left out."""
    return plan.comparison.uses_flight_plans or plan.settings.flight_plans.pairs == "all"


def row_limit(plan: Plan) -> int:
    limit = plan.settings.flight_plans.max_rows
    if limit == "auto":
        return ROW_LIMIT if is_asked_for(plan) else SAMPLE_ROW_LIMIT
    return limit


def pieces_of(a: Vines, b: Vines) -> tuple[Pieces, Pieces]:
    """Unequal numbers of essential classes show an infinite distance without the other vines."""
    exponent = shared_exponent(a, b)
    first = a.pieces_on(exponent)
    second = b.pieces_on(exponent)
    if a.essentials != b.essentials:
        first = first[first["family"] == Family.ESSENTIAL]
        second = second[second["family"] == Family.ESSENTIAL]
    return first, second


def run(job: Job, shapes: Path, vines: list[Path], flight_plans: Path) -> None:
    plan = job.plan
    block = plan.sweeps[job.part]
    limit = row_limit(plan)
    stored = StoredVines(plan, shapes, vines)
    loaded = dict(stored.each(sorted({*block.rows, *block.columns})))

    # All sizes come first, so that a refusal does not wait for the pairs before it.
    fitting = []
    for i, j in block.pairs():
        a, b = loaded[i], loaded[j]
        rows = estimated_rows(*pieces_of(a, b))
        if is_asked_for(plan):
            check_size((a.name, b.name), rows, limit)
        if rows <= limit:
            fitting.append((i, j))
        else:
            job.log(f"left out {a.name!r} and {b.name!r}: about {rows:,} rows")

    counter = job.part_counter("flight_plans", flight_plans, {job.part: len(fitting)})
    with table_writer(flight_plans, SCHEMA) as writer:
        for i, j in fitting:
            a, b = loaded[i], loaded[j]
            plans = flight_plan_rows(*pieces_of(a, b))
            table = flight_plan_table((i, j), (a.name, b.name), plans, shared_exponent(a, b))
            writer.write_table(table, row_group_size=len(table))
            counter.add()
