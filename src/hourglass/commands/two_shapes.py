"""The A and B of a command: two files, or two names in a data set or a result folder."""

import difflib
import warnings
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from hourglass.commands.options import overrides, settings_from
from hourglass.compare.arguments import warn_if_infinite
from hourglass.compare.comparison import Comparison
from hourglass.compare.preparing import prepare, warnings_on
from hourglass.digests import file_hash
from hourglass.errors import InputError, UsageError
from hourglass.readers.collection import usable_collection
from hourglass.readers.notes import on_mixed_axes
from hourglass.readers.one_file import Collection
from hourglass.result_folder import MANIFEST, RECORD, SHAPES, published
from hourglass.setting_types import Settings
from hourglass.settings import dataset_settings, merged
from hourglass.shapes.prepare import distance_bounds
from hourglass.store.files import read_json
from hourglass.vines.vines import Vines, vines_of


class Pair(NamedTuple):
    settings: Settings
    vines: list[Vines]
    bound: dict[str, float]  # on what simplifying did to each total


def only_shape(source: str, settings: Settings) -> Collection:
    found = usable_collection(source, settings)
    if len(shapes := found.shapes) != 1:
        raise InputError(
            f"{source}: holds {len(shapes)} shapes, not one. Give two names, and this with --in."
        )
    return found


def find(name: str, names: list[str], source: object) -> int:
    if name not in names:
        like = difflib.get_close_matches(name, names, 1) or names
        raise InputError(f"{source}: no shape is named {name!r}. One of its names is {like[0]!r}.")
    return names.index(name)


def from_files(arguments: Namespace) -> Pair:
    settings, both = settings_from(arguments, arguments.a), [arguments.a, arguments.b]
    if arguments.within:
        with warnings.catch_warnings(action="ignore"):  # They mostly concern the other shapes.
            known = usable_collection(arguments.within, settings)
        places = [find(name, [s.name for s in known.shapes], arguments.within) for name in both]
    else:
        known, places = only_shape(arguments.a, settings), [0, 1]
        known.extend(only_shape(arguments.b, settings))
    prepared = [prepare(known.shapes[place], settings) for place in places]
    origins = [known.origins[place] for place in places]
    for note in warnings_on(prepared, settings) + on_mixed_axes(origins, settings):
        warnings.warn(note, stacklevel=1)
    vines = [vines_of(item.shape, settings.extended) for item in prepared]
    return Pair(settings, vines, distance_bounds(prepared, Comparison.of(settings).full_turn))


def from_run(arguments: Namespace, folder: Path) -> Pair:
    """Take the shapes as they were compared. Of the settings, only the poses can still change."""
    from hourglass.store.shape_table import stored_shapes

    for name in (RECORD, MANIFEST, SHAPES):
        if not (folder / name).exists():
            raise InputError(
                f"{folder}: a result folder, but its {name} is missing. Run again to remake it, "
                "or give the input files to --in."
            )
    record, changes = read_json(folder / RECORD), overrides(arguments)
    if fixed := sorted(changes.keys() - {"align"}) + ["--configfile"] * bool(arguments.configfile):
        raise UsageError(
            f"{folder} is a result folder, whose shapes are ready made, so {fixed[0]} cannot "
            "apply. Give the input files to --in instead."
        )
    # Release 0.1.0 wrote this hash into neither file.
    manifest = read_json(folder / MANIFEST)
    if record.get("table") != (file_hash(folder / SHAPES) if "table" in manifest else None):
        raise InputError(f"{folder}: its shapes have changed since its results. Finish the run.")
    (settings,) = dataset_settings({"datasets": [merged(record["settings"], changes)]}).values()
    names, first = manifest["names"], record["references"]
    # A reference set comes first. Where both sets have a name, A is the query and B the reference.
    a = (first + find(arguments.a, names[first:] + names[:first], folder)) % len(names)
    places = (range(place, place + 1) for place in (a, find(arguments.b, names, folder)))
    shapes = [next(stored_shapes(folder / SHAPES, place)) for place in places]
    bound = (record["simplification"] or {}).get("distance_bound", {})
    return Pair(settings, [vines_of(shape, settings.extended) for shape in shapes], bound)


def two_shapes(arguments: Namespace) -> Pair:
    folder = Path(arguments.within or "")
    is_run = arguments.within and RECORD in published(folder)
    pair = from_run(arguments, folder) if is_run else from_files(arguments)
    warn_if_infinite(*pair.vines)
    return pair
