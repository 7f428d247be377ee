"""What is current. It follows from digests kept in the result folder, never from clocks."""

from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path

from hourglass.digests import digest, file_hash, source_digest
from hourglass.errors import InputError
from hourglass.pipeline.manifest import Manifest
from hourglass.readers.listing import input_files
from hourglass.result_folder import MANIFEST, SHAPES
from hourglass.setting_types import Settings
from hourglass.store.documents import read_document
from hourglass.store.results import holds

# The code that vines and pairs depend on. The shapes' own digests stand for the readers.
TABLE_CODE = (
    ".",
    "geometry",
    "shapes",
    "vines",
    "kinetic",
    "engines",
    "compare",
    "store",
    "pipeline",
)
ALL_CODE = (*TABLE_CODE, "readers", "morphology", "stats", "analysis", "validation", "report")
LIBRARIES = ("numpy", "numba", "pandas", "pyarrow", "gudhi", "shapely", "pillow", "snakemake")
# The settings that only later stages read.
AFTER_INGEST = (
    "nearest",
    "engine",
    "flight_plans",
    "block_size",
    "csv_limit",
    "validation",
    "groups",
    "figures",
)


@cache
def library_versions() -> dict[str, str]:
    return {library: version(library) for library in LIBRARIES}


def input_hashes(settings: Settings) -> dict[str, str]:
    return {str(file): file_hash(file) for file in input_files(settings)}


def reading_key(settings: Settings, hashes: dict[str, str]) -> str:
    reading = {key: value for key, value in asdict(settings).items() if key not in AFTER_INGEST}
    return digest(source_digest(*ALL_CODE), library_versions(), reading, hashes)


def run_key(reading: str, shape_digests: list[str], settings: Settings) -> str:
    return digest(reading, shape_digests, settings)


def current_manifest(folder: Path, settings: Settings) -> Manifest | None:
    """Return the manifest, if the table of shapes is what the input files would give now."""
    try:
        manifest = read_document(folder / MANIFEST, Manifest)
        reading = reading_key(settings, input_hashes(settings))
    except (InputError, OSError):  # The ingest stage remakes the file, or reports the bad input.
        return None
    if manifest.reading == reading and manifest.table == file_hash(folder / SHAPES):
        return manifest
    return None


def is_ingested(folder: Path, settings: Settings) -> bool:
    return current_manifest(folder, settings) is not None


def is_current(folder: Path, settings: Settings) -> bool:
    """Tell whether the results are those of these settings, input files and code."""
    manifest = current_manifest(folder, settings)
    if manifest is None:
        return False
    return holds(folder, run_key(manifest.reading, manifest.digests, settings))
