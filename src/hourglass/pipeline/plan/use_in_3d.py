"""The memory and time that a job on 3D shapes is expected to use.

A job works on one shape at a time, and may hold others. So its memory follows the largest shape and
those held, and its time the vertices that pass through it. The benchmark `requests` holds these
rates against measured use.
"""

from collections.abc import Mapping, Sequence
from heapq import nlargest
from pathlib import Path
from typing import NamedTuple

from hourglass.pipeline.plan.blocks import Block
from hourglass.pipeline.plan.costs import TRIAL_PAIRS, WORK_IN_A_SECOND
from hourglass.pipeline.plan.plan import Plan
from hourglass.settings.circles import CIRCLES
from hourglass.settings.types import Settings

IDLE_MB = 450  # the libraries and the kernels
HELD_BYTES = 120  # for a vertex of a mesh, with its edges and triangles


class Use(NamedTuple):
    megabytes: float
    seconds: float


class Rate(NamedTuple):
    working_bytes: float  # for each vertex of the largest shape
    microseconds: float  # for each vertex that passes through

    def use(self, largest: float, passing: float, held: float = 0) -> Use:
        memory = self.working_bytes * largest + HELD_BYTES * held
        return Use(IDLE_MB + memory / 1e6, self.microseconds * passing / 1e6)


Rates = dict[str, Rate]  # by stage. Any other is idle beside these.


class Format(NamedTuple):
    bytes_in_a_vertex: float
    microseconds: float  # to read a vertex


# A PLY file may be text, with twice the bytes, and then seems to have twice its vertices.
MESH_FORMATS = {
    ".ply": Format(38, 9),
    ".stl": Format(100, 11),
    ".obj": Format(80, 19),
    ".off": Format(80, 11),
}
TEXT_STL = Format(600, 21)
NEURON = Format(50, 27)
# Uncompressed, at a byte for each voxel. No size tells what a compressed volume holds.
VOLUME = Format(130, 16)
READING_BYTES = 700
# Simplifying a shape, which includes its vines on every circle.
SIMPLIFYING = Rate(2200, 80)
# At the default number of circles.
MESHES: Rates = {
    "prepare": Rate(1100, 30),
    "ingest": Rate(300, 1),
    "vines": Rate(1000, 70),
    "features": Rate(600, 5),
    "validate_shapes": Rate(1000, 110),
    "hourglass": Rate(1500, 10),
    "validate": Rate(1200, 80),
    "report": Rate(1000, 12),
    "figures": Rate(1000, 12),
}
# Nearly every vertex of a tree matters on each circle, and few of a mesh do.
TREES = MESHES | {
    "vines": Rate(1000, 320),
    "validate_shapes": Rate(12_000, 60),
    "hourglass": Rate(1500, 35),
}


def format_of(file: Path, size: int) -> Format:
    suffix = file.suffix.lower()
    # A binary STL file has a header of 84 bytes, and 50 for each triangle.
    if suffix == ".stl" and (size - 84) % 50:
        return TEXT_STL
    return MESH_FORMATS.get(suffix, NEURON if suffix in (".swc", ".eswc") else VOLUME)


def reading_use(sizes: Mapping[Path, int], settings: Settings) -> Use:
    """The one job that reads holds every shape, and simplifies two on trial."""
    vertices = [0.0]
    seconds = 0.0
    for file, size in sizes.items():
        kind = format_of(file, size)
        vertices.append(size / kind.bytes_in_a_vertex)
        seconds += vertices[-1] * kind.microseconds / 1e6
    rate = SIMPLIFYING if settings.simplify else Rate(READING_BYTES, 0)
    use = rate.use(max(vertices), passing=2 * max(vertices), held=sum(vertices))
    return use._replace(seconds=use.seconds + seconds)


def preparing_use(part: str, plan: Plan) -> Use:
    """Each job poses the templates anew, and holds them as read and normalised."""
    own = [plan.listing.vertices[i] for i in plan.chunk_named(part).shapes]
    templates = [plan.listing.vertices[i] for i in plan.listing.draw.templates]
    rate = MESHES["prepare"]
    posing = rate.use(max(templates, default=0), sum(templates) / 3, held=2 * sum(templates))
    rate = SIMPLIFYING if plan.settings.simplify else rate
    shapes = rate.use(max(own), sum(own), held=2 * sum(templates))
    seconds = posing.seconds + shapes.seconds + seconds_of(len(own) * plan.costs.move_work)
    return Use(max(posing.megabytes, shapes.megabytes), seconds)


def block_use(block: Block, plan: Plan, rates: Rates) -> Use:
    """The sweeps take only vines. Each shape is read once, for the estimate of the error."""
    vertices = simplified_vertices(sorted({*block.rows, *block.columns}), plan)
    use = rates["hourglass"].use(max(vertices), sum(vertices))
    reading = use.seconds * plan.comparison.directions.circles / CIRCLES
    return Use(use.megabytes, reading + seconds_of(block.size * plan.costs.pair_work))


def seconds_of(work: float) -> float:
    """The estimate of a sweep is good to a factor of about two, so this is the higher end."""
    return 2 * work / WORK_IN_A_SECOND


def simplified_vertices(numbers: Sequence[int], plan: Plan) -> list[float]:
    return [plan.listing.vertices[i] * plan.listing.kept_share for i in numbers]


def stage_use(stage: str, part: str, plan: Plan) -> Use:
    costs = plan.costs
    rates = MESHES if costs.is_mesh else TREES
    circles = plan.comparison.directions.circles / CIRCLES
    rate = rates.get(stage, Rate(0, 0))
    if stage == "prepare":
        return preparing_use(part, plan)
    if stage == "hourglass":
        return block_use(plan.sweeps[part], plan, rates)
    if stage == "features":
        own = simplified_vertices(plan.chunk_named(part).shapes, plan)
        return rate.use(max(own), sum(own))
    if stage in ("vines", "validate_shapes"):
        own = simplified_vertices(plan.chunk_named(part).shapes, plan)
        # Only the check holds a shape's vines on all circles, and only a tree's are large.
        held_circles = circles if stage == "validate_shapes" and rates is TREES else 1
        return rate.use(max(own) * held_circles, sum(own) * circles)
    if stage == "ingest" and plan.settings.simplify:
        # It compares a few pairs unsimplified.
        passing = sum(nlargest(2 * TRIAL_PAIRS, plan.listing.vertices)) * circles
        use = rates["vines"].use(sum(nlargest(2, plan.listing.vertices)), passing)
        as_read = plan.listing.overlaps.as_read
        sweeping = seconds_of(TRIAL_PAIRS * costs.work_of_sweeps(as_read, as_read))
        return use._replace(seconds=use.seconds + sweeping)
    largest = costs.largest * plan.listing.kept_share
    if stage == "validate":
        sides = 2 * min(costs.checked_pairs, plan.kind.pair_count)
        held = min(2 * costs.pairs_checked_at_once, sides, costs.shape_count)
        # The referee's lists of neighbours take as much as a shape does.
        use = rate.use(largest, sides * costs.mean_vertices, 2 * held * costs.mean_vertices)
        return use._replace(seconds=use.seconds + seconds_of(sides / 2 * costs.sweep_work))
    return rate.use(largest, costs.shape_count * costs.mean_vertices)
