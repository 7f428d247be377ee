"""From the distances to answers: tests of the groups, and each shape's place among the others."""

import math
import random
import re
from pathlib import Path
from typing import Any

import numpy as np

from hourglass.escaping import inert
from hourglass.pipeline.findings import findings
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks
from hourglass.readers.factors import LABEL, NUMBER, SIZE, Columns, chosen, lookalikes
from hourglass.stats.design import is_measurement
from hourglass.stats.members import NOBODY, accuracy, ranked, survey
from hourglass.stats.ordination import coordinates, shares
from hourglass.stats.study import COLUMNS, Study
from hourglass.store.files import spreadsheet, write_json
from hourglass.store.matrix_file import matrix_part, matrix_rows

# Past this, the tests and the axes of the map come from a seeded sample.
MOST_SHAPES = 2000
AXES = 5
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+")


def typed(name: str, values: list[Any], notes: list[str]) -> list[Any]:
    """Turn a column of measurements into numbers. Labels always name groups."""
    cells = [value for value in values if isinstance(value, str)]
    commas = [cell for cell in cells if "," in cell]
    # 1,000 is one or a thousand, unless another cell shows that commas are decimal.
    is_unsure = all(map(THOUSANDS.fullmatch, commas))
    read = {c: c if is_unsure else c.replace(",", ".") for c in cells}
    numbers = {c: float(text) for c, text in read.items() if NUMBER.fullmatch(text)}
    if name == LABEL or not is_measurement([numbers[c] for c in cells if c in numbers]):
        return values
    if not (others := [cell for cell in cells if cell not in numbers]):
        return [numbers.get(value) for value in values]
    notes.append(
        f"{name} looks like measurements, but was taken as groups because of {others[0]!r}. "
        "Write plain numbers, and leave missing ones empty."
    )
    return values


def why_no_tests(plan: Plan, numbers: list[Path]) -> str | None:
    if plan.is_search:
        return "a search for neighbours computes no matrix"
    if not plan.is_square:
        return "with a reference set, the shapes are not compared with each other"
    if len(plan.rows) < 2:
        return "there is only one shape"
    if np.isinf(next(matrix_rows(numbers[0]))).any():  # Then every row has one.
        return "some distances are infinite; --extended makes them finite"
    return None


def nearest_of_search(plan: Plan, blocks: list[Path]) -> Columns:
    table = StoredBlocks(plan, blocks).neighbours()
    first = table["rank"] == 1
    found = dict(
        zip(
            table["row"][first],
            zip(table["column"][first], table["distance"][first], strict=True),
            strict=True,
        )
    )
    pairs = [found.get(i, (NOBODY, math.inf)) for i in plan.rows]
    return {
        "nearest": [j if d < math.inf else NOBODY for j, d in pairs],
        "distance": [d for _, d in pairs],
    }


def cell(value: Any) -> Any:
    if isinstance(value, str):
        return value if NUMBER.fullmatch(value) else inert(value)
    return None if value is None or math.isnan(value) else value


def write_sheet(path: Path, columns: Columns) -> None:
    with spreadsheet(path) as write_row:
        write_row([*map(inert, columns)])
        for row in zip(*columns.values(), strict=True):
            write_row([*map(cell, row)])


def shape_columns(plan: Plan, computed: Columns) -> Columns:
    """Keep every column of the sample sheet, under a longer name where one of ours has its own."""
    own, first = plan.manifest["own"], plan.rows.start
    leading = {"name": plan.names, **{key: own[key] for key in own if key != SIZE}}
    columns = {name: values[first:] for name, values in leading.items()}
    computed = {SIZE: own[SIZE][first:], **computed}
    for name, values in plan.manifest["sheet"].items():
        if values != leading.get(name):
            while name in columns or name in computed:
                name += " (sheet)"
            columns[name] = values[first:]
    return columns | computed


def run(
    job: Job, manifest: Path, numbers: list[Path], shapes: Path, groups: Path, analysis: Path
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan, asked = Plan.read(manifest, job.settings), job.settings["groups"]
    factors, unit = chosen(plan.manifest["own"], plan.manifest["sheet"], job.settings)
    notes, units = lookalikes(factors | unit), next(iter(unit.values()), None)
    factors = {name: typed(name, values, notes) for name, values in factors.items()}
    grouping = {k: v for k, v in factors.items() if not any(isinstance(x, float) for x in v)}
    group_of = next(iter(grouping.values()), [None] * len(plan.names))
    reason, count = why_no_tests(plan, numbers), len(plan.rows)
    found: dict[str, Any] = {"reason": reason, "count": count, "sample": [], "members": []}
    found |= {"factors": factors, "grouping": list(grouping), "unit": next(iter(unit), None)}

    sample, points = [], np.empty((0, 0))
    tests = [{"factor": name, "test": "permanova", "note": reason} for name in factors]
    if not reason:
        sample = sorted(random.Random(asked["seed"]).sample(plan.rows, min(count, MOST_SHAPES)))
        matrix = matrix_part(numbers[0], sample, sample)
        points = coordinates(matrix).coordinates
        explained, negative = shares(points, matrix)
        found |= {"sample": sample, "explained": explained[:AXES], "negative": negative}
        of_sample = {name: [values[i] for i in sample] for name, values in factors.items()}
        shuffling = asked["permutations"], asked["seed"]
        tests = Study(matrix, of_sample, units and [units[i] for i in sample], shuffling).rows()

    computed: Columns = {}
    if plan.is_search:
        near = nearest_of_search(plan, numbers)
    else:
        seen = survey(
            matrix_rows(numbers[0]), plan.rows, group_of, units, (sample, points[:, :AXES])
        )
        near = {"nearest": seen.nearest.tolist(), "distance": seen.distance.tolist()}
        near["outsider"] = seen.outsider.tolist()
        computed = {f"pc{k}": axis.tolist() for k, axis in enumerate(seen.points.T, 1)}
    computed["nearest"] = [None if j == NOBODY else plan.names[j] for j in near["nearest"]]
    computed["nearest_distance"] = near["distance"]
    computed["outlier_score"] = computed["typical"] = [None] * count
    if not reason:
        scores, members = ranked(seen.to_group, group_of)
        typical = {places[0] for places in members.values()}
        computed |= {"outlier_score": scores.tolist(), "typical": [i in typical for i in plan.rows]}
        found |= {"members": list(members.items()), "scores": [*map(cell, scores.tolist())]}
        found["points"] = np.pad(seen.points[:, :2], [(0, 0), (0, 2)])[:, :2].tolist()

    nearest = dict(zip(plan.rows, near.get("outsider", near["nearest"]), strict=True))
    scored = {
        k: v for k, v in grouping.items() if len(set(v)) < len(v) and (not units or any(units))
    }
    found["accuracy"] = {name: accuracy(nearest, v, plan.columns) for name, v in scored.items()}
    write_sheet(shapes, shape_columns(plan, computed))
    write_sheet(groups, {key: [test.get(key) for test in tests] for key in COLUMNS})
    found["findings"] = findings(plan, found, tests) + notes
    # JSON has no infinity, which F is when the shapes of each group are all alike.
    found["tests"] = [t | {"f": f"{t['f']:.3g}"} if "f" in t else t for t in tests]
    write_json(analysis, found)
