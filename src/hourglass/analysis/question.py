"""What a run is asked: which terms to test, in which units, and which shapes to leave out.

The Snakefile checks this before any pair is swept, so no heavy library loads here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hourglass.analysis.columns import LABEL, Columns
from hourglass.analysis.exclusion import Exclusion
from hourglass.base.trends import KINDS, TREND
from hourglass.errors import InputError
from hourglass.settings.types import Settings

Unit = tuple[str, ...]


@dataclass(frozen=True)
class Question:
    """Shapes go by their numbers. `factors` says "groups" or "trend" where the user did."""

    columns: Columns
    factors: dict[str, str | None]
    interactions: list[tuple[str, ...]]
    unit_columns: list[str]
    kept: list[int]
    excluded: list[int]
    modes: int = 0
    compares_sizes: bool = False

    @property
    def unit(self) -> str | None:
        return ":".join(self.unit_columns) or None

    def units(self) -> list[Unit | None] | None:
        if not self.unit_columns:
            return None
        rows = zip(*map(self.columns.texts, self.unit_columns), strict=True)
        return [None if None in row else row for row in rows]

    def first_non_number(self, factor: str) -> str | None:
        texts, numbers = self.columns.texts(factor), self.columns.numbers(factor)
        return next((texts[i] for i in self.kept if texts[i] and numbers[i] is None), None)


def question_of(
    names: Sequence[str], references: int, columns: Columns, settings: Settings
) -> Question:
    """Raise `InputError` if the settings name a column or a shape that is not there."""
    asked = settings.groups
    factors, interactions = terms_in(asked.factors, columns)
    unit_columns = crossed_columns(asked.unit, columns, "groups.unit") if asked.unit else []
    if asked.exclude and settings.nearest.k:
        raise InputError(
            "the settings 'groups.exclude' and 'nearest' do not go together: a search keeps only "
            "the nearest shapes, and would have to be done again. Remove the shapes from the input."
        )
    excluded = excluded_by(asked.exclude, names, columns)
    kept = [i for i in range(len(names)) if i not in excluded]
    for side, what in (
        (range(references), "reference shape"),
        (range(references, len(names)), "shape"),
    ):
        if side and excluded.issuperset(side):
            raise InputError(f"setting 'groups.exclude' leaves no {what}.")
    check_modes(settings, len(kept))
    question = Question(
        columns,
        factors,
        interactions,
        unit_columns,
        kept,
        sorted(excluded),
        asked.modes,
        not settings.is_scaled,
    )
    for name, kind in factors.items():
        if kind == TREND and (cell := question.first_non_number(name)):
            raise InputError(
                f"setting 'groups.factors': {name} cannot be a trend, as {cell!r} is not a plain "
                "number. Correct it, or leave the cell empty."
            )
    return question


def check_modes(settings: Settings, shapes: int) -> None:
    modes = settings.groups.modes
    if modes and (settings.reference or settings.nearest.k):
        other = "reference" if settings.reference else "nearest"
        raise InputError(
            f"the settings 'groups.modes' and {other!r} do not go together: modes need the "
            "distances among the shapes themselves."
        )
    if modes > shapes:
        raise InputError(f"setting 'groups.modes': {shapes} shapes cannot make {modes} modes.")


def items_of(asked: str | list[str] | None, is_whole: Callable[[str], object]) -> list[str]:
    """Commas separate items too, unless they are part of a name."""
    words = [asked] if isinstance(asked, str) else asked or []
    items = []
    for word in words:
        items += [word] if is_whole(word) else [part.strip() for part in word.split(",")]
    return items


def crossed_columns(text: str, columns: Columns, setting: str) -> list[str]:
    """Read `a` or `a:b`. A column whose name has a colon comes first."""
    parts = [text] if columns.spelled(text) else [part.strip() for part in text.split(":")]
    found = [columns.find(part, setting) for part in parts]
    if len(set(found)) < len(found):
        raise InputError(f"setting {setting!r}: {text!r} names one column twice.")
    return found


def terms_in(
    asked: str | list[str] | None, columns: Columns
) -> tuple[dict[str, str | None], list[tuple[str, ...]]]:
    """An interaction brings its factors along."""

    def without_kind(item: str) -> tuple[str, str | None]:
        name, equals, kind = item.rpartition("=")
        return (name, kind) if equals and not columns.spelled(item) else (item, None)

    factors: dict[str, str | None] = {}
    interactions = []
    for item in items_of(asked, lambda word: columns.spelled(without_kind(word)[0])):
        name, kind = without_kind(item)
        parts = crossed_columns(name, columns, "groups.factors")
        if kind is not None and (kind not in KINDS or len(parts) > 1):
            raise InputError(
                f"setting 'groups.factors': cannot read {item!r}. Write {parts[0]}=groups or "
                f"{parts[0]}=trend, as a factor of its own."
            )
        for part in parts:
            if kind and factors.get(part) not in (None, kind):
                raise InputError(f"setting 'groups.factors': {part} is both groups and a trend.")
            factors[part] = kind or factors.get(part)
        if len(parts) > 1:
            interactions.append(tuple(parts))
    if not factors and any(columns.own[LABEL]):
        factors[LABEL] = None
    return factors, interactions


def excluded_by(asked: str | list[str] | None, names: Sequence[str], columns: Columns) -> set[int]:
    """Each item must leave something out."""
    exclusion = Exclusion(names, columns)
    excluded: set[int] = set()
    for item in items_of(asked, exclusion.shapes_of):
        if not (numbers := exclusion.shapes_of(item)):
            raise exclusion.on_no_shape(item)
        excluded |= numbers
    return excluded
