"""Read each file, unless others beside it show it to be a photograph, a stray or a slice."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, SingleImage, plain, reader_name
from hourglass.readers.one_file import Collection, Entry, Outcome, attempt
from hourglass.settings.types import Settings

# Releases before 0.3.0 passed over these formats, so their folders must still be read.
SCANS = (".ply", ".stl")
Mapper = Callable[..., Any]  # like `map`, but it may spread the files over processes


def read_files(entries: list[Entry], settings: Settings, mapper: Mapper) -> dict[Entry, Outcome]:
    """Read images last, and not those that other files' shapes were traced on."""

    def read(chosen: list[Entry]) -> dict[Path, Outcome]:
        results = mapper(partial(attempt, settings), chosen) if chosen else ()
        return {file: result for (file, _), result in zip(chosen, results, strict=True)}

    images = {file for file, _ in entries if reader_name(file).startswith("images")}
    results = read([entry for entry in entries if entry[0] not in images])
    traced, textured = set[str](), set[Path]()
    for result in results.values():
        if isinstance(result, Collection):
            traced.update(origin.image.casefold() for origin in result.origins if origin.image)
            textured.update(mesh.parent for mesh in result.textured)
        elif isinstance(result, NotAShapeFile):
            traced.update(name.casefold() for name in result.photographs)
    # One that nobody traced on lies beside the others, and is no mask either.
    albums = {(f.parent, plain(f).suffix) for f in images if plain(f).name.casefold() in traced}
    for file in images:
        may_be_stack = settings.dimensions == 3 and plain(file).suffix.lower() in (".tif", ".tiff")
        if file.parent in textured and not may_be_stack:
            results[file] = NotAShapeFile(f"{file}: a picture beside a textured mesh.")
        elif (file.parent, plain(file).suffix) in albums:
            why = "a photograph that shapes were traced on, or one of its kind beside it"
            results[file] = NotAShapeFile(f"{file}: {why}.")
    results |= read([entry for entry in entries if entry[0] not in results])
    results |= stray_meshes(results)
    return with_slices_stacked({entry: results[entry[0]] for entry in entries}, settings)


def stray_meshes(results: Mapping[Path, Outcome]) -> dict[Path, InputError]:
    """Return why each 3D mesh is left out, if planar shapes are the more."""
    planar = 0
    strays: dict[Path, InputError] = {}
    for file, result in results.items():
        is_scan = plain(file).suffix.lower() in SCANS
        if isinstance(result, InputError):
            if is_scan:
                strays[file] = NotAShapeFile(str(result))
        elif any(shape.dimensions == 3 for shape in result.shapes):
            why = f"{file}: a 3D mesh among planar shapes, which cannot be mixed. Read it apart."
            strays[file] = NotAShapeFile(why) if is_scan else InputError(why)
        elif not is_scan:
            planar += len(result.shapes)
    return strays if planar > len(strays) else {}


def with_slices_stacked(outcomes: dict[Entry, Outcome], settings: Settings) -> dict[Entry, Outcome]:
    """Put each volume in the place of its slices. It counts as a file, named after them."""
    singles = {f: r for (f, r), each in outcomes.items() if isinstance(each, SingleImage)}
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
