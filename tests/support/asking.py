"""The analysis of points in place of shapes, with no file and no sweep."""

import numpy as np
from configured import settings_with
from scipy.spatial.distance import cdist

from hourglass.analysis.analyse import analyse_matrix, scope_of
from hourglass.analysis.columns import Columns
from hourglass.analysis.distances import Distances
from hourglass.analysis.prose.findings import findings
from hourglass.analysis.question import question_of
from hourglass.analysis.results import Analysis, Embedding, Neighbours, Scope
from hourglass.compare.phrases import PLANAR
from hourglass.settings.types import GroupSettings


def blobs(x, y=0, spread=1):
    """Seeded points around these centres."""
    noise = np.random.default_rng(0).normal(size=(len(x), 3))
    return noise * np.reshape(spread, (-1, 1)) + np.column_stack(np.broadcast_arrays(x, y, 0))


def asked(count, sheet, sizes=None, files=None, references=0, **groups):
    """The shapes are s0, s1 and so on. Unless it is said, the sheet's first column is tested."""
    names = [f"s{k}" for k in range(count)]
    columns = Columns(
        {"label": [None] * count, "file": files or names},
        {name: [str(cell) or None for cell in cells] for name, cells in sheet.items()},
        [1.0] * count if sizes is None else [float(size) for size in sizes],
    )
    settings = settings_with(groups={"factors": list(sheet)[:1]} | groups)
    return names, question_of(names, references, columns, settings)


def answered(matrix, sheet, permutations=199, references=0, seed=0, **options):
    names, question = asked(references + len(matrix), sheet, references=references, **options)
    distances = Distances(lambda: iter(matrix), references, 1e-7)
    return answers_to(names, question, distances, permutations, seed)[:2]


def answers_to(names, question, distances, permutations, seed=0):
    scope = scope_of(names, distances.references, question, PLANAR)
    groups = GroupSettings(None, None, None, permutations, seed, False, "sizes", 0)
    return analyse_matrix(scope, question, distances, groups)


def analysed(points, sheet, **options):
    return answered(cdist(points, points), sheet, **options)[0]


def said(points, sheet, **options):
    return "\n".join(findings(analysed(points, sheet, **options)))


def analysis_with(tests, neighbours=None, names=(), rows=(), columns=()):
    scope = Scope(list(names), list(rows), list(columns), PLANAR)
    return Analysis(scope, neighbours or Neighbours(), Embedding(), tests)
