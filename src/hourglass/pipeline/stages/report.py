"""Write report.html, one file that opens offline."""

import random
from typing import Any

import numpy as np
import yaml

from hourglass.pipeline import files
from hourglass.pipeline.job import Job
from hourglass.pipeline.matrix_file import matrix_rows
from hourglass.pipeline.pair_table import neighbours
from hourglass.pipeline.shape_table import stored_shapes
from hourglass.pipeline.summary import describe_pose
from hourglass.report import overview
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.pages import chart, render
from hourglass.report.sketch import Box, sketch

# These keep the page under 10 MB. Past them, it draws a seeded sample, and coarser sketches.
MOST_SHAPES = 1500
MOST_POINTS = 500_000


def sample(numbers: range, most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def distances(
    job: Job, rows: list[int], columns: list[int]
) -> tuple[overview.Neighbours, dict[str, Any]]:
    plan = job.plan
    if plan.is_search:
        table = neighbours(job.folder, plan)
        found: overview.Neighbours = {i: [] for i in plan.rows}
        for i, j, value in zip(
            *(table[c].tolist() for c in ("row", "column", "distance")), strict=True
        ):
            if np.isfinite(value) and len(found[i]) < overview.NEIGHBOURS:
                found[i].append((j, value))
        return found, {"heat": None, "map": None}
    path, first = job.folder / f"{files.MATRICES['integral']}.npy", plan.rows.start
    found = overview.nearest_in(matrix_rows(path), plan.rows, plan.is_square)
    wanted = set(rows)
    part = np.array([row[columns] for i, row in enumerate(matrix_rows(path), first) if i in wanted])
    return found, overview.heat_and_map(part, np.array(rows), np.array(columns), plan.is_square)


def run(job: Job) -> None:
    plan, record = job.plan, files.read_json(job.folder / "run.json")
    rows = sample(plan.rows, MOST_SHAPES if plan.is_square else MOST_SHAPES // 2)
    columns = rows if plan.is_square else sample(plan.columns, MOST_SHAPES - len(rows))
    nearest, views = distances(job, rows, columns)
    drawn = {*rows, *columns, *(j for i in rows for j, _ in nearest[i])}

    labels, shapes = [], {}
    for number, shape in enumerate(
        stored_shapes(job.folder / files.SHAPES, range(len(plan.names)))
    ):
        labels.append(shape.label)
        if number in drawn:
            picture = sketch(
                shape, Box.around(shape.vertices, 100), min(MOST_POINTS // len(drawn), 6000)
            )
            shapes[number] = {"name": shape.name, "label": shape.label, "sketch": picture}
    known = list(dict.fromkeys(label for label in labels if label is not None))
    groups = {label: group for group, label in enumerate([None, *known])}
    passed = files.read_json(job.folder / files.PASSED)
    page = render(
        "report.html",
        **views,
        record=record,
        pose=describe_pose(job.settings),
        objective=job.settings["nearest"]["objective"] if plan.is_search else "integral",
        shapes=shapes,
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
        verdict=passed["verdict"],
        examples=[
            {**e, "chart": chart(**e["curve"], marks=e["gudhi"])} for e in passed["examples"]
        ],
        settings=yaml.safe_dump(record["settings"], allow_unicode=True, sort_keys=False),
    )
    with files.atomic(job.folder / "report.html") as partial:
        partial.write_text(page, encoding="utf-8", errors="backslashreplace")
