"""Which module reads which kind of file. Standard library only: the Snakefile imports it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from hourglass.errors import InputError

if TYPE_CHECKING:
    from hourglass.readers.frames import Spacing
    from hourglass.readers.lonlat import Coordinates
    from hourglass.settings.types import Settings
    from hourglass.shapes.building.drawing import Drawing

# Each module has `read(path, settings) -> Reading`, and is imported when its first file is met.
READERS = {
    **dict.fromkeys([".csv", ".tsv", ".txt", ".dat", ".xy", ".xlsx", ".parquet"], "tables.points"),
    ".npy": "tables.npy",
    **dict.fromkeys([".png", ".gif", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg"], "images.masks"),
    ".tps": "tables.tps",
    **dict.fromkeys([".roi", ".zip"], "vector.roi"),
    ".svg": "vector.svg",
    **dict.fromkeys([".geojson", ".json"], "vector.geojson"),
    ".shp": "vector.shapefiles",
    ".graphml": "graphs.graphml",
    **dict.fromkeys([".swc", ".eswc"], "graphs.swc"),
    **dict.fromkeys([".nii", ".nrrd"], "volumes.medical"),
    ".obj": "meshes.obj",
    ".off": "meshes.off",
    ".ply": "meshes.ply",
    ".stl": "meshes.stl",
}
# These hold no shapes, but are opened to tell what they are.
OPENED = {".xml": "vector.annotators"}
# Formats that users have and we do not read: what each is, and the way to one that we do.
FOREIGN = {
    ".gpkg": "a GeoPackage. Convert it: ogr2ogr -f GeoJSON out.geojson in.gpkg",
    ".mat": "a MATLAB file. In Python, save each outline with "
    "numpy.save('a.npy', scipy.io.loadmat(FILE)[NAME])",
    ".nts": "an NTSYS file. See that its header ends in DIM=2. In R, load it with "
    "geomorph::readland.nts, and save each outline's matrix with write.csv(outline, 'a.csv')",
    ".rds .rda .rdata": "one of R's files. Open it in R with readRDS or load, and save each "
    "outline's matrix of x and y with write.csv(outline, 'a.csv')",
    ".glb .gltf .fbx .dae .wrl": "a kind of mesh. Save it as PLY, for example in MeshLab",
    ".vtk .vtp .vtu": "a VTK file. Save it as PLY, in Python with "
    "pyvista.read(FILE).extract_surface().save('a.ply')",
    ".mha .mhd .nhdr .mrc .dcm": "a kind of volume. In Python, save it with "
    "SimpleITK.WriteImage(SimpleITK.ReadImage(FILE), 'a.nrrd')",
    ".h5 .hdf5 .hdf .ims": "an HDF5 file. In Python, save an array with "
    "numpy.save('a.npy', h5py.File(FILE)[NAME])",
    ".zarr": "part of a Zarr store. In Python, save an array with "
    "numpy.save('a.npy', zarr.open(ITS_FOLDER, mode='r')[:])",
    ".xls .ods": "an .xls or .ods workbook. Save it as .xlsx",
    ".tar .tgz .7z .rar": "an archive. Unpack it, or use zip",
}
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".shp.xml")
# A TUDataset is several files with one prefix. The file of edges stands for them all.
TU_EDGES = "_A.txt"
TU_GRAPHS = "_graph_indicator.txt"

LARGEST_FILE = 500_000_000  # bytes, also once unpacked
# These are read piece by piece, and a million cells take up to 2 GB.
LONG_TABLES = (".csv", ".tsv", ".parquet")
LARGEST_TABLE = 4_000_000_000
MOST_PIXELS = 170_000_000
DEEPEST_NESTING = 100


class NotAShapeFile(InputError):
    """A sound file that holds something else. Beside shape files it is a stray, not an error."""

    photographs: tuple[str, ...] = ()  # that it annotates, and that are therefore no masks


class SingleImage(InputError):
    """One plane where a volume is wanted. With others like it, it may be a slice."""


def single_image(path: Path) -> SingleImage:
    return SingleImage(
        f"{path}: is a single image, but dimensions is 3. Give each volume's slices a folder and "
        "names that differ in one number, or read planar shapes apart, without --dimensions 3."
    )


class NoCoordinates(InputError):
    """A table without x and y. Beside shape files, it may be their sample sheet."""


@dataclass
class Reading:
    """What one file gave. Notes and problems are single lines that begin with the file.

    A problem stands for one shape that could not be read from a file of many.
    """

    drawings: list[Drawing]
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    # Which way y points in the drawings, as far as the file tells. "flipped" is an image's
    # coordinates that the reader has turned upright, which the setting y_axis then leaves alone.
    y_axis: Literal["unknown", "up", "down", "flipped"] = "unknown"
    image_ids: dict[str, str | None] = field(default_factory=dict)  # by a drawing's place
    coordinates: Coordinates = "unknown"
    pixel: Spacing | None = None  # of a planar image
    scale: tuple[float, str] | None = None  # the physical length of one unit of the drawings
    top: int = 0  # the y of an image's first row, once it is flipped
    left_out: list[str] = field(default_factory=list)  # for each object that was, what it is
    is_textured: bool = False  # so that pictures beside it are no masks


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place before an error that knows only its cause and remedy."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {str(error).removesuffix('.')}.") from None


def each_drawn(
    source: Path | str, items: Mapping[str, Any], draw: Callable[[Any], Drawing]
) -> Reading:
    """Return a drawing or a problem for each item. The keys are their places."""
    reading = Reading([])
    for place, item in items.items():
        try:
            with located(f"{source}, {place}"):
                drawing = draw(item)
        except InputError as error:
            reading.problems.append(str(error))
        else:
            drawing.place = place
            reading.drawings.append(drawing)
    return reading


def plain(path: Path) -> Path:
    """Return the name that tells a file's format: without .gz, or the .txt that sites add."""
    name = re.sub(r"(?i)(?<=.)\.gz$|(?<=\.svg)z$", "", path.name)
    return path.parent / re.sub(r"(?i)(?<=\.swc)\.txt$", "", name)


