"""The report stage: report.html, one file that opens offline."""

import random
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks
from hourglass.pipeline.summary import describe_pose
from hourglass.report import overview
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.pages import chart, render
from hourglass.shapes.sketch import Box, sketch
from hourglass.store.files import atomic, read_json
from hourglass.store.matrix_file import matrix_rows
from hourglass.store.shape_table import stored_shapes

# These keep the page under 10 MB. Past them, it draws a seeded sample, and coarser sketches.
MOST_SHAPES = 1500
MOST_POINTS = 500_000


def sample(numbers: range, most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def distances(
    plan: Plan, numbers: list[Path], rows: list[int], columns: list[int]
) -> tuple[overview.Neighbours, dict[str, Any]]:
    if plan.is_search:
        table = StoredBlocks(plan, numbers).neighbours()
        found: overview.Neighbours = {i: [] for i in plan.rows}
        for i, j, value in zip(
            *(table[c].tolist() for c in ("row", "column", "distance")), strict=True
        ):
            if np.isfinite(value) and len(found[i]) < overview.NEIGHBOURS:
                found[i].append((j, value))
        return found, {"heat": None, "map": None}
    path, first = numbers[0], plan.rows.start
    found = overview.nearest_in(matrix_rows(path), plan.rows, plan.is_square)
    wanted = set(rows)
    part = np.array([row[columns] for i, row in enumerate(matrix_rows(path), first) if i in wanted])
    return found, overview.heat_and_map(part, np.array(rows), np.array(columns), plan.is_square)


def run(
    job: Job,
    manifest: Path,
    shapes: Path,
    passed: Path,
    record: Path,
    numbers: list[Path],
    page: Path,
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan, about, checks = Plan.read(manifest, job.settings), read_json(record), read_json(passed)
    rows = sample(plan.rows, MOST_SHAPES if plan.is_square else MOST_SHAPES // 2)
    columns = rows if plan.is_square else sample(plan.columns, MOST_SHAPES - len(rows))
    nearest, views = distances(plan, numbers, rows, columns)
    drawn = {*rows, *columns, *(j for i in rows for j, _ in nearest[i])}

    labels, pictures = [], {}
    for number, shape in enumerate(stored_shapes(shapes, range(len(plan.names)))):
        labels.append(shape.label)
        if number in drawn:
            picture = sketch(
                shape, Box.around(shape.vertices, 100), min(MOST_POINTS // len(drawn), 6000)
            )
            pictures[number] = {"name": shape.name, "label": shape.label, "sketch": picture}
    known = list(dict.fromkeys(label for label in labels if label is not None))
    groups = {label: group for group, label in enumerate([None, *known])}
    text = render(
        "report.html",
        **views,
        record=about,
        pose=describe_pose(job.settings),
        objective=job.settings["nearest"]["objective"] if plan.is_search else "integral",
        shapes=pictures,
        gallery=[
            (label, members)
            for label in [*known, None]
            if (members := [n for n in sorted({*rows, *columns}) if labels[n] == label])
        ],
        groups=groups,
        colours=[UNLABELLED, *label_colours(len(known))],
        listed=len({*rows, *columns}),
        neighbours={i: nearest[i] for i in rows},
        accuracy=overview.accuracy(nearest, labels, plan.columns),
        verdict=checks["verdict"],
        examples=[
            {**e, "chart": chart(**e["curve"], marks=e["gudhi"])} for e in checks["examples"]
        ],
        settings=yaml.safe_dump(about["settings"], allow_unicode=True, sort_keys=False),
    )
    with atomic(page) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace")
