"""The report stage: report.html, one file that opens offline."""

import random
import shlex
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from hourglass.analysis.methods import methods, objective_of
from hourglass.analysis.results import Analysis
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.stored import StoredBlocks, stored_distances
from hourglass.pipeline.summary import describe_pose
from hourglass.report import overview
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.pages import chart, render
from hourglass.shapes.sketch import Box, sketch
from hourglass.store.documents import read_document
from hourglass.store.files import atomic, read_json
from hourglass.store.matrix_file import matrix_part
from hourglass.store.shape_table import stored_shapes

# These keep the page under 10 MB. Past them, it draws a seeded sample, and coarser sketches.
MOST_SHAPES = 1500
MOST_POINTS = 500_000


def sample(numbers: list[int], most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def searched_neighbours(plan: Plan, blocks: list[Path]) -> overview.Neighbours:
    table = StoredBlocks(plan, blocks).neighbours()
    found: overview.Neighbours = {i: [] for i in plan.rows}
    pairs = (table[column].tolist() for column in ("row", "column", "distance"))
    for i, j, value in zip(*pairs, strict=True):
        if np.isfinite(value) and len(found[i]) < overview.NEIGHBOURS:
            found[i].append((j, value))
    return found


def heat_and_map(
    plan: Plan, matrix: Path, found: Analysis, rows: list[int], columns: list[int]
) -> dict[str, Any]:
    part = matrix_part(matrix, [i - plan.rows.start for i in rows], columns)
    points = np.array(found.map.plane())[np.searchsorted(found.rows, rows)] if found.map else None
    return overview.heat_and_map(part, np.array(rows), np.array(columns), plan.is_square, points)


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
    about = read_json(record)
    checks = read_json(passed)
    found = read_document(analysis, Analysis)
    rows = sample(found.rows, MOST_SHAPES if plan.is_square else MOST_SHAPES // 2)
    columns = rows if plan.is_square else sample(found.columns, MOST_SHAPES - len(rows))
    views: dict[str, Any] = {"heat": None, "map": None}
    if plan.is_search:
        nearest = searched_neighbours(plan, numbers)
    else:
        nearest = overview.nearest_in(stored_distances(plan, numbers[0]), found)
        views = heat_and_map(plan, numbers[0], found, rows, columns)
    analysed = sorted({*found.rows, *found.columns})
    listed, extremes = sorted({*rows, *columns}), overview.typical_and_odd(found)
    drawn = {*listed, *(j for i in rows for j, _ in nearest[i])}
    drawn |= {i for _, _, members in extremes for i in members}

    factor = next(iter(found.groupings), None)
    labels = found.groupings[factor] if factor else [None] * len(plan.names)
    pictures = {}
    for number, shape in enumerate(stored_shapes(shapes, range(len(plan.names)))):
        if number in drawn:
            picture = sketch(
                shape, Box.around(shape.vertices, 100), min(MOST_POINTS // len(drawn), 6000)
            )
            pictures[number] = {"name": shape.name, "label": labels[number], "sketch": picture}
    sizes = Counter(labels[i] for i in analysed)
    known = [label for label in sizes if label is not None]
    pairs = [members[:2] for *_, members in extremes if members[1:]]
    pairs += [[i, j] for i in rows for j, _ in nearest[i]]
    text = render(
        "report.html",
        **views,
        record=about,
        analysis=found,
        pose=describe_pose(job.settings),
        objective=objective_of(job.settings),
        methods=methods(job.settings, about["versions"], found),
        analysed=len(analysed),
        scores=found.scores,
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