def is_readable(path: Path) -> bool:
    return plain(path).suffix.lower() in READERS | OPENED and path.name != "zarr.json"


def why_unread(path: Path) -> str | None:
    """Name a format that is known but not read."""
    is_in_zarr = any(folder.suffix.lower() == ".zarr" for folder in path.parents)
    suffix = ".zarr" if is_in_zarr else plain(path).suffix.lower()
    known = (text for suffixes, text in FOREIGN.items() if suffix in suffixes.split())
    return next((text.replace(". ", ", which is not read. ", 1) + "." for text in known), None)


def companions(path: Path) -> list[Path]:
    """Return the other files that are read with this one."""
    name = plain(path).name
    if name.lower().endswith(".shp"):
        parts = [name[:-4] + end for part in SHAPEFILE_PARTS for end in (part, part.upper())]
        files = (path.with_name(part + end) for part in parts for end in ("", ".gz"))
        return [file for file in files if file.exists()]
    prefix = name.removesuffix(TU_EDGES)
    if prefix == name or not any(
        path.with_name(prefix + TU_GRAPHS + e).exists() for e in ("", ".gz")
    ):
        return []
    starts = tuple(f"{prefix}_{part}" for part in ("graph_", "node_", "edge_", "label_"))
    return sorted(file for file in path.parent.iterdir() if file.name.startswith(starts))


def reader_name(path: Path) -> str:
    is_graphs = plain(path).name.endswith(TU_EDGES) and companions(path)
    return "graphs.tudataset" if is_graphs else (READERS | OPENED)[plain(path).suffix.lower()]


def size_limit(path: Path) -> int:
    return LARGEST_TABLE if plain(path).suffix.lower() in LONG_TABLES else LARGEST_FILE


def check_file_size(path: Path, limit: int) -> None:
    if path.stat().st_size > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB. Split the file.")


def read_file(path: Path, settings: Settings) -> Reading:
    for file in (path, *companions(path)):
        check_file_size(file, size_limit(file))
    reading = import_module(f"{__package__}.{reader_name(path)}").read(path, settings)
    # Only reading tells a table of outlines from a sample sheet, which is welcome beside 3D shapes.
    if settings.dimensions == 3 and not all(map(is_in_3d, reading.drawings)):
        raise InputError(
            f"{path}: a {path.suffix.lower()} file holds only planar shapes, but dimensions is 3. "
            "Move it out of the input. Shapes in 3D come from meshes, SWC files and volumes."
        )
    return reading


def is_in_3d(drawing: Drawing) -> bool:
    """Only a graph can be, and then it is all that the drawing has."""
    return drawing.graph is not None and drawing.graph.dimensions == 3
