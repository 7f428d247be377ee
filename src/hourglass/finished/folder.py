"""Reading a finished run. Nothing here writes, and nothing needs the run's input files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from hourglass.analysis.columns import FILE, LABEL, SIZE, Columns, Texts
from hourglass.analysis.distances import Distances
from hourglass.base.digests import file_hash
from hourglass.base.result_folder import MANIFEST, RECORD, SHAPES, published
from hourglass.errors import InputError
from hourglass.pipeline.messages.run_record import Tables
from hourglass.pipeline.plan.manifest import Simplification, resolution_of
from hourglass.settings.load import Config, dataset_settings, merged
from hourglass.settings.types import Settings
from hourglass.shapes.shape import Shape
from hourglass.store.documents import read_document
from hourglass.store.matrix_file import SideNames, matrix_rows
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import read_columns

MATRIX = "distances_integral.npy"


@dataclass(frozen=True)
class AnyRecord:
    """What is needed of run.json, as any release wrote it. Earlier ones lack the last fields."""

    settings: Config
    versions: dict[str, str]
    references: int
    simplification: Simplification | None
    table: str | None = None  # the hash of the table of shapes
    findings: list[str] = field(default_factory=list)
    drawn: dict[str, list[str]] = field(default_factory=dict)
    tables: Tables | None = None


@dataclass(frozen=True)
class AnyManifest:
    """What is needed of the manifest, as any release wrote it."""

    names: list[str]
    table: str | None = None  # from 0.2.0 on


@dataclass(frozen=True)
class AnyColumns:
    """The rest of it, which can be large. Release 0.2.0 had two parts of the columns."""

    columns: Columns | None = None
    own: dict[str, list[Any]] = field(default_factory=dict)  # texts, and the sizes
    sheet: dict[str, Texts] = field(default_factory=dict)


class FinishedRun:
    """Files are read when they are first needed."""

    def __init__(self, folder: Path) -> None:
        for name in (RECORD, MANIFEST, SHAPES):
            if not (folder / name).is_file():
                raise InputError(
                    f"{folder}: not the folder of a finished run, since its {name} is missing. "
                    "Run again to remake it, or give what was the --out of 'hourglass run'."
                )
        self.folder = folder
        self.hashes = {name: file_hash(folder / name) for name in (RECORD, MANIFEST)}
        self.record = read_document(folder / RECORD, AnyRecord)
        manifest = read_document(folder / MANIFEST, AnyManifest)
        if self.record.table != (file_hash(folder / SHAPES) if manifest.table else None):
            raise InputError(
                f"{folder}: its shapes have changed since its results. Finish the run."
            )
        self.names = manifest.names

    def path(self, name: str) -> Path:
        """Refuse to mix the files of two runs."""
        if any(file_hash(self.folder / own) != hashed for own, hashed in self.hashes.items()):
            raise InputError(f"{self.folder}: has changed since it was opened. Open it again.")
        return self.folder / name

    def result(self, name: str) -> Path | None:
        """Return a result that the run wrote, or None if it wrote none of that name."""
        results = published(self.folder)
        if name not in results:
            return None
        path, hashes = self.path(name), results[name]
        if not path.is_file() or (hashes and file_hash(path) not in hashes):
            raise InputError(
                f"{path}: is missing, or was changed after the run. Restore it, or delete it and "
                "run again."
            )
        return path

    def settings_with(self, changes: Config) -> Settings:
        (settings,) = dataset_settings(
            {"datasets": [merged(self.record.settings, changes)]}
        ).values()
        return settings

    @cached_property
    def settings(self) -> Settings:
        return self.settings_with({})

    @cached_property
    def dimensions(self) -> int:
        return next(self.shapes([0])).dimensions

    def shapes(self, numbers: Sequence[int]) -> Iterator[Shape]:
        """Yield those with these rising numbers, as they were compared."""
        return stored_shapes(self.path(SHAPES), numbers)

    @cached_property
    def columns(self) -> Columns:
        stored = read_document(self.path(MANIFEST), AnyColumns)
        if stored.columns:
            return stored.columns
        labels = read_columns(self.path(SHAPES), [LABEL])[LABEL].to_pylist()
        own = stored.own or {LABEL: labels, FILE: [None] * len(labels)}
        sizes = own.pop(SIZE, [1.0] * len(labels))
        return Columns(own, stored.sheet, sizes)

    @cached_property
    def sides(self) -> SideNames | None:
        """A search has no matrix."""
        names = self.result("names.json")
        return read_document(names, SideNames) if names else None

    @cached_property
    def distances(self) -> Distances | None:
        matrix, references = self.result(MATRIX), self.record.references
        if not (matrix and self.sides):
            return None
        exemplars = []
        if not references and self.sides.columns != self.sides.rows:
            numbers = {name: number for number, name in enumerate(self.names)}
            exemplars = [numbers[name] for name in self.sides.columns]
        resolution = resolution_of(self.settings, self.columns.sizes)
        return Distances(partial(matrix_rows, matrix), references, resolution, exemplars)
