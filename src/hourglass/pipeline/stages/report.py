"""The report stage: report.html, one file that opens offline."""

import random
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import yaml

from hourglass.analysis.columns import Texts
from hourglass.analysis.prose.methods import objective_of, works_cited
from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.messages.summary import describe_pose
from hourglass.pipeline.pairs.stored import StoredBlocks, stored_distances
from hourglass.pipeline.plan.manifest import Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.report import overview
from hourglass.report.colours import UNLABELLED, label_colours
from hourglass.report.html.heat_map import among_rows, heat_map
from hourglass.report.html.map import PageMap, page_map
from hourglass.report.html.means import page_means
from hourglass.report.html.measures import measure_tables
from hourglass.report.html.render import chart, render
from hourglass.report.html.tiles import shaded_tiles, sketched_tiles, viewpoint_of
from hourglass.stats.ordination import Matrix, coordinates
from hourglass.store.documents import read_document
from hourglass.store.files import atomic, read_json
from hourglass.store.matrix_file import matrix_part

# These keep the page under 10 MB. Past them, it draws a seeded sample.
MOST_SHAPES = 1500
MOST_PORTRAITS = 600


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


def map_of(
    found: Analysis, rows: list[int], distances: Matrix, colours: list[str], dimensions: int
) -> PageMap:
    """Without the analysis' map, make one of these rows' finite distances."""
    if found.map:
        shapes = found.rows
        points = np.array(found.map.plane())
    else:
        shapes = rows
        points = np.pad(coordinates(distances).coordinates, [(0, 0), (0, 2)])[:, :2]
    return page_map(points, shapes, rows, [colours[i] for i in shapes], dimensions)


def command_for(a: str, b: str) -> str:
    """To be run in the result folder. After --, a name cannot be taken for an option."""
    guard = ["--"] if a.startswith("-") or b.startswith("-") else []
    return shlex.join(["hourglass", "explain", "--in", ".", *guard, a, b])


def run(
    job: Job,
    listing: Path,
    manifest: Path,
    shapes: Path,
    passed: Path,
    record: Path,
    analysis: Path,
    numbers: list[Path],
    page: Path,
) -> None:
    """`numbers` is the matrix of integrals, or the blocks of a search."""
    plan = Plan.read(listing, job.settings)
    about = read_json(record)
    checks = read_json(passed)
    found = read_document(analysis, Analysis)

    factor = next(iter(found.groupings), None)
    labels: Texts = found.groupings[factor] if factor else [None] * len(plan.names)
    sizes = Counter(labels[i] for i in sorted({*found.rows, *found.columns}))
    known = [label for label in sizes if label is not None]
    colours = dict(zip([None, *known], [UNLABELLED, *label_colours(len(known))], strict=True))

    viewpoint = viewpoint_of(plan, shapes)
    most = MOST_PORTRAITS if viewpoint else MOST_SHAPES
    rows = sample(found.rows, most if plan.is_square else most // 2)
    columns = rows if plan.is_square else sample(found.columns, most - len(rows))
    heat = None
    plane = None
    if plan.is_search:
        nearest = searched_neighbours(plan, numbers)
    else:
        distances = stored_distances(plan, read_document(manifest, Manifest), numbers[0])
        nearest = overview.nearest_in(distances, rows, found.columns)
        places = distances.places(columns).tolist()
        part = matrix_part(numbers[0], [i - plan.rows.start for i in rows], places)
        heat = heat_map(part, rows, columns, plan.is_square)
        # A group whose shapes are all excluded has no colour, and is not drawn.
        own_colours = [colours.get(label, UNLABELLED) for label in labels]
        among = among_rows(part, plan.is_square)
        plane = map_of(found, rows, among, own_colours, plan.listing.dimensions)

    listed = sorted({*rows, *columns})
    extremes = overview.typical_and_odd(found)
    # What `hourglass explain` might be asked about.
    pairs = [group.shapes[:2] for group in extremes if len(group.shapes) > 1]
    pairs += [[i, j] for i in rows for j, _ in nearest[i]]
    featured = {i for group in extremes for i in group.shapes}
    drawn = featured.union(listed, *pairs)
    if viewpoint:
        tiles = shaded_tiles(shapes, drawn, featured, labels, colours, viewpoint)
    else:
        tiles = sketched_tiles(shapes, drawn, labels)

    gallery = {label: [i for i in listed if labels[i] == label] for label in [*known, None]}
    text = render(
        "report.html",
        heat=heat,
        map=plane,
        means=page_means(found.outlines) if found.outlines else None,
        measures=measure_tables(found),
        record=about,
        analysis=found,
        pose=describe_pose(job.settings),
        objective=objective_of(job.settings),
        references=works_cited(about["methods"]),
        analysed=sizes.total(),
        scores=found.scores,
        command=command_for(*(plan.names[i] for i in pairs[0])) if pairs else None,
        shapes=tiles,
        viewpoint=viewpoint,
        extremes=extremes,
        gallery=[(label, members) for label, members in gallery.items() if members],
        factor=factor,
        sizes=sizes,
        groups={label: group for group, label in enumerate(colours)},
        colours=list(colours.values()),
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
