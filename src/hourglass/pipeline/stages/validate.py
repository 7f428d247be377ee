"""Check a sample of the pairs against gudhi, and give the verdict on them and on the shapes."""

import random
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hourglass.compare.comparison import ANY, total_for
from hourglass.compare.rows import distances
from hourglass.engines.flight_plans import estimated_rows
from hourglass.jit.interrupt import Flag, in_threads
from hourglass.pipeline.checks import verdict
from hourglass.pipeline.checks.pairs import CheckedPair, Rows, checker_class
from hourglass.pipeline.checks.refereeing import as_a_verdict, method_of
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.progress import Counter
from hourglass.pipeline.pairs.stored import StoredBlocks, StoredVines
from hourglass.pipeline.plan.kinds import Search
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import checks_pairs_in_threads
from hourglass.pipeline.stages.flight_plans import pieces_of, row_limit
from hourglass.store.documents import read_document, write_document
from hourglass.store.files import unreadable
from hourglass.store.pair_table import PLACES, Columns
from hourglass.store.tables import check_table
from hourglass.store.vine_table import in_batches
from hourglass.validation import checks
from hourglass.validation.checks import SAMPLED_DIRECTIONS, Mismatch
from hourglass.validation.copies import check_copies

# Checks that undo all pruning cost what pruning saves, so only this many pairs or queries get one.
UNPRUNED = 3


def rows_of(table: Columns, places: Iterable[int]) -> Rows:
    return {
        (int(table["row"][p]), int(table["column"][p])): {
            column: float(values[p]) for column, values in table.items() if column not in PLACES
        }
        for p in places
    }


def pair_codes(a: NDArray[np.integer], b: NDArray[np.integer]) -> NDArray[np.int64]:
    """Return a number for each pair, whichever of its shapes comes first."""
    return np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)


def suspects_of(plan: Plan) -> list[int]:
    """Return the shapes that an earlier mismatch named. No sample leaves out a pair of two."""
    named = {name for check in plan.listing.failed_checks for name in check.shapes}
    return [number for number, name in enumerate(plan.names) if name in named]


class Validator:
    def __init__(self, vines: StoredVines, blocks: StoredBlocks, threads: int) -> None:
        self.vines = vines
        self.blocks = blocks
        self.threads = threads
        self.plan = vines.plan
        self.comparison = vines.plan.comparison
        self.seed = self.plan.settings.validation.seed
        self.objective = self.plan.settings.nearest.objective
        self.load = lru_cache(maxsize=64)(vines.one)
        self.suspects = suspects_of(self.plan)
        self.checker = checker_class(self.plan.listing.dimensions)

    def is_suspect(self, table: Columns) -> NDArray[np.bool_]:
        return np.isin(table["row"], self.suspects) & np.isin(table["column"], self.suspects)

    def sample(self) -> Rows:
        """Reads every block, wanted or not, so that a damaged one is found here."""
        size = self.plan.costs.checked_pairs
        pairs = self.plan.kind.sample(size, self.seed)
        sample = Rows()
        for block in self.plan.blocks.values():
            table = self.blocks.read(block)
            wanted = np.array(list(filter(block.holds, pairs)), np.int64).reshape(-1, 2)
            is_wanted = np.isin(pair_codes(table["row"], table["column"]), pair_codes(*wanted.T))
            if is_wanted.sum() != len(wanted):
                raise unreadable(self.blocks.tables[block.path], "it has other pairs than its own")
            sample |= rows_of(table, np.flatnonzero(is_wanted | self.is_suspect(table)).tolist())
        return dict(sorted(sample.items()))

    def check_pairs(self, sample: Rows, counter: Counter) -> list[CheckedPair]:
        closely = random.Random(self.seed).sample(list(sample), min(UNPRUNED, len(sample)))
        closely += [pair for pair in sample if set(pair) <= set(self.suspects)]
        threads = self.threads if checks_pairs_in_threads(self.plan) else 1
        checker = self.checker(self.vines, sample, closely, counter, threads)
        # A batch's shapes are read in one pass over the tables.
        pairs = list(sample)
        size = self.plan.costs.pairs_checked_at_once
        batches = (pairs[first : first + size] for first in range(0, len(pairs), size))
        return [checked for batch in batches for checked in checker.check_pairs(batch)]

    def check_searches(self) -> int:
        return 0

    def check_engines(self) -> verdict.EngineAgreement:
        """Hold the sample that went through flight plans against the lazy engine."""
        limit = row_limit(self.plan)
        errors = []
        simplified = []
        left_out = []
        for block in self.plan.cross_checks:
            table = self.blocks.read(block)
            full = rows_of(table, range(len(table["row"])))
            for pair in block.sample:
                a, b = map(self.load, pair)
                if pair in full:
                    curve = self.comparison.engine.curve(a, b)
                    lazy = {"integral": curve.integral, "maximum": curve.maximum}
                    error = checks.compare_totals(
                        self.comparison, a, b, lazy, full[pair], curve.argmax, "the heap engine's"
                    )
                    errors.append(error)
                elif (size := estimated_rows(*pieces_of(a, b))) > limit:
                    if checked := check_copies(a, b, limit):
                        copies, error = checked
                        simplified.append(verdict.SimplifiedPair(a.name, b.name, **copies))
                        errors.append(error)
                    else:
                        left_out.append(verdict.OversizedPair(a.name, b.name, size))
                else:
                    lacking = f"it lacks {a.name!r} and {b.name!r}"
                    raise unreadable(self.blocks.tables[block.path], lacking)
        return verdict.EngineAgreement(
            len(errors), max(errors, default=0.0), limit, simplified, left_out
        )


