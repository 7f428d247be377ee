"""What planning needs to know of the shapes that were read. Every job loads it, so it is small."""

from dataclasses import dataclass, field

from hourglass.pipeline.plan.mismatches import FailedCheck

# For each rule of the workflow, the names of the settings that it depends on.
Params = dict[str, list[str]]


@dataclass(frozen=True)
class Draw:
    """The shapes that were drawn by lot, by their numbers. A list is empty if it is not needed."""

    templates: list[int]  # of a common pose, in the order of the draw
    exemplars: list[int]  # rising
    probes: list[int]  # further shapes, whose pairs show how well the exemplars serve
    # Where each pair takes its own pose: the templates of the common one that features need.
    for_features: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Overlaps:
    """The pairs of a diagram's points whose intervals overlap, for each vertex as it was read.

    They are the edges that a matching has to weigh.
    """

    as_read: float = 0.0
    as_compared: float = 0.0


@dataclass(frozen=True)
class Listing:
    """Each list has an entry for each shape as it was read. The first `references` are that set."""

    reading: str  # a digest of the input files, the reading settings and the code
    table: str  # the hash of the table of shapes as read
    names: list[str]
    references: int
    digests: list[str]
    vertices: list[int]
    kept_share: float  # about this share of the vertices is left by simplifying
    draw: Draw
    dimensions: int
    triangles: int  # of all the shapes together
    failed_checks: list[FailedCheck]  # of all earlier runs here
    params: Params
    overlaps: Overlaps = Overlaps()
