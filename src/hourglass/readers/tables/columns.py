"""What the columns beside x and y say: which rows are one shape, and its id and label."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, groupby, pairwise
from operator import countOf

import numpy as np
from numpy.typing import NDArray

from hourglass.errors import InputError
from hourglass.readers.parsing import headers
from hourglass.readers.tables.decimals import is_numeric
from hourglass.readers.tables.header import Table, axis_of, chosen_column, counts_up, is_counter
from hourglass.readers.tables.packed import Row
from hourglass.readers.tables.tools import KIND_COLUMN, KINDS, Tool, tool_of
from hourglass.settings.types import TableSettings

THINGS = "shape|specimen|sample|object|contour|outline|cell|leaf|individual|roi|polygon|file|image"
ID = re.compile(
    rf"(?i:id|name|({THINGS})[ _.-]?(id|name|no|nr|number|index)?|.*[ _.-](id|name))|.*[a-z]I[Dd]"
)
LABEL = re.compile(
    r"(label|class|category|group|species|genus|taxon|treatment)([ _.-]?(id|name))?", re.IGNORECASE
)
POINT = re.compile(r"(coord|point|pt|vertex|node|landmark|row)([ _.-]?\w+)?", re.IGNORECASE)
PART = re.compile(r"part|piece|ring|frame|slice", re.IGNORECASE)


@dataclass(slots=True)
class Part:
    """The rows of one shape."""

    rows: Sequence[int]  # a range, unless other rows lie between them
    id: str | None = None
    fault: str | None = None

    def add(self, rows: range) -> None:
        if not isinstance(self.rows, list):
            self.rows = list(self.rows)
        self.rows.extend(rows)

    @property
    def index(self) -> slice | Sequence[int]:
        """What takes these rows from an array."""
        return slice(self.rows.start, self.rows.stop) if isinstance(self.rows, range) else self.rows

    def cells(self, column: list[str]) -> list[str]:
        index = self.index
        return column[index] if isinstance(index, slice) else [column[row] for row in index]


class Columns:
    def __init__(self, table: Table, options: TableSettings, bad: NDArray[np.bool_]) -> None:
        """`bad` marks the rows without usable coordinates, whose other cells prove nothing."""
        self.table, self.options, self.bad = table, options, bad
        self.given = {
            key: chosen_column(table.source, table.names, key, column)
            for key, column in options.naming_columns.items()
        }
        others = set(range(len(table.names))) - {table.x, table.y} | set(self.given.values())
        self.tool = tool_of(table.names)
        if self.tool:
            aside = {at for at in others if table.names[at].casefold() in self.tool.others}
            others -= aside - self.naming(self.tool)
        self.values = {at: filled_down(table.body.column(at)) for at in sorted(others)}
        own = self.tool_ids(self.tool) if self.tool else []
        self.ids = [self.given["id"]] if "id" in self.given else own or self.found_ids()
        # split: never ignores the ids that were found, so a remedy has to name them.
        self.never = "table.split to never"
        if self.ids and not own and "id" not in self.given:
            ids = table.shown(self.ids[0]) if len(self.ids) == 1 else "a column of distinct ids"
            self.never += f" and table.id to {ids}"

    def naming(self, tool: Tool) -> set[int]:
        """Return the columns that a setting or the program's format may name shapes by."""
        ids = set(chain(*tool.ids))
        own = {at for at, name in enumerate(self.table.names) if name.casefold() in ids}
        return own | set(self.given.values())

    def tool_ids(self, tool: Tool) -> list[int]:
        """Return the columns that name a program's shapes, and set its other columns aside."""
        at = {name.casefold(): at for at, name in enumerate(self.table.names) if at in self.values}
        choices = [[at[name] for name in ids] for ids in tool.ids if set(ids) <= set(at)]
        best = max(choices, key=lambda ids: len(set(self.keys(ids))), default=[])
        for name in {*tool.others, *chain(*tool.ids)} & set(at):
            if at[name] not in (*best, *self.given.values()):
                del self.values[at[name]]
        return best

    def keys(self, columns: Iterable[int]) -> Iterator[tuple[str, ...]]:
        return zip(*(self.values[at] for at in columns), strict=True)

    def kinds(self, parts: list[Part]) -> list[str]:
        """Return each part's type of shape, where a column gives it."""
        for at, values in self.values.items():
            if match := KIND_COLUMN.fullmatch(self.table.names[at]):
                kinds = {value.lower() for value in set(values)}
                # A column that is only called "type" may hold anything.
                plain = kinds <= {"", *KINDS} and kinds != {"point"}
                if plain or (match[1] and kinds & set(KINDS)):
                    return [values[part.rows[0]].lower() for part in parts]
        return [""] * len(parts)

    def found_ids(self) -> list[int]:
        """Return the id column, or the several that only together tell the shapes apart."""
        counts = {}
        for at, values in self.values.items():
            name = self.table.names[at]
            headless = not any(self.table.names) and not is_numeric(values[0])
            other = POINT.fullmatch(name) or LABEL.fullmatch(name) or at == self.given.get("label")
            if headless or (ID.fullmatch(name) and not other):
                runs = count_runs(filter(None, values))
                most = 1 if self.options.split == "never" else max(len(values) / 2, 1)
                if 0 < runs <= most:
                    counts[at] = (len(set(values) - {""}), runs)
        if not counts:
            return []
        best = max(counts, key=lambda at: counts[at][0])
        together = set(filter(all, compress(self.keys(counts), ~self.bad)))
        return list(counts) if len(together) > counts[best][0] else [best]

    def runs(self) -> list[tuple[tuple[str, ...], range]]:
        """Return each run of rows with one id. It is empty where the rows have no usable one."""
        # An id that only one bad row has is no id: it may be anything that slipped there.
        doubtful = set(compress(self.keys(self.ids), self.bad)) if self.bad.any() else set()
        uses = Counter(filter(doubtful.__contains__, self.keys(self.ids))) if doubtful else {}
        runs: list[tuple[tuple[str, ...], range]] = []
        stop = 0
        for key, rows in groupby(self.keys(self.ids)):
            start, stop = stop, stop + countOf(rows, key)
            if not all(key) or uses.get(key) == 1:
                key = ()
                if runs and not runs[-1][0]:
                    start = runs.pop()[1].start
            runs.append((key, range(start, stop)))
        return runs

    def parts(self) -> list[Part]:
        """Divide the rows by their ids."""
        table = self.table
        if not self.ids:
            return [Part(range(len(table.body)))]
        runs = self.runs()
        interleaved = 2 * len(runs) > len(table.body)
        parts: dict[tuple[str, ...], Part] = {}
        last: tuple[str, ...] = ()
        for key, rows in filter(lambda run: run[0], runs):
            part = parts.setdefault(key, Part(rows, "_".join(key)))
            is_new = part.rows is rows
            if not is_new and key != last and not interleaved:
                part.fault = (
                    f"{table.where(rows[0])}: the id {part.id!r} was already used from "
                    f"{table.place(part.rows[0])}. Give each shape its own id and keep its rows "
                    "together, or set table.id to another column."
                )
            if not is_new:
                part.add(rows)
            last = key
        # A row without an id may belong to the shape on either side.
        for at, (key, rows) in enumerate(runs):
            if not key:
                fault = (
                    f"{table.where(rows[0])}: a row without a usable id in column "
                    f"{table.shown(self.ids[0])}. Correct or remove the row."
                )
                if len(runs) == 1:
                    raise InputError(fault)
                for other, _ in runs[max(at - 1, 0) : at] + runs[at + 1 : at + 2]:
                    parts[other].fault = fault
        return list(parts.values())

    def label_column(self, parts: list[Part]) -> int | None:
        if "label" in self.given:
            return self.given["label"]
        # One that changes within a few shapes is still the label, and those shapes are faulty.
        names = self.table.names
        found = [
            at
            for at, values in self.values.items()
            if LABEL.fullmatch(names[at]) and at not in self.ids
            if 2 * sum(len(set(part.cells(values))) == 1 for part in parts) >= len(parts)
        ]
        return min(found, key=lambda at: names[at].lower() not in ("label", "class"), default=None)

    def label_fault(self, column: int, part: Part) -> str | None:
        values = self.values[column]
        row = next((row for row in part.rows if values[row] != values[part.rows[0]]), None)
        if row is None:
            return None
        return (
            f"{self.table.where(row)}: the label changes to {values[row]!r} within one shape. "
            "Correct the row, or set table.id or table.label."
        )

    def check_unused(self, parts: list[Part], label: int | None) -> list[str]:
        """Refuse a column that divides a shape further, and name the others that vary in one."""
        table, ignored = self.table, []
        for at, column in self.values.items():
            if at in self.ids or at == label:
                continue
            for part in parts:
                values = part.cells(column)
                if len(set(values)) == 1 or counts_up(values):
                    continue
                self.check_column(at, part, values)
                if table.shown(at) not in ignored:
                    ignored.append(table.shown(at))
        note = f"{table.source}: read in row order, ignoring column {', '.join(ignored)}."
        return [note] if ignored else []

    def check_column(self, at: int, part: Part, values: list[str]) -> None:
        table, name = self.table, self.table.names[at]
        change = next(row for row, (a, b) in enumerate(pairwise(values), 1) if a != b)
        if (axis_of(name) == "z" or name.startswith("axis-")) and self.options.x is None:
            heights = {z.rstrip("0").rstrip(".,") if "." in z else z for z in values}
            if len(heights) > 1:
                raise InputError(
                    f"{table.where(part.rows[change])}: {name} changes, so the outline is not flat."
                    " Set table.x and table.y to project it."
                )
            return
        if self.options.split == "never":
            return
        distinct = len(set(values))
        restarts = is_counter(values[:3]) and values[0] in values[3:-1]
        in_runs = count_runs(values) == distinct <= len(values) / 3 and "" not in values
        named = (ID.fullmatch(name) or PART.search(name)) and distinct < len(values) - 1
        if restarts or ((in_runs or named) and "id" not in self.given):
            row = part.rows[values.index(values[0], 3) if restarts else change]
            # A count of points names no shape, nor does a number that starts again in each.
            naming = not restarts and len(set(self.values[at])) == count_runs(self.values[at])
            remedy = "it" if naming or not (restarts or self.ids) else "a column of distinct ids"
            raise InputError(
                f"{table.where(row)}: column {table.shown(at)} seems to divide the rows into "
                f"further shapes. If it does, set table.id to {remedy}; if not, set {self.never}."
            )


