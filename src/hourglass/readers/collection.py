"""Read every shape of a file, folder or glob, and give each its name and label."""

from __future__ import annotations

import filecmp
import os
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from hourglass.errors import InputError
from hourglass.readers import formats
from hourglass.readers.archives import is_gzipped, unzip
from hourglass.readers.find_files import survey
from hourglass.readers.formats import plain
from hourglass.readers.in_3d import refuse_planar_settings, shared_dimensions
from hourglass.readers.names import composed, distinct_names, with_distinct_images
from hourglass.readers.notes import on_mixed_frames, on_unread, summed_up
from hourglass.readers.one_file import Collection, attempt
from hourglass.readers.sheets.choose import find_labels
from hourglass.readers.specimens.census import take_census
from hourglass.readers.specimens.stray_meshes import Outcome, stray_meshes
from hourglass.settings.load import reading_settings
from hourglass.settings.types import Settings
from hourglass.shapes.shape import Shape

# A file, and its path within the input.
Entry = tuple[Path, Path]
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
        more = [f"... and {len(notes) - NOTES_IN_A_WARNING} more."] * (
            len(notes) > NOTES_IN_A_WARNING
        )
        warnings.warn("\n".join(notes[:NOTES_IN_A_WARNING] + more), stacklevel=3)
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
    copies = {
        file
        for file in packed
        if any(filecmp.cmp(file, other, False) for other in loose[file.name])
    }
    copies |= {
        file for file, _ in kept if is_gzipped(file) and plain(file) in loose[plain(file).name]
    }
    found.notes += [
        f"{file}: left out, as it is also there unpacked." for file, _ in kept if file in copies
    ]
    return [entry for entry in kept if entry[0] not in copies], unread, zips


def read_files(
    entries: list[Entry], settings: Settings, mapper: Callable[..., Any]
) -> dict[Entry, Outcome]:
    """Read images last, and not those that other files' shapes were traced on."""

    def read(chosen: list[Entry]) -> dict[Path, Outcome]:
        results = mapper(partial(attempt, settings), chosen) if chosen else ()
        return {file: result for (file, _), result in zip(chosen, results, strict=True)}

    is_image = {file: formats.reader_name(file).startswith("images") for file, _ in entries}
    results = read([entry for entry in entries if not is_image[entry[0]]])
    traced = {
        origin.image.casefold()
        for result in results.values()
        if isinstance(result, Collection)
        for origin in result.origins
        if origin.image
    }
    for result in results.values():
        if isinstance(result, formats.NotAShapeFile):
            traced.update(name.casefold() for name in result.photographs)
    images = [file for file in is_image if is_image[file]]
    # One that nobody traced on lies beside the others, and is no mask either.
    albums = {(f.parent, plain(f).suffix) for f in images if plain(f).name.casefold() in traced}
    textured = {
        mesh.parent
        for result in results.values()
        if isinstance(result, Collection)
        for mesh in result.textured
    }
    for file in images:
        if file.parent in textured and (settings.dimensions != 3 or not is_tiff(file)):
            results[file] = formats.NotAShapeFile(f"{file}: a picture beside a textured mesh.")
        elif (file.parent, plain(file).suffix) in albums:
            why = "a photograph that shapes were traced on, or one of its kind beside it"
            results[file] = formats.NotAShapeFile(f"{file}: {why}.")
    results |= read([entry for entry in entries if entry[0] not in results])
    results |= stray_meshes(results)
    return with_slices_stacked({entry: results[entry[0]] for entry in entries}, settings)


def with_slices_stacked(outcomes: dict[Entry, Outcome], settings: Settings) -> dict[Entry, Outcome]:
    """Put each volume in the place of its slices. It counts as a file, named after them."""
    singles = {f: r for (f, r), each in outcomes.items() if isinstance(each, formats.SingleImage)}
    if not singles:
        return outcomes
    from hourglass.readers.volumes import slices  # Slow to import, for scikit-image.

    all_series = slices.series_among(list(singles))
    counts = Counter(series.pattern.parent for series in all_series)
    volumes: dict[Path, tuple[Entry, Outcome]] = {}
    for series in all_series:
        folder = singles[next(iter(series.files))].parent
        # A subfolder that holds one volume is that specimen, and not its label.
        is_own = folder.name and counts[series.pattern.parent] == 1
        path = folder if is_own else folder / (series.name or series.pattern.resolve().parent.name)
        entry = series.pattern, Path(f"{path}{series.pattern.suffix}")
        outcome = attempt(settings, entry, partial(slices.read, series))
        volumes |= dict.fromkeys(series.files, (entry, outcome))
    return dict(volumes.get(entry[0], (entry, outcome)) for entry, outcome in outcomes.items())


def is_tiff(file: Path) -> bool:
    return plain(file).suffix.lower() in (".tif", ".tiff")


def read_collection(
    source: str | Path, settings: Settings, mapper: Callable[..., Any] = map
) -> Collection:
    """Read what can be read and list the rest. `mapper` may spread the files over processes."""
    root, files, unread = survey(source)
    sheet = settings.labels.sheet and Path(settings.labels.sheet).expanduser().resolve()
    entries = [(f, f.relative_to(root)) for f in files if not (sheet and f.resolve() == sheet)]
    if settings.dimensions == 3:
        refuse_planar_settings(settings, [])  # At once, as far as it needs no file.
    found, tables = Collection(), dict[Path, str]()
    has_zips = any(file.suffix.lower() == ".zip" for file in files)
    with tempfile.TemporaryDirectory() if has_zips else nullcontext("") as scratch:
        entries, others, zips = unzipped(
            entries, Path(scratch), os.path.isfile(os.path.expanduser(source)), found
        )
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
    found.problems = [one_line(problem, zips) for problem in found.problems]
    found.notes = [one_line(note, zips) for note in found.notes]
    found.joins = [one_line(join, zips) for join in found.joins]
    found.library_notes = [one_line(note, zips) for note in found.library_notes]
    return found


def one_line(message: str, zips: dict[str, str]) -> str:
    for folder, original in zips.items():
        message = message.replace(folder, original)
    return " ".join(message.splitlines()).encode(errors="backslashreplace").decode()
