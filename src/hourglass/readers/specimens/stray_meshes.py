"""A few 3D meshes that lie among many planar shapes, and are no part of that set."""

from collections.abc import Mapping
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile, plain
from hourglass.readers.one_file import Collection

Outcome = Collection | InputError
# Releases before 0.3.0 passed over these formats, so their folders must still be read.
SCANS = (".ply", ".stl")


def stray_meshes(results: Mapping[Path, Outcome]) -> dict[Path, InputError]:
    """Return why each is left out. Unless planar shapes are the more, the set is simply mixed."""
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
