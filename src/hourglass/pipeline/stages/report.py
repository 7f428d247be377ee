"""Write report.html, one file that opens offline."""

import random
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import yaml

from hourglass.analysis.columns import Texts
from hourglass.analysis.distances import Distances
from hourglass.analysis.exclusion import Exclusion
from hourglass.analysis.prose.findings import cautions
from hourglass.analysis.prose.headlines import headlines
from hourglass.analysis.prose.methods import objective_of, works_cited
from hourglass.analysis.question import items_of
from hourglass.analysis.results import Analysis
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.messages.summary import describe_pose
from hourglass.prepare.choice import preparer_class
from hourglass.report import overview
from hourglass.report.colours import SCALE, UNLABELLED
from hourglass.report.html import specimens, thumbnails
from hourglass.report.html.averages import page_averages
from hourglass.report.html.columns import columns_of
from hourglass.report.html.heat_map import among_rows, heat_map
from hourglass.report.html.means import page_means
from hourglass.report.html.measures import measure_tables
from hourglass.report.html.render import chart, render
from hourglass.report.palette import Palette
from hourglass.report.pictures import pictures_for
from hourglass.shapes.bundle import in_groups
from hourglass.shapes.pictures.viewpoint import witnesses
from hourglass.stats.ordination import Matrix, coordinates
from hourglass.store.documents import read_document
from hourglass.store.files import atomic, read_json
from hourglass.store.prepared_table import stored_measures
from hourglass.store.shape_table import stored_shapes


def sample(numbers: list[int], most: int) -> list[int]:
    return sorted(random.Random(0).sample(numbers, min(most, len(numbers))))


def map_of(analysed: Analysis, rows: list[int], among: Matrix) -> specimens.Entry:
    """Without the analysis' map, make one of these rows' finite distances."""
    count = len(analysed.scope.names)
    if plane := analysed.embedding.map:
        return specimens.places(analysed.scope.rows, np.array(plane.plane()), count)
    points = np.pad(coordinates(among).coordinates, [(0, 0), (0, 2)])[:, :2]
    return specimens.places(rows, points, count)


def thumbnails_of(
    table: Path, numbers: list[int], count: int, page: str
) -> list[str | None] | None:
    """`page` is the report without them."""
    most_points = thumbnails.points_for_each(len(numbers), len(page.encode(errors="replace")))
    if not most_points:
        return None
    groups = in_groups(stored_shapes(table, numbers))
    paths = (path for group in groups for path in thumbnails.thumbnails(group, most_points))
    return specimens.for_each(dict(zip(numbers, paths, strict=True)), count)


def script_data(job: Job, analysed: Analysis, palette: Palette, table: Path) -> specimens.Entry:
    """Return what needs neither the distances nor the pictures."""
    scope, count = analysed.scope, len(analysed.scope.names)
    question = job.manifest.question(job.settings)
    measures = stored_measures(table, preparer_class(job.plan.listing.dimensions), scope.rows)
    # The flag replaces the setting, so a command must repeat what is left out already.
    exclusion = Exclusion(scope.names, question.columns)
    excluded = items_of(job.settings.groups.exclude, exclusion.shapes_of)
    groups = analysed.tests.groups
    shown = set(scope.shown)
    return {
        "names": specimens.for_each(specimens.only(shown, scope.names), count),
        "leftOut": [name for i, name in enumerate(scope.names) if i not in shown],
        "references": job.manifest.references,
        "columns": columns_of(analysed, question, palette, measures),
        "grouping": next(iter(scope.groupings), None),
        "typical": [[group.level, group.members[0]] for group in groups],
        "excluded": None if job.settings.nearest.k else excluded,
        "trends": [specimens.trend_plot(trend, count) for trend in analysed.morphology.trends],
        "scale": SCALE,
        "unlabelled": UNLABELLED,
    }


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
    scope, morphology, count = analysed.scope, analysed.morphology, len(plan.names)

    palette = Palette(analysed)
    factor = next(iter(scope.groupings), None)
    labels: Texts = scope.groupings[factor] if factor else [None] * count
    shown = scope.shown
    sizes = Counter(labels[i] for i in shown)
    colours: dict[str | None, str] = {None: UNLABELLED}
    colours.update(palette.groups[factor].items() if factor else ())

    pictures = pictures_for(plan.listing.dimensions, stored_shapes(shapes, witnesses(count)))
    is_square = plan.kind.is_square
    rows = sample(scope.rows, pictures.most if is_square else pictures.most // 2)
    columns = rows if is_square else sample(scope.columns, pictures.most - len(rows))
    stored = plan.kind.distances(distances, job.manifest.resolution(job.settings))
    nearest = stored.nearest(scope.rows, scope.columns, overview.neighbours_among(len(scope.rows)))
    data = script_data(job, analysed, palette, shapes)
    data["neighbours"] = specimens.neighbours(nearest, count)
    heat = None
    if isinstance(stored, Distances):
        part = stored.part(rows, columns)
        heat = heat_map(part, rows, columns, is_square)
        data["map"] = map_of(analysed, rows, among_rows(part, is_square))
        data["heat"] = [heat.rows, heat.columns]

    listed = sorted({*rows, *columns})
    extremes = overview.typical_and_odd(analysed)
    # Where the neighbours are the result, the page lists them. Elsewhere a shape's card has them.
    neighbours = (
        {i: nearest[i] for i in rows} if scope.columns[0] < scope.rows[0] or not heat else {}
    )
    featured = {i for group in extremes for i in group.shapes}
    drawn = featured.union(listed, morphology.typical_shapes)
    drawn.update(j for own in neighbours.values() for j, _ in own)
    # The shapes are read one after another, since each may be a large mesh.
    tiles = {
        i: pictures.tile(shape, len(drawn), colours[labels[i]], i in featured)
        for i, shape in zip(sorted(drawn), stored_shapes(shapes, sorted(drawn)), strict=True)
    }

    gallery = {label: [i for i in listed if labels[i] == label] for label in [*sizes, None]}
    examples = [{**e, "chart": chart(**e["curve"], marks=e["gudhi"])} for e in checks["examples"]]
    outlines = morphology.outlines
    page_with = partial(
        render,
        "report.html",
        data=specimens.packed(data),
        heat=heat,
        means=page_means(outlines) if outlines and all(g.mean for g in outlines.groups) else None,
        averages=[page_averages(row) if row else [] for row in morphology.rows_of_averages],
        mode_colours=palette.modes,
        measures=measure_tables(analysed),
        record=about,
        analysis=analysed,
        headlines=list(headlines(analysed)),
        cautions=cautions(analysed),
        is_scaled=job.settings.is_scaled,
        pose=describe_pose(job.settings),
        objective=objective_of(job.settings),
        references=works_cited(about["methods"]),
        analysed=sizes.total(),
        scores=analysed.tests.scores,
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
        neighbours=neighbours,
        verdict=checks["verdict"],
        examples=examples,
        settings=yaml.safe_dump(about["settings"], allow_unicode=True, sort_keys=False),
    )
    text = page_with(thumbnails=specimens.packed({}))
    if not pictures.viewpoint and (undrawn := [i for i in shown if i not in drawn]):
        paths = thumbnails_of(shapes, undrawn, count, text)
        text = page_with(thumbnails=specimens.packed({"paths": paths, "size": thumbnails.SIZE}))
    with atomic(page) as unfinished:
        unfinished.write_text(text, encoding="utf-8", errors="backslashreplace")
