"""What is current. It follows from digests kept in the result folder, never from clocks."""

from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from hourglass.base.digests import digest, file_hash, source_digest
from hourglass.base.result_folder import DETAILS, LISTING, MANIFEST, READ_SHAPES, SHAPES, content_of
from hourglass.compare.comparison import COMMON, Comparison
from hourglass.errors import InputError
from hourglass.pipeline.plan.listing import Listing
from hourglass.pipeline.plan.mismatches import failed_checks
from hourglass.readers.find_files import input_files
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document
from hourglass.store.results import holds

# The code that the values of a pair depend on, once its two shapes are prepared.
PAIR_CODE = ("jit", "geometry", "shapes", "vines", "kinetic", "engines", "compare", "curve.py")
PAIR_CODE += ("store", "pipeline/pairs")
TABLE_CODE = (*PAIR_CODE, "settings", "base", "prepare", "morphology", "pipeline")
ALL_CODE = (*TABLE_CODE, "readers", "stats", "analysis", "validation", "report")
LIBRARIES = (
    *("numpy", "numba", "pandas", "pyarrow", "gudhi", "shapely", "pillow", "snakemake"),
    *("fast-simplification", "scikit-image"),
)
# The settings that only the stages after ingest read.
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


def preparation_key(listing: Listing, settings: Settings) -> str:
    """Cover all that lies between a shape as it was read and its vines."""
    frame = [settings.is_centred, settings.is_scaled, settings.normalized_by]
    pose = None
    if settings.align.rotations == COMMON:
        pose = [settings.align.reflections, [listing.digests[i] for i in listing.draw.templates]]
    circles = Comparison.of(settings, listing.dimensions).circle_count
    steps = [frame, settings.simplify, settings.extended, pose, circles]
    return digest(source_digest(*TABLE_CODE), library_versions(), steps, listing.failed_checks)


def method_key(listing: Listing, settings: Settings, comparison: Comparison) -> str:
    """Two prepared shapes have the same results in any two runs with the same key."""
    search = None
    if settings.nearest.k:
        search = [settings.nearest, settings.reference is None]
    return digest(source_digest(*PAIR_CODE), comparison, search, listing.failed_checks)


def checking_key(settings: Settings, *, of_pairs: bool) -> str:
    """Cover all that a verdict depends on, beside the tables that it is about."""
    asked = settings.validation if of_pairs else replace(settings.validation, pairs=0, directions=0)
    return digest(source_digest("validation"), asked)


def run_key(listing: Listing, settings: Settings) -> str:
    return digest(listing.reading, listing.digests, settings, listing.failed_checks)


def current_listing(folder: Path, settings: Settings) -> Listing | None:
    """Return the listing, if the shapes as read are what the input files would give now."""
    try:
        listing = read_document(folder / LISTING, Listing)
        reading = reading_key(settings, input_hashes(settings))
    except (InputError, OSError):  # The read stage remakes the file, or reports the bad input.
        return None
    is_whole = listing.table == file_hash(folder / READ_SHAPES) and (folder / DETAILS).exists()
    is_up_to_date = listing.reading == reading and listing.failed_checks == failed_checks(folder)
    return listing if is_whole and is_up_to_date else None


def is_ingested(folder: Path, listing: Listing) -> bool:
    """Tell whether the table of shapes is the one that was made from this listing."""
    manifest = content_of(folder / MANIFEST)
    is_from_it = manifest.get("reading") == listing.reading
    return is_from_it and manifest.get("table") == file_hash(folder / SHAPES)


def is_current(folder: Path, settings: Settings) -> bool:
    """Tell whether the results are those of these settings, input files and code."""
    listing = current_listing(folder, settings)
    if listing is None:
        return False
    return is_ingested(folder, listing) and holds(folder, run_key(listing, settings))
