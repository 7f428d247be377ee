"""The A and B of a command: two files, or two names in a data set or a result folder."""

import difflib
import warnings
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

from hourglass.base.result_folder import RECORD, published
from hourglass.commands.options import overrides, settings_from
from hourglass.compare.arguments import warn_if_infinite
from hourglass.compare.comparison import COMMON, Comparison
from hourglass.errors import InputError, UsageError
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import distance_bounds
from hourglass.readers.collection import usable_collection
from hourglass.readers.in_3d import shared_dimensions
from hourglass.readers.notes import on_mixed_frames
from hourglass.readers.one_file import Collection
from hourglass.settings.types import Settings
from hourglass.shapes.draw_order import by_lot
from hourglass.vines.sphere import ShapeVines, shape_vines


@dataclass(frozen=True)
class Pair:
    settings: Settings
    a: ShapeVines
    b: ShapeVines
    bound: dict[str, float]  # on what simplifying did to each total
    is_of_one_set: bool = False  # in a run, which turns the first in the turning order


def only_shape(source: str, settings: Settings) -> Collection:
    collection = usable_collection(source, settings)
    if len(collection.shapes) != 1:
        raise InputError(
            f"{source}: holds {len(collection.shapes)} shapes, not one. "
            "Give two names, and this with --in."
        )
    return collection


def find(name: str, names: list[str], source: object, hint: str = "") -> int:
    if name not in names:
        like = difflib.get_close_matches(name, names, 1) or names
        raise InputError(
            f"{source}: no shape is named {name!r}. One of its names is {like[0]!r}.{hint}"
        )
    return names.index(name)


def from_files(arguments: Namespace) -> Pair:
    settings = settings_from(arguments, arguments.a)
    if arguments.within:
        with warnings.catch_warnings(action="ignore"):  # They mostly concern the other shapes.
            known = usable_collection(arguments.within, settings)
        names = [shape.name for shape in known.shapes]
        # The notes say what was left out, and which setting keeps it.
        hint = "".join(f"\n{note}" for note in known.notes) if known.left_out else ""
        places = [find(name, names, arguments.within, hint) for name in (arguments.a, arguments.b)]
    else:
        known = only_shape(arguments.a, settings)
        known.extend(only_shape(arguments.b, settings))
        places = [0, 1]
    comparison = Comparison.of(settings, shared_dimensions(known.shapes, known.origins))
    kind = preparer_class(known.shapes[0].dimensions)
    drawn = kind.templates_among(by_lot(known.shapes)) if settings.align.rotations == COMMON else []
    preparer = kind(settings, [known.shapes[i] for i in drawn])
    prepared = preparer.prepare(known.shapes[place] for place in places)
    origins = [known.origins[place] for place in places]
    for note in preparer.warnings_about(prepared) + on_mixed_frames(origins, settings):
        warnings.warn(note, stacklevel=1)
    a, b = (shape_vines(item.shape, settings.extended, settings.circles) for item in prepared)
    moves = [item.moved for item in prepared]
    return Pair(settings, a, b, distance_bounds(moves, comparison.full_turn))


def from_run(arguments: Namespace, folder: Path) -> Pair:
    """Take the shapes as they were compared. Of the settings, only poses and circles can change."""
    from hourglass.finished.folder import FinishedRun  # Slow to import, for the tables.

    run = FinishedRun(folder)
    record = run.record
    changes = overrides(arguments)
    too_late = sorted(changes.keys() - {"align", "circles"})
    if arguments.configfile:
        too_late.append("--configfile")
    if too_late:
        raise UsageError(
            f"{folder} is a result folder, whose shapes are ready made, so {too_late[0]} cannot "
            "apply. Give the input files to --in instead."
        )
    settings = run.settings_with(changes)
    pose = settings.align.rotations, settings.align.reflections
    earlier = record.settings["align"]["rotations"], record.settings["align"]["reflections"]
    if settings.align.rotations == COMMON and pose != earlier:
        raise UsageError(
            f"{folder} is a result folder, whose shapes are ready made, so they cannot take "
            "another common pose. Give the input files to --in instead."
        )

    def vines_at(place: int) -> ShapeVines:
        shape = next(run.shapes([place]))
        Comparison.of(settings, shape.dimensions)  # Refuses what does not suit the shape.
        return shape_vines(shape, settings.extended, settings.circles)

    # A reference set comes first. Where both sets have a name, A is the query and B the reference.
    names = run.names
    queries_first = names[record.references :] + names[: record.references]
    a = (record.references + find(arguments.a, queries_first, folder)) % len(names)
    b = find(arguments.b, names, folder)
    bound = record.simplification.distance_bound if record.simplification else {}
    return Pair(settings, vines_at(a), vines_at(b), bound, is_of_one_set=not record.references)


def two_shapes(arguments: Namespace) -> Pair:
    if arguments.within and RECORD in published(Path(arguments.within)):
        pair = from_run(arguments, Path(arguments.within))
    else:
        pair = from_files(arguments)
    warn_if_infinite(pair.a, pair.b)
    return pair
