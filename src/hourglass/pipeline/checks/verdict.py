"""What the validate stage found. docs/reference/results.md describes validation.json."""

from dataclasses import dataclass

from msgspec import UNSET, UnsetType

from hourglass.base.result_folder import JsonObject


@dataclass(frozen=True)
class Method:
    """How both kinds of verdict begin."""

    passed: bool
    referee: str
    metric: str
    relative_tolerance: float
    seed: int


@dataclass(frozen=True)
class Failure(Method):
    mismatch: JsonObject  # the shapes, the direction and the message


@dataclass(frozen=True)
class CheckedShapes:
    """The output of the stage that checks a chunk's diagrams."""

    count: int
    worst_error: float


@dataclass(frozen=True)
class SimplifiedPair:
    """A pair that went through both engines only as simplified copies."""

    a: str
    b: str
    tolerance: float
    vertices: list[int]  # of each copy
    estimated_rows: int


@dataclass(frozen=True)
class OversizedPair:
    a: str
    b: str
    estimated_rows: int


@dataclass(frozen=True)
class EngineAgreement:
    pairs_compared: int
    worst_error: float
    row_limit: int
    simplified: list[SimplifiedPair]
    left_out: list[OversizedPair]


@dataclass(frozen=True)
class Spread:
    worst: float
    median: float


@dataclass(frozen=True)
class Sampling:
    """By how much evenly spaced directions would have missed the totals."""

    directions: int
    integral_relative_error: Spread
    maximum_relative_error: Spread


@dataclass(frozen=True)
class PoseSearch:
    poses: int
    worst_gain: float  # the largest share by which those fixed poses beat the search


@dataclass(frozen=True)
class Verdict(Method):
    shapes_checked: int
    pairs_checked: int
    pairs_total: int
    searches_checked: int
    directions_per_pair: int
    worst_error: float
    worst_diagram_error: float
    flight_plans: EngineAgreement
    sampling: Sampling | None  # only in the plane
    pose_search: PoseSearch | UnsetType = UNSET  # only for any rotation


@dataclass(frozen=True)
class SampledCurve:
    at: list[float]
    values: list[float]


@dataclass(frozen=True)
class Example:
    """A checked pair, for the report to draw. In 3D it is on one of the circles."""

    a: str
    b: str
    curve: SampledCurve
    gudhi: list[tuple[float, float]]  # directions, each with the referee's distance


@dataclass(frozen=True)
class Passed:
    """The output of the validate stage."""

    verdict: Verdict
    examples: list[Example]