class SearchValidator(Validator):
    def sample(self) -> Rows:
        (table,) = self.blocks.results()
        count = len(table["row"])
        size = min(self.plan.costs.checked_pairs, count)
        drawn = random.Random(self.seed).sample(range(count), size)
        return rows_of(table, sorted({*drawn, *np.flatnonzero(self.is_suspect(table)).tolist()}))

    def check_searches(self) -> int:
        """Compare some queries' neighbours with their whole rows of the matrix."""
        plan = self.plan
        (table,) = self.blocks.results()
        total = total_for(self.objective)

        def check(i: int, stop: Flag) -> None:
            ((_, query),) = self.vines.whole([i])
            row: dict[int, float] = {}
            for batch in in_batches(self.vines.whole(plan.kind.columns), 100_000):
                others = {j: b for j, b in batch if j != i}
                values = distances(self.comparison, query, list(others.values()), total, stop)
                row.update(zip(others, values, strict=True))
            right = sorted(row, key=row.__getitem__)[: plan.settings.nearest.k]
            stored = table["column"][table["row"] == i].tolist()
            # The matrix may pose either shape of a pair, and this row poses the query.
            turn = self.comparison.full_turn
            tied = (
                self.comparison.is_aligned
                and len(set(stored)) == len(right)
                and not any(
                    checks.disagree(
                        self.comparison, self.load(i), self.load(j), row[j] / turn, row[k] / turn
                    )
                    for j, k in zip(stored, right, strict=True)
                )
            )
            if stored != right and not tied:
                ours = [plan.names[j] for j in stored]
                theirs = [plan.names[j] for j in right]
                what = f"its neighbours are stored as {ours} but are {theirs}"
                raise Mismatch([query.name], None, what)

        queries = random.Random(self.seed).sample(
            plan.kind.rows, min(UNPRUNED, len(plan.kind.rows))
        )
        queries += [i for i in self.suspects if i in plan.kind.rows and i not in queries]
        return len(in_threads(check, queries, self.threads))


def spread(errors: list[float]) -> verdict.Spread:
    errors = errors or [0.0]
    return verdict.Spread(worst=float(max(errors)), median=float(np.median(errors)))


def sampling_of(results: list[CheckedPair]) -> verdict.Sampling:
    return verdict.Sampling(
        directions=SAMPLED_DIRECTIONS,
        integral_relative_error=spread([result.sampled_integral for result in results]),
        maximum_relative_error=spread([result.sampled_maximum for result in results]),
    )


def run(job: Job, shapes: Path, tables: list[Path], checked: list[Path], passed: Path) -> None:
    plan = job.plan
    settings = job.settings.validation
    for table in tables:
        check_table(table)
    chunks = [read_document(path, verdict.CheckedShapes) for path in checked]
    kind = SearchValidator if isinstance(plan.kind, Search) else Validator
    validator = kind(StoredVines(plan, shapes, tables), StoredBlocks(plan, tables), job.threads)
    sample = validator.sample()
    with as_a_verdict(plan, job.folder):
        results = validator.check_pairs(sample, job.counter("validate", len(sample)))
        engines = validator.check_engines()
        searches = validator.check_searches()
    outcome = verdict.Verdict(
        **vars(method_of(plan, passed=True)),
        shapes_checked=sum(chunk.count for chunk in chunks),
        pairs_checked=len(results),
        pairs_total=plan.kind.stored_count,
        searches_checked=searches,
        directions_per_pair=settings.directions,
        worst_error=spread([result.error for result in results]).worst,
        worst_diagram_error=max(chunk.worst_error for chunk in chunks),
        flight_plans=engines,
        sampling=sampling_of(results) if validator.checker.measures_sampling else None,
    )
    if plan.comparison.rotations == ANY:
        poses = plan.comparison.turns * (2 if plan.comparison.reflections else 1)
        worst_gain = max((result.gain for result in results), default=0.0)
        outcome = replace(outcome, pose_search=verdict.PoseSearch(poses, worst_gain))
    examples = [result.example for result in results if result.example]
    write_document(passed, verdict.Passed(outcome, examples), allow_infinity=False)
