"""Write report.html, one file that opens offline."""

import random
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import yaml

from hourglass.analysis.columns import Texts
from hourglass.analysis.distances import Distances
from hourglass.analysis.prose.methods import objective_of, works_cited
from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.messages.summary import describe_pose
from hourglass.report import overview
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.html.heat_map import among_rows, heat_map
from hourglass.report.html.map import PageMap, page_map
from hourglass.report.html.means import page_means
from hourglass.report.html.measures import measure_tables
from hourglass.report.html.render import chart, render
from hourglass.report.pictures import pictures_for
from hourglass.shapes.pictures.viewpoint import witnesses
from hourglass.stats.ordination import Matrix, coordinates
from hourglass.store.documents import read_document
from hourglass.store.files import atomic, read_json
from hourglass.store.shape_table import stored_shapes


def sample(numbers: list[int], most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def map_of(
    analysed: Analysis, rows: list[int], among: Matrix, colours: list[str], sizes: tuple[int, int]
) -> PageMap:
    """Without the analysis' map, make one of these rows' finite distances."""
    if analysed.embedding.map:
        shapes = analysed.scope.rows
        points = np.array(analysed.embedding.map.plane())
    else:
        shapes = rows
        points = np.pad(coordinates(among).coordinates, [(0, 0), (0, 2)])[:, :2]
    return page_map(points, shapes, rows, [colours[i] for i in shapes], sizes)


def command_for(a: str, b: str) -> str:
    """To be run in the result folder. After --, a name cannot be taken for an option."""
    guard = ["--"] if a.startswith("-") or b.startswith("-") else []
    return shlex.join(["hourglass", "explain", "--in", ".", *guard, a, b])


def run(
    job: Job,
    shapes: Path,
    passed: Path,
    record: Path,
    analysis: Path,
    distances: list[Path],
    page: Path,
) -> None:
    plan = job.plan
    about = read_json(record)
    checks = read_json(passed)
    analysed = read_document(analysis, Analysis)

    factor = next(iter(analysed.scope.groupings), None)
    labels: Texts = analysed.scope.groupings[factor] if factor else [None] * len(plan.names)
    sizes = Counter(labels[i] for i in sorted({*analysed.scope.rows, *analysed.scope.columns}))
    known = [label for label in sizes if label is not None]
    colours = dict(zip([None, *known], [UNLABELLED, *label_colours(len(known))], strict=True))

    some = stored_shapes(shapes, witnesses(len(plan.names)))
    pictures = pictures_for(plan.listing.dimensions, some)
    is_square = plan.kind.is_square
    rows = sample(analysed.scope.rows, pictures.most if is_square else pictures.most // 2)
    columns = rows if is_square else sample(analysed.scope.columns, pictures.most - len(rows))
    resolution = job.manifest.resolution(job.settings)
    stored = plan.kind.distances(distances, resolution)
    nearest = stored.nearest(rows, analysed.scope.columns, overview.NEIGHBOURS)
    # A group whose shapes are all excluded has no colour, and is not drawn.
    own_colours = [colours.get(label, UNLABELLED) for label in labels]
    heat = plane = None
    if isinstance(stored, Distances):
        part = stored.part(rows, columns)
        heat = heat_map(part, rows, columns, is_square)
        plane = map_of(analysed, rows, among_rows(part, is_square), own_colours, pictures.map_sizes)

    listed = sorted({*rows, *columns})
    extremes = overview.typical_and_odd(analysed)
    # What `hourglass explain` might be asked about.
    pairs = [group.shapes[:2] for group in extremes if len(group.shapes) > 1]
    pairs += [[i, j] for i in rows for j, _ in nearest[i]]
    featured = {i for group in extremes for i in group.shapes}
    drawn = sorted(featured.union(listed, *pairs))
    # The shapes are read one after another, since each may be a large mesh.
    tiles = {
        i: pictures.tile(shape, len(drawn), own_colours[i], i in featured)
        for i, shape in zip(drawn, stored_shapes(shapes, drawn), strict=True)
    }

    gallery = {label: [i for i in listed if labels[i] == label] for label in [*known, None]}
    examples = [{**e, "chart": chart(**e["curve"], marks=e["gudhi"])} for e in checks["examples"]]
    text = render(
        "report.html",
        heat=heat,
        map=plane,
        means=page_means(analysed.morphology.outlines) if analysed.morphology.outlines else None,
        measures=measure_tables(analysed),
        record=about,
        analysis=analysed,
        pose=describe_pose(job.settings),
        objective=objective_of(job.settings),
        references=works_cited(about["methods"]),
        analysed=sizes.total(),
        scores=analysed.tests.scores,
        command=command_for(*(plan.names[i] for i in pairs[0])) if pairs else None,
        shapes=tiles,
        labels=labels,
        viewpoint=pictures.viewpoint,
        extremes=extremes,
        gallery=[(label, members) for label, members in gallery.items() if members],
        factor=factor,
        sizes=sizes,
        groups={label: group for group, label in enumerate(colours)},
        colours=list(colours.values()),
        listed=len(listed),
        neighbours={i: nearest[i] for i in rows},
        verdict=checks["verdict"],
        examples=examples,
        settings=yaml.safe_dump(about["settings"], allow_unicode=True, sort_keys=False),
    )
    with atomic(page) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace")
