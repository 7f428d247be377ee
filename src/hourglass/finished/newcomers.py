"""New shapes, prepared, described and compared as a finished run's own were."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from hourglass import __version__
from hourglass.base.result_folder import READ_SHAPES, SHAPES
from hourglass.compare.comparison import COMMON, Comparison, Total
from hourglass.compare.features import Features
from hourglass.compare.matrix import matrix_of
from hourglass.errors import InputError
from hourglass.finished.folder import FinishedRun
from hourglass.jit.interrupt import in_threads
from hourglass.pipeline.plan.blocks import shapes_in
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.describer import Describer
from hourglass.prepare.preparer import Preparer
from hourglass.shapes.bundle import in_groups
from hourglass.shapes.complex import Complex, radius
from hourglass.shapes.draw_order import by_lot
from hourglass.stats.ordination import Matrix
from hourglass.store.feature_table import stored_features
from hourglass.store.shape_table import chosen_shapes
from hourglass.store.tables import read_columns
from hourglass.store.vine_table import VineTables, in_batches
from hourglass.vines.sphere import ShapeVines, shape_vines

# The vines of about so many pieces are in memory on each side.
PIECES = 1_000_000
# As a share of its radius: a template that is prepared again lies this near to where it lay.
SAME_POSE = 1e-6


class Newcomers:
    def __init__(self, run: FinishedRun, threads: int) -> None:
        self.run = run
        self.threads = threads
        self.kind = preparer_class(run.dimensions)
        self.comparison = Comparison.compiled(run.settings, run.dimensions)

    @cached_property
    def preparer(self) -> Preparer:
        run = self.run
        if run.settings.align.rotations != COMMON:
            return self.kind(run.settings, threads=self.threads)
        templates = self.templates_as_read()
        preparer = self.kind(run.settings, list(templates.values()), self.threads)
        earlier = chosen_shapes(run.path(SHAPES), templates)
        for number, item in zip(templates, preparer.prepare(templates.values()), strict=True):
            if not lie_alike(item.shape, earlier[number]):
                raise InputError(
                    f"{run.folder}: this release does not give {run.names[number]!r} the pose that "
                    "it has there, so new shapes would not fit. Run the study again."
                )
        return preparer

    def templates_as_read(self) -> dict[int, Complex]:
        """Return them by their numbers, in the order of the draw."""
        run = self.run
        table, wanted = run.path(READ_SHAPES), run.record.drawn["templates"]
        digests = read_columns(table, ["digest"])["digest"].to_pylist() if table.is_file() else []
        if len(digests) != len(run.names) or not set(wanted) <= set(digests):
            raise InputError(
                f"{table}: is missing or of another run, and had the templates of the common pose. "
                "Copy the whole result folder, hidden files too, or run the study again."
            )
        numbers = list(map(digests.index, wanted))
        shapes = chosen_shapes(table, numbers)
        return {numbers[k]: shapes[numbers[k]] for k in by_lot(shapes[i] for i in numbers)}

    def kept(self, names: list[str]) -> list[Path] | None:
        """Stage tables only save time. Another release's features may be other numbers."""
        paths = [self.run.path(name) for name in names]
        is_ours = self.run.record.versions["kinetic-hourglass"] == __version__
        return paths if is_ours and all(map(Path.is_file, paths)) else None

    @cached_property
    def describer(self) -> Describer:
        run, drawn = self.run, []
        if run.record.tables:
            drawn = run.record.tables.templates_of_features
        elif self.comparison.is_aligned:
            drawn = self.kind.templates_among(by_lot(run.shapes(range(len(run.names)))))
        templates = chosen_shapes(run.path(SHAPES), drawn)
        return Describer(
            self.kind(run.settings, threads=self.threads), [templates[i] for i in drawn]
        )

    def own_features(self, numbers: Sequence[int]) -> Iterator[Features]:
        """Yield those of the run's shapes, as a `FeatureSource`."""
        tables = self.run.record.tables
        if paths := tables and self.kept(tables.features):
            return stored_features(paths, numbers)
        return map(self.describer.features, in_groups(self.run.shapes(numbers)))

    def vines_of(self, shapes: Iterator[Complex]) -> Iterator[ShapeVines]:
        extended, circles = self.comparison.extended, self.comparison.circles
        for group in in_groups(shapes):
            yield from in_threads(
                lambda s, _: shape_vines(s, extended, circles), group, self.threads
            )

    def own_vines(self, numbers: Sequence[int]) -> Iterator[ShapeVines]:
        run, tables = self.run, self.run.record.tables
        if not (paths := tables and self.kept(tables.vines)):
            return self.vines_of(run.shapes(numbers))
        by_range = {shapes_in(path.name): path for path in paths}
        stored = VineTables(run.path(SHAPES), by_range, self.comparison.directions.circles)
        return (vines for _, vines in stored.whole(numbers))

    def distances(self, shapes: Sequence[Complex], columns: Sequence[int]) -> Matrix:
        """Return the integrals from prepared shapes to those of the run with these numbers."""
        matrix = np.empty((len(shapes), len(columns)))
        for rows in in_batches(enumerate(self.vines_of(iter(shapes))), PIECES):
            for others in in_batches(enumerate(self.own_vines(columns)), PIECES):
                (i, a), (j, b) = zip(*rows, strict=True), zip(*others, strict=True)
                block = matrix_of(self.comparison, [*a], [*b], Total.INTEGRAL, self.threads)
                matrix[np.ix_(i, j)] = block
        return matrix


def lie_alike(a: Complex, b: Complex) -> bool:
    if a.vertices.shape != b.vertices.shape:
        return False
    return bool(np.abs(a.vertices - b.vertices).max() <= SAME_POSE * radius(b))
