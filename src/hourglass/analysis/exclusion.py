"""Which shapes `groups.exclude` names. The Snakefile imports this, so it stays light."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from hourglass.analysis.columns import FILE, OBJECT_ID, Columns
from hourglass.errors import InputError

COORDINATE = r"-?[0-9]+(?:\.[0-9]+)?"
AT_A_CENTROID = re.compile(rf"(.+)@({COORDINATE}(?::{COORDINATE}){{1,2}})")


class Exclusion:
    """An item is a name, `column=value`, `file/object_id` or `file@x:y`, tried in that order."""

    def __init__(self, names: Sequence[str], columns: Columns) -> None:
        self.names = names
        self.columns = columns

    def shapes_of(self, item: str) -> set[int]:
        return self.by_name.get(item) or self.with_value(item) or self.at_address(item)

    @cached_property
    def by_name(self) -> dict[str, set[int]]:
        numbers = defaultdict(set)
        for number, name in enumerate(self.names):
            numbers[name].add(number)
        return numbers

    @cached_property
    def by_file(self) -> dict[str, list[int]]:
        """A file may be given without its extension, as in a shape's longer name."""
        numbers = defaultdict(list)
        for number, file in enumerate(self.columns.own[FILE]):
            for spelling in {file or "", re.sub(r"\.[^./]*(\.gz)?$", "", file or "")}:
                numbers[spelling].append(number)
        return numbers

    def with_value(self, item: str) -> set[int]:
        name, equals, value = item.partition("=")
        column = self.columns.spelled(name) if equals else None
        ours = self.columns.object_ids if equals and name == OBJECT_ID else []
        cells = self.columns.texts(column) if column else ours
        return {i for i, cell in enumerate(cells) if (cell or "") == value}

    def at_address(self, item: str) -> set[int]:
        if point := AT_A_CENTROID.fullmatch(item):
            in_file = self.by_file.get(point[1], [])
            numbers = {i for i in in_file if rounds_to(self.columns.centroids[i], point[2])}
        else:
            # Both a file's path and an id may have slashes.
            cuts = [(item[: s.start()], item[s.end() :]) for s in re.finditer("/", item)]
            ids = self.columns.object_ids
            numbers = {i for f, own in cuts for i in self.by_file.get(f, []) if ids[i] == own}
        if len(numbers) > 1:
            first, second, *_ = (self.names[i] for i in sorted(numbers))
            raise InputError(
                f"setting 'groups.exclude': {item!r} fits both {first!r} and {second!r}. "
                "Give their names, or a file with its extension and a centroid with more digits."
            )
        return numbers

    def on_no_shape(self, item: str) -> InputError:
        name, equals, value = item.partition("=")
        if equals and name != OBJECT_ID:
            column = self.columns.find(name, "groups.exclude")
            lack = f"no shape has the {column} {value!r}"
            known = [cell for cell in dict.fromkeys(self.columns.texts(column)) if cell]
        else:
            lack = f"no shape is named {item!r}"
            known = list(self.names)
        if point := AT_A_CENTROID.fullmatch(item):
            lack = f"no shape of {point[1]!r} has that centroid"
            centroids = (self.columns.centroids[i] for i in self.by_file.get(point[1], []))
            known = [f"{point[1]}@{':'.join(f'{x:.1f}' for x in own)}" for own in centroids]
        like = difflib.get_close_matches(value or item, known, 1) or known
        hint = f" One that there is: {like[0]!r}." if like else ""
        return InputError(f"setting 'groups.exclude': {lack}.{hint}")


def rounds_to(centroid: tuple[float, ...], written: str) -> bool:
    """Allow a whole unit of the last digit, for numbers that were cut off and not rounded."""
    parts = written.split(":")
    return len(parts) == len(centroid) and all(
        abs(value - float(part)) <= 10.0 ** -len(part.partition(".")[2])
        for value, part in zip(centroid, parts, strict=True)
    )
