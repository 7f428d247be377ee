"""New shapes among a finished run's own: their group, their nearest, and their place on the map."""

import warnings
from collections.abc import Sequence

import numpy as np

from hourglass.analysis.analyse import AXES, sample_of, scope_of, study_of, why_no_tests
from hourglass.analysis.by_exemplars import among_exemplars
from hourglass.analysis.distances import Distances
from hourglass.analysis.predictions import Learner, no_features
from hourglass.analysis.question import question_of
from hourglass.analysis.result_tables import Sheet
from hourglass.analysis.results import Scope
from hourglass.errors import InputError
from hourglass.finished.doubts import on_many_far, on_sizes, on_unplaced
from hourglass.finished.folder import FinishedRun
from hourglass.finished.newcomers import Newcomers
from hourglass.shapes.complex import Complex, dimensions_of
from hourglass.shapes.frame import Frame, mixed_weights
from hourglass.shapes.shape import Shape
from hourglass.stats.classifier.model import columns_of
from hourglass.stats.exemplars import ExemplarMap
from hourglass.stats.members import placed
from hourglass.stats.ordination import Matrix, coordinates, settled
from hourglass.stats.spaces import Pairwise

# New shapes are taken so many at a time, since each has a distance to every column.
BATCH = 2000


class AmongAll:
    """The space of a run of all pairs. Its methods take distances to the `columns`."""

    def __init__(self, scope: Scope, distances: Distances, seed: int) -> None:
        self.columns = scope.columns
        self.sample = sample_of(scope.rows, seed)
        self.places = np.searchsorted(self.columns, self.sample)
        self.space = Pairwise(distances.between(self.sample, self.sample))
        self.axes = coordinates(self.space.matrix).coordinates[:, :AXES]

    def described(self, distances: Matrix) -> Matrix:
        return distances[:, self.places]

    def on_the_map(self, distances: Matrix) -> Matrix:
        own = list(range(len(self.sample)))
        rows = [*self.space.matrix, *self.described(distances)]
        return placed(rows, own, self.axes, own)[len(own) :]


class AmongExemplars:
    """Likewise, of a run with exemplars."""

    def __init__(self, scope: Scope, distances: Distances, seed: int) -> None:
        self.columns = among_exemplars(scope, distances).columns
        self.sample = scope.rows
        matrix = distances.between(scope.rows, self.columns)
        self.map = ExemplarMap(matrix, np.searchsorted(scope.rows, self.columns))
        self.space = self.map.space

    def described(self, distances: Matrix) -> Matrix:
        return self.map.described(distances)

    def on_the_map(self, distances: Matrix) -> Matrix:
        return self.described(distances)[:, :-1] * self.space.length


class FinishedStudy:
    """It learns as the run did, so a shape gets what it would have got there without a label."""

    def __init__(self, run: FinishedRun, threads: int) -> None:
        self.run = run
        self.newcomers = Newcomers(run, threads)
        distances, asked = run.distances, run.settings.groups
        if distances is None or distances.references:
            kind = "a search for neighbours" if distances is None else "a run with a reference set"
            raise self.refusal(f"it is {kind}. Run its labelled shapes by themselves")
        question = question_of(run.names, 0, run.columns, run.settings)
        scope = scope_of(run.names, 0, question, self.newcomers.comparison.directions.phrases)
        if not scope.groupings:
            raise self.refusal("it has no groups. Run it with --labels and --factors")
        factor = next(iter(scope.groupings))
        compared = among_exemplars(scope, distances) if distances.exemplars else scope
        if reason := why_no_tests(compared, distances):
            raise self.refusal(reason)
        self.among = (AmongExemplars if distances.exemplars else AmongAll)(
            scope, distances, asked.seed
        )
        study = study_of(self.among.space, self.among.sample, question, asked)
        if factor in study.refused:
            raise self.refusal(f"for {factor}, {study.refused[factor]}")
        if not study.space.has_extent:
            raise self.refusal("all its shapes are alike")
        self.has_features = asked.features
        source = self.newcomers.own_features if asked.features else no_features
        self.learner = Learner(factor, self.among.sample, study, source, asked.priors)
        self.resolution = distances.resolution

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.run.folder}: cannot classify by this study, as {reason}.")

    def classify(self, shapes: Sequence[Shape]) -> Sheet:
        """Take shapes as they were read."""
        if not shapes:
            raise InputError("there are no shapes to classify")
        if (dimensions := dimensions_of(shapes)) != self.run.dimensions:
            raise InputError(
                f"{self.run.folder}: its shapes have {self.run.dimensions} dimensions, and the new "
                f"ones {dimensions}, so they cannot be compared. Only neurons, stacks and flat "
                f"meshes can be read either way, here with dimensions={self.run.dimensions}."
            )
        names = [shape.name or f"shape{place}" for place, shape in enumerate(shapes)]
        sheet: Sheet = {"name": list(names)}
        frames = []
        for first in range(0, len(shapes), BATCH):
            prepared = self.newcomers.preparer.prepare(shapes[first : first + BATCH])
            frames += [item.frame for item in prepared]
            for name, cells in self.rows_of([item.shape for item in prepared]).items():
                sheet.setdefault(name, []).extend(cells)
        for note in self.doubts(names, frames, sheet):
            warnings.warn(note, stacklevel=3)
        return sheet

    def rows_of(self, shapes: list[Complex]) -> Sheet:
        """A shape that is infinitely far has no group, no nearest and no place."""
        columns, learner = self.among.columns, self.learner
        distances = self.newcomers.distances(shapes, columns)
        nearest = settled(distances, self.resolution).argmin(axis=1)
        least = distances[np.arange(len(shapes)), nearest]
        is_finite = np.isfinite(least)
        distances[distances <= self.resolution] = 0
        distances[~is_finite] = 0
        features = self.newcomers.describer.features(shapes) if self.has_features else {}
        described = self.among.described(distances)
        guesses = learner.predict(described, features)
        blank = learner.examples.no_predictions(int(np.count_nonzero(~is_finite)))
        guesses.fill_in(np.flatnonzero(~is_finite), blank)
        guesses.is_far[~is_finite] = True
        sheet = columns_of(guesses, learner.levels)

        numbers = [
            columns[k] if finite else None for k, finite in zip(nearest, is_finite, strict=True)
        ]
        sheet["nearest"] = [None if j is None else self.run.names[j] for j in numbers]
        sheet["nearest_distance"] = least.tolist()
        groups = self.run.columns.texts(learner.factor)
        sheet["nearest_group"] = [None if j is None else groups[j] for j in numbers]
        points = np.where(is_finite[:, None], self.among.on_the_map(distances), np.nan)
        return sheet | {f"pc{k}": axis.tolist() for k, axis in enumerate(points.T, 1)}

    def doubts(self, names: list[str], frames: list[Frame], sheet: Sheet) -> list[str]:
        (own,) = self.run.shapes(self.among.columns[:1])
        ways = [frame.weighed_by for frame in (*frames, self.newcomers.preparer.way.frame_of(own))]
        notes = [f"With one of the study's, {note}" for note in mixed_weights(ways, own.dimensions)]
        notes += on_sizes(self.run, names, [frame.size for frame in frames])
        unplaced = [n for n, near in zip(names, sheet["nearest"], strict=True) if near is None]
        notes += on_unplaced(unplaced)
        notes += on_many_far(sheet["far"].count(True) - len(unplaced), len(names) - len(unplaced))
        if self.learner.has_no_unit_to_spare:
            notes.append(
                f"Each group of {self.learner.factor} is a single unit, so nothing tells how well "
                "new units are predicted."
            )
        return notes
