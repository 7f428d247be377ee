"""Read every shape of a file, folder or glob, and give each its name and label."""

import filecmp
import os
import tempfile
import warnings
from collections import defaultdict
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.archives import is_gzipped, unzip
from hourglass.readers.find_files import survey
from hourglass.readers.formats import plain
from hourglass.readers.in_3d import refuse_planar_settings, shared_dimensions
from hourglass.readers.many_files import Mapper, read_files
from hourglass.readers.names import composed, distinct_names, with_distinct_images
from hourglass.readers.notes import on_mixed_frames, on_unread, summed_up
from hourglass.readers.one_file import Collection, Entry
from hourglass.readers.sheets.choose import find_labels
from hourglass.readers.specimens.census import take_census
from hourglass.settings.load import reading_settings
from hourglass.settings.types import Settings
from hourglass.shapes.shape import Shape

NOTES_IN_A_WARNING = 10


def read_shapes(path: str | Path, **settings: Any) -> list[Shape]:
    """Read shapes from files, in the natural order of their paths.

    Bad files raise ``ValueError``, with a line for each. Whatever was left out, such as the smaller
    components of a mask, is reported in one warning.

    Parameters
    ----------
    path : str or Path
        A file, a folder with its subfolders, or a glob.
    **settings
        The reading settings of config.yaml, such as ``region="filled"`` or
        ``table={"closed": False}``. ``dimensions=3`` reads neurons, stacks and flat meshes in 3D,
        as other meshes are unasked.

    Returns
    -------
    list of Shape
        Each with its name and label, neither centred nor scaled.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("oak.csv").write_text("x,y\\n0,0\\n4,0\\n0,3\\n")
    >>> hg.read_shapes("oak.csv", table={"closed": False})
    [<Shape 'oak': 3 vertices, 2 edges>]
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected one file, folder or glob, not a {type(path).__name__}")
    return usable_collection(path, reading_settings(**settings), for_library=True).shapes


def usable_collection(
    source: str | Path, settings: Settings, for_library: bool = False
) -> Collection:
    collection = read_collection(source, settings)
    collection.require_usable(settings)
    skipped = [f"skipped {problem}" for problem in collection.problems]
    advice = collection.library_notes if for_library else []
    if notes := summed_up(skipped + collection.notes + advice):
        if len(notes) > NOTES_IN_A_WARNING:
            notes[NOTES_IN_A_WARNING:] = [f"... and {len(notes) - NOTES_IN_A_WARNING} more."]
        warnings.warn("\n".join(notes), stacklevel=3)
    return collection


def unzipped(
    entries: list[Entry], scratch: Path, is_input: bool, found: Collection
) -> tuple[list[Entry], list[Path], dict[str, str]]:
    """Put each zipped folder's files in its place.

    Also return those that have no reader, and the zip that each temporary folder stands for.
    """
    kept, unread, zips, packed = list[Entry](), list[Path](), dict[str, str](), set[Path]()
    for number, (file, relative) in enumerate(entries):
        folder = scratch / f"{number}.zip"
        try:
            if file.suffix.lower() != ".zip" or not unzip(file, folder):
                kept.append((file, relative))
                continue
            zips[str(folder)] = str(file)
            _, files, others = survey(folder)
        except InputError as error:
            found.problems.append(str(error))
            continue
        under = Path() if is_input else relative.with_suffix("")
        kept += [(inner, under / inner.relative_to(folder)) for inner in files]
        unread, packed = unread + others, packed | set(files)

    # A packed copy that was left beside the original would count each shape twice.
    loose = defaultdict(list)
    for file, _ in kept:
        if file not in packed:
            loose[file.name].append(file)
    copies = {f for f in packed if any(filecmp.cmp(f, other, False) for other in loose[f.name])}
    copies |= {f for f, _ in kept if is_gzipped(f) and plain(f) in loose[plain(f).name]}
    found.notes += [f"{f}: left out, as it is also there unpacked." for f, _ in kept if f in copies]
    return [entry for entry in kept if entry[0] not in copies], unread, zips


def read_collection(source: str | Path, settings: Settings, mapper: Mapper = map) -> Collection:
    """Read what can be read and list the rest."""
    root, files, unread = survey(source)
    sheet = settings.labels.sheet and Path(settings.labels.sheet).expanduser().resolve()
    entries = [(f, f.relative_to(root)) for f in files if not (sheet and f.resolve() == sheet)]
    if settings.dimensions == 3:
        refuse_planar_settings(settings, [])  # At once, as far as it needs no file.
    found, tables = Collection(), dict[Path, str]()
    has_zips = any(file.suffix.lower() == ".zip" for file in files)
    with tempfile.TemporaryDirectory() if has_zips else nullcontext("") as scratch:
        is_one_file = os.path.isfile(os.path.expanduser(source))
        entries, others, zips = unzipped(entries, Path(scratch), is_one_file, found)
        outcomes = read_files(entries, settings, mapper)
        for (file, _), result in outcomes.items():
            if isinstance(result, Collection):
                found.extend(result)
            elif isinstance(result, formats.NoCoordinates):
                tables[file] = str(result)
            elif isinstance(result, formats.NotAShapeFile):
                found.notes.append(f"{result} Left out." if len(outcomes) > 1 else str(result))
            else:
                found.problems.append(str(result))
        found.origins = with_distinct_images(found.origins)
        try:
            if shared_dimensions(found.shapes, found.origins) == 3:
                refuse_planar_settings(settings, found.origins)
            take_census(found, settings.objects)
            found.footprints = []
            found.rows = [{} for _ in found.shapes]
            names = distinct_names(found.origins, by_file=settings.components == "each")
            labels = find_labels(found, names, tables, settings)
        except InputError as error:
            raise InputError(one_line(str(error), zips)) from None

    for place, (shape, name) in enumerate(zip(found.shapes, names, strict=True)):
        label = labels.get(place, shape.label)
        shape.name = name
        shape.label = composed(label) if label else None
    renamed = [n for n, o in zip(names, found.origins, strict=True) if n != o.short_name]
    if renamed and settings.components != "each":
        found.notes.append(
            f"{len(renamed)} shapes share names, and got longer ones such as {renamed[0]!r}."
        )
    found.notes += on_unread(unread + others) + on_mixed_frames(found.origins, settings)
    used = {origin.file for origin in found.origins}
    met = [*(file for file, _ in outcomes), *unread, *others]
    found.unused = [one_line(str(file), zips) for file in met if file not in used]
    if not (found.shapes or found.problems or found.notes):
        found.problems.append(f"{source}: holds no shapes.")
    for lines in (found.problems, found.notes, found.joins, found.library_notes):
        lines[:] = [one_line(line, zips) for line in lines]
    return found


def one_line(message: str, zips: dict[str, str]) -> str:
    for folder, original in zips.items():
        message = message.replace(folder, original)
    return " ".join(message.splitlines()).encode(errors="backslashreplace").decode()
