"""What is known about each shape beside its outline: our own columns, and the sample sheet's."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from hourglass.errors import InputError
from hourglass.readers.units import micrometres_in

if TYPE_CHECKING:
    from hourglass.readers.one_file import Collection

# A value for each shape, or None where it is missing.
Texts = list[str | None]
Numbers = list[float | None]
MISSING = re.compile(r"|NA|#?[Nn]/[Aa]|NaN|nan|NULL")
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+")
LABEL, FILE, IMAGE, SIZE, LOG_SIZE = "label", "file", "image", "size", "log_size"
OBJECT_ID = "object_id"
# Sizes keep this many digits as factors, so that equal ones are equal to the bit.
SIZE_DIGITS = 12


@dataclass(frozen=True)
class Columns:
    """`own` has the label, the file and any image. A sheet's column hides ours, save the label."""

    own: dict[str, Texts]
    sheet: dict[str, Texts]
    sizes: list[float]
    # The physical length of one unit of size, and that length's unit, where a file states them.
    scales: list[tuple[float, str] | None] = field(default_factory=list)
    # With its file, either finds a shape again, whatever other files the input comes to have.
    object_ids: Texts = field(default_factory=list)
    centroids: list[tuple[float, ...]] = field(default_factory=list)

    @classmethod
    def of(cls, collection: Collection, sizes: list[float]) -> Columns:
        own: dict[str, Texts] = {
            LABEL: [shape.label for shape in collection.shapes],
            FILE: [origin.relative.as_posix() for origin in collection.origins],
        }
        images = [origin.image for origin in collection.origins]
        if any(images):
            own[IMAGE] = images
        names = dict.fromkeys(name for row in collection.rows for name in row)
        sheet = {name: [row.get(name) or None for row in collection.rows] for name in names}
        origins = collection.origins
        centroids = [origin.spot.centroid if origin.spot else () for origin in origins]
        scales = [origin.scale for origin in origins]
        return cls(own, sheet, sizes, scales, [origin.object_id for origin in origins], centroids)

    def addresses(self, rows: Sequence[int]) -> dict[str, list[float | str | None]]:
        """Return the columns that say where in its file each shape is."""
        columns: dict[str, list[float | str | None]] = {}
        if any(self.object_ids):
            columns[OBJECT_ID] = [self.object_ids[i] for i in rows]
        centroids = [self.centroids[i] for i in rows] if self.centroids else []
        for axis, values in zip("xyz", zip(*centroids, strict=True), strict=False):
            columns[f"centroid_{axis}"] = list(values)
        return columns

    def physical_sizes(self, rows: Sequence[int]) -> dict[str, list[float | str | None]]:
        """Return the two columns that stand beside the size, if any file states a scale."""
        if not any(self.scales):
            return {}
        scales = [(self.sizes[i], self.scales[i]) for i in rows]
        return {
            "physical_size": [size * scale[0] if scale else None for size, scale in scales],
            "physical_unit": [scale[1] if scale else None for _, scale in scales],
        }

    @property
    def comparable_sizes(self) -> list[float]:
        """The physical sizes if all can be had in one unit, as pixels may differ among images."""
        stated = [scale for scale in self.scales if scale]
        units = {unit: micrometres_in(unit) for _, unit in stated}
        if len(stated) < len(self.sizes) or (len(units) != 1 and None in units.values()):
            return self.sizes
        factors = {unit: (length or 1) if len(units) > 1 else 1 for unit, length in units.items()}
        rows = zip(self.sizes, stated, strict=True)
        return [size * length * factors[unit] for size, (length, unit) in rows]

    @property
    def source(self) -> str:
        """The column of ours that says where a shape comes from."""
        return IMAGE if IMAGE in self.own else FILE

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.own, SIZE, LOG_SIZE, *self.sheet]))

    def spelled(self, name: str) -> str | None:
        """Return the column that this names, in any case."""
        if name in self.names:
            return name
        return {known.casefold(): known for known in self.names}.get(name.casefold())

    def find(self, name: str, setting: str) -> str:
        if found := self.spelled(name):
            return found
        close = difflib.get_close_matches(name, self.names, 1)
        hint = f"Did you mean {close[0]!r}?" if close else f"There are: {', '.join(self.names)}."
        lack = "the sample sheet has no" if self.sheet else "without a sample sheet, there is no"
        raise InputError(f"setting {setting!r}: {lack} column {name!r}. {hint}")

    def is_our_size(self, name: str) -> bool:
        return name in (SIZE, LOG_SIZE) and name not in self.sheet

    def texts(self, name: str) -> Texts:
        if self.is_our_size(name):
            sizes = self.sizes if name == SIZE else self.comparable_sizes
            return [self.size_as_text(size, name) for size in sizes]
        cells = self.sheet[name] if name in self.sheet and name != LABEL else self.own[name]
        return [None if cell is None or MISSING.fullmatch(cell) else cell for cell in cells]

    def numbers(self, name: str) -> Numbers:
        """Return None also for the cells that are no numbers."""
        cells = self.texts(name)
        if self.is_our_size(name):
            return [None if cell is None else float(cell) for cell in cells]
        # 1,000 is one or a thousand, unless another cell shows that commas are decimal.
        is_unsure = all(THOUSANDS.fullmatch(cell) for cell in cells if cell and "," in cell)
        plain = [cell if is_unsure or cell is None else cell.replace(",", ".") for cell in cells]
        return [float(cell) if cell and NUMBER.fullmatch(cell) else None for cell in plain]

    @staticmethod
    def size_as_text(size: float, name: str) -> str | None:
        rounded = float(f"{size:.{SIZE_DIGITS}g}")
        if name == SIZE:
            return repr(rounded)
        return repr(math.log(rounded)) if rounded else None
