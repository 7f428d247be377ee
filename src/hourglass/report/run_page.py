"""The report stage: report.html, one file that opens offline."""

import random
import shlex
from collections import Counter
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
from hourglass.report.methods import CITATION, methods
from hourglass.report.pages import chart, render
from hourglass.shapes.sketch import Box, sketch
from hourglass.store.files import atomic, read_json
from hourglass.store.matrix_file import matrix_part, matrix_rows
from hourglass.store.shape_table import stored_shapes

# These keep the page under 10 MB. Past them, it draws a seeded sample, and coarser sketches.
MOST_SHAPES = 1500
MOST_POINTS = 500_000


def sample(numbers: range, most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def distances(
    plan: Plan, numbers: list[Path], rows: list[int], columns: list[int], points: Any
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
    found = overview.nearest_in(matrix_rows(numbers[0]), plan.rows, plan.is_square)
    part = matrix_part(numbers[0], [i - plan.rows.start for i in rows], columns)
    return found, overview.heat_and_map(
        part, np.array(rows), np.array(columns), plan.is_square, points
    )


def command_for(a: str, b: str) -> str:
    """To be run in the result folder. After --, a name cannot be taken for an option."""
    return shlex.join(
        ["hourglass", "explain", "--in", ".", *["--"] * ("-" in (a[:1], b[:1])), a, b]
    )


def run(
    job: Job,
    manifest: Path,
    shapes: Path,
    passed: Path,
    record: Path,
    analysis: Path,
    numbers: list[Path],
    page: Path,
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan = Plan.read(manifest, job.settings)
    about, checks, found = map(read_json, (record, passed, analysis))
    rows = sample(plan.rows, MOST_SHAPES if plan.is_square else MOST_SHAPES // 2)
    columns = rows if plan.is_square else sample(plan.columns, MOST_SHAPES - len(rows))
    nearest, views = distances(plan, numbers, rows, columns, found.get("points"))
    listed, extremes = sorted({*rows, *columns}), overview.typical_and_odd(found)
    drawn = {*listed, *(j for i in rows for j, _ in nearest[i])}
    drawn |= {i for _, _, members in extremes for i in members}

    factor = next(iter(found["grouping"]), None)
    labels, pictures = found["factors"].get(factor, [None] * len(plan.names)), {}
    for number, shape in enumerate(stored_shapes(shapes, range(len(plan.names)))):
        if number in drawn:
            picture = sketch(
                shape, Box.around(shape.vertices, 100), min(MOST_POINTS // len(drawn), 6000)
            )
            pictures[number] = {"name": shape.name, "label": labels[number], "sketch": picture}
    sizes = Counter(labels)
    known = [label for label in sizes if label is not None]
    is_maximum = plan.is_search and job.settings["nearest"]["objective"] != "integral"
    objective = "maximum" if is_maximum else "integral"
    pairs = [members[:2] for *_, members in extremes if members[1:]]
    pairs += [[i, j] for i in rows for j, _ in nearest[i]]
    text = render(
        "report.html",
        **views,
        record=about,
        analysis=found,
        pose=describe_pose(job.settings),
        objective=objective,
        methods=methods(about, found, objective),
        citation=CITATION,
        command=command_for(*(plan.names[i] for i in pairs[0])) if pairs else None,
        shapes=pictures,
        extremes=extremes,
        gallery=[
            (label, members)
            for label in [*known, None]
            if (members := [n for n in listed if labels[n] == label])
        ],
        factor=factor,
        sizes=sizes,
        groups={label: group for group, label in enumerate([None, *known])},
        colours=[UNLABELLED, *label_colours(len(known))],
        listed=len(listed),
        neighbours={i: nearest[i] for i in rows},
        verdict=checks["verdict"],
        examples=[
            {**e, "chart": chart(**e["curve"], marks=e["gudhi"])} for e in checks["examples"]
        ],
        settings=yaml.safe_dump(about["settings"], allow_unicode=True, sort_keys=False),
    )
    with atomic(page) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace")