def row_names(
    where: str, names: list[str], body: list[Row], others: list[int], options: TableSettings
) -> list[tuple[str, str]]:
    """Return the id and label of each row that is a whole shape, from the `others` columns."""
    given = {
        k: chosen_column(where, names, k, column) for k, column in options.naming_columns.items()
    }
    values = {at: [row.cell(at) for row in body] for at in (*others, *given.values())}
    free = [at for at in others if at not in given.values() and any(values[at])]
    distinct = [at for at in free if len(set(values[at])) == len(body)]
    # Segmentation tools call an object's number its label.
    serial = [at for at in distinct if len(body) > 2 and all(map(str.isdigit, values[at]))]
    ids = [at for at in free if ID.fullmatch(names[at]) and not LABEL.fullmatch(names[at])]
    ids.sort(key=lambda at: at not in distinct)
    if any(headers.says(name, headers.PLANE) for name in names):
        # Where rows are planes, a distinct id counts the rows, and not the objects.
        ids.sort(key=lambda at: not headers.says(names[at], headers.OBJECT))
    ids += [at for at in serial if LABEL.fullmatch(names[at])]
    ids += [at for at in distinct if not names[at]]
    chosen = given.get("id", next(iter(ids), None))
    labels = [at for at in free if LABEL.fullmatch(names[at]) and at not in serial]
    labels.sort(key=lambda at: names[at].lower() not in ("label", "class"))
    labels += [at for at in free if not any(names) and at != chosen]
    columns = (chosen, given.get("label", next(iter(labels), None)))
    name, label = ([""] * len(body) if at is None else values[at] for at in columns)
    return list(zip(name, label, strict=True))


def filled_down(values: list[str]) -> list[str]:
    """Complete a column that has a value only on each shape's first row, as in spreadsheets."""
    if not values[0] or 2 * values.count("") <= len(values):
        return values
    last = ""
    return [last := value or last for value in values]


def count_runs(values: Iterable[str]) -> int:
    return sum(1 for _ in groupby(values))
