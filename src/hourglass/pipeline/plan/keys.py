"""What is current. It follows from digests kept in the result folder, never from clocks."""

from collections.abc import Container
from functools import cache, cached_property
from importlib.metadata import version
from operator import attrgetter
from pathlib import Path

from hourglass.base.digests import (
    PACKAGE,
    digest,
    file_hash,
    files_digest,
    imports_of,
    source_digest,
)
from hourglass.base.result_folder import DETAILS, LISTING, MANIFEST, READ_SHAPES, SHAPES, content_of
from hourglass.compare.comparison import COMMON, Comparison
from hourglass.errors import InputError
from hourglass.pipeline.plan.listing import Listing, Params
from hourglass.pipeline.plan.mismatches import failed_checks
from hourglass.readers.find_files import input_files
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document
from hourglass.store.results import holds

# Stages import these, but no value in a table comes from them, so a stage's code ends there.
BESIDE_THE_VALUES = (
    "pipeline/job/",
    "pipeline/plan/",  # It chooses a table's shapes and pairs, and so is in the table's name.
    "shapes/building/",  # Shape's constructors. A shape's own digest stands for how it was read.
    "shapes/pictures/",
    "compare/phrases.py",
    "base/text.py",
    "base/result_folder.py",
)
LIBRARIES = (
    *("numpy", "numba", "pandas", "pyarrow", "gudhi", "shapely", "pillow", "snakemake"),
    *("fast-simplification", "scikit-image", "scipy"),
)


@cache
def library_versions() -> dict[str, str]:
    return {library: version(library) for library in LIBRARIES}


def input_hashes(settings: Settings) -> dict[str, str]:
    return {str(file): file_hash(file) for file in input_files(settings)}


@cache
def code_of(stage: str) -> set[Path]:
    """Return the files that a stage's values can depend on, by following its imports."""
    files = set()
    waiting = [PACKAGE / "pipeline" / "stages" / f"{stage}.py"]
    while waiting:
        file = waiting.pop()
        name = str(file).removeprefix(f"{PACKAGE}/")
        if file not in files and not name.startswith(BESIDE_THE_VALUES):
            files.add(file)
            waiting += imports_of(file)
    return files


def code_digest(*stages: str) -> str:
    return files_digest(set().union(*map(code_of, stages)))


def as_written(settings: Settings, names: Container[str]) -> dict[str, object]:
    return {name: value for name, value in vars(settings).items() if name in names}


def reading_key(settings: Settings, params: Params, hashes: dict[str, str]) -> str:
    """It has all the code but the command's, which only turns words into settings."""
    others = ("cli.py", "commands", "bundled", "__pycache__")
    code = [path.name for path in PACKAGE.iterdir() if path.name not in others]
    values = as_written(settings, params["read"])
    return digest(source_digest(*code), library_versions(), params, values, hashes)


class RuleKeys:
    """The values of each rule's params, and the digests that are made from them."""

    def __init__(self, listing: Listing, settings: Settings) -> None:
        self.listing = listing
        self.settings = settings
        align, nearest = settings.align, settings.nearest
        comparison = Comparison.of(settings, listing.dimensions)
        templates = [listing.digests[i] for i in listing.draw.templates]
        for_features = [listing.digests[i] for i in listing.draw.for_features]
        pose_of_features = [align.rotations != 1, align.reflections, for_features]
        pair_poses = [comparison.rotations, comparison.reflections, comparison.maximum_search]
        # Some settings act only beside another, or on some shapes. Here they are as they act.
        self.in_effect: dict[str, object] = {
            "centre": settings.is_centred,
            "scale": settings.is_scaled,
            "normalize": settings.normalized_by,
            "circles": comparison.directions.circles,
            "common_pose": [align.reflections, templates] if align.rotations == COMMON else None,
            "pair_poses": pair_poses,
            "pose_of_features": pose_of_features if comparison.is_aligned else None,
            "simplified_for": [settings.metric, pair_poses] if settings.simplify else None,
            "search": [nearest.k, nearest.objective, not settings.reference] if nearest.k else None,
        }

    def value(self, name: str) -> object:
        return self.in_effect[name] if name in self.in_effect else attrgetter(name)(self.settings)

    def key(self, rule: str) -> str:
        """Cover a rule's params and code. After a mismatch, no earlier key is used again."""
        values = {name: self.value(name) for name in self.listing.params[rule]}
        return digest(values, code_digest(rule), self.listing.failed_checks)

    @cached_property
    def preparing(self) -> str:
        """Wherever this is the same, a shape as read gives the same prepared shape."""
        return digest(self.key("prepare"), library_versions())

    @cached_property
    def transforming(self) -> str:
        """And here the same vines, in chunks that are cut in the same way."""
        planning = source_digest("pipeline/plan", "pipeline/stages/ingest.py")
        return digest(self.key("vines"), code_digest("prepare"), planning, library_versions())

    @cached_property
    def method(self) -> str:
        """And here two prepared shapes give the same results."""
        return digest(self.key("hourglass"), code_digest("vines", "flight_plans"))

    @cached_property
    def run(self) -> str:
        listing = self.listing
        values = as_written(self.settings, set().union(*listing.params.values()))
        return digest(listing.reading, listing.digests, values, listing.failed_checks)


def current_listing(folder: Path, settings: Settings, may_fail: bool = False) -> Listing | None:
    """Return the listing, if the shapes as read are what the input files would give now.

    Unless it `may_fail`, no validation must have failed since it was made.
    """
    try:
        listing = read_document(folder / LISTING, Listing)
        reading = reading_key(settings, listing.params, input_hashes(settings))
    except (InputError, OSError):  # The read stage remakes the file, or reports the bad input.
        return None
    is_whole = listing.table == file_hash(folder / READ_SHAPES) and (folder / DETAILS).exists()
    is_trusted = may_fail or listing.failed_checks == failed_checks(folder)
    return listing if is_whole and is_trusted and listing.reading == reading else None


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
    return is_ingested(folder, listing) and holds(folder, RuleKeys(listing, settings).run)
