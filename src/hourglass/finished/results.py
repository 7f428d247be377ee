"""A result folder in the library."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hourglass.analysis.columns import FILE, IMAGE, LABEL
from hourglass.compare.arguments import thread_count
from hourglass.finished.classifying import FinishedStudy
from hourglass.finished.folder import FinishedRun
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes
from hourglass.store.sheet_files import read_sheet
from hourglass.store.tables import read_table

TEXT_IN_TESTS = ("factor", "test", "group_a", "group_b", "note")
TEXT_IN_SHAPES = ("name", LABEL, FILE, IMAGE, "nearest")


class Results:
    """What `open_results` returns. Each part is read when it is first used."""

    def __init__(self, run: FinishedRun) -> None:
        self._run = run

    def __repr__(self) -> str:
        return f"<Results of {len(self._run.names)} shapes in {str(self._run.folder)!r}>"

    def __reduce__(self) -> tuple[Callable[[Path], "Results"], tuple[Path]]:
        """A pickle holds the folder's path, and none of its contents."""
        return open_results, (self._run.folder,)

    @cached_property
    def shapes(self) -> list[Shape]:
        """The shapes as they were compared: any reference set first, and excluded ones too."""
        return list(self._run.shapes(range(len(self._run.names))))

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of shapes.csv. From release 0.1.0, only the names and the labels."""
        run = self._run
        if path := run.result("shapes.parquet"):
            return read_table(path).to_pandas()
        if path := run.result("shapes.csv"):
            return read_sheet(path, [*TEXT_IN_SHAPES, *run.columns.sheet]).to_pandas()
        first = run.record.references
        return pd.DataFrame({"name": run.names[first:], LABEL: run.columns.own[LABEL][first:]})

    @cached_property
    def distances(self) -> pd.DataFrame | None:
        """The matrix of integrals, with the shapes' names on both sides. A search has None."""
        distances, sides = self._run.distances, self._run.sides
        if not (distances and sides):
            return None
        return pd.DataFrame(np.array(list(distances.read())), sides.rows, sides.columns)

    @cached_property
    def tests(self) -> pd.DataFrame:
        """The rows of groups.csv, if the run wrote any."""
        path = self._run.result("groups.csv")
        return read_sheet(path, TEXT_IN_TESTS).to_pandas() if path else pd.DataFrame()

    @property
    def findings(self) -> list[str]:
        """The run's findings, a paragraph each."""
        return list(self._run.record.findings)

    @cached_property
    def _study(self) -> FinishedStudy:
        return FinishedStudy(self._run, thread_count(-1))

    def classify(self, shapes: Iterable[ShapeLike]) -> pd.DataFrame:
        """Give new shapes their group, as ``hourglass classify`` does. The study does not change.

        They are normalised, simplified and posed as the study's shapes were, and only their own
        pairs are computed, on all cores. No new shape bears on another's row.

        Parameters
        ----------
        shapes : iterable of Shape
            As they were read, in the units of the study's files, and so not as in ``shapes``.

        Returns
        -------
        DataFrame
            A row for each, with its ``name``; the columns of `stats.classify`, for the study's
            first grouping; ``nearest``, ``nearest_distance`` and ``nearest_group``; and its place
            on the study's map, from ``pc1`` on. With exemplars, the nearest is one of those.

        Examples
        --------
        >>> results = hg.open_results("results/leaves")
        >>> results.classify(hg.read_shapes("new"))[["name", "predicted"]].values.tolist()
        [['unknown', 'oak']]
        """
        return pd.DataFrame(self._study.classify(checked_shapes(shapes)))


def open_results(folder: str | Path) -> Results:
    """Open the result folder of a finished run, which any release may have written.

    Parameters
    ----------
    folder : str or Path
        What was the ``--out`` of ``hourglass run``. Nothing in it is changed.

    Returns
    -------
    Results
        With ``shapes``, ``table``, ``distances``, ``tests``, ``findings`` and ``classify``.

    Examples
    --------
    >>> results = hg.open_results("results/leaves")
    >>> results.distances.shape, results.table.name.tolist()[:2]
    ((8, 8), ['a', 'b'])
    """
    return Results(FinishedRun(Path(folder).expanduser().absolute()))
