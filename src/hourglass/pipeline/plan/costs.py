"""Rough estimates of a run's work, and the size of chunk that follows from them.

The work of a pair is its shapes' mean number of vertices, plus a cost however small they are.
"""

import math

from hourglass.compare.comparison import ANY, COMMON, Comparison
from hourglass.pipeline.plan.kinds import CHUNK_WORK, Kind
from hourglass.pipeline.plan.listing import Listing

WORK_IN_A_SECOND = 5e6
PAIR_COST = 100
FULL_ENGINE_COST = 3000
# In pairs of the default comparison: all that is done once for a shape, and its common pose.
SHAPE_COST = 250
POSE_COST = 50
# Likewise: one search over all rotations, and one that tries mirror images too.
ANY_COST = 6
MIRRORED_ANY_COST = 9
# Every block reads its vines again, so their own work is shared among no more chunks than this.
FEW_CHUNKS = 4
# So many pairs are also compared unsimplified, which is the work that the user wants to save.
TRIAL_PAIRS = 4


class Costs:
    def __init__(self, listing: Listing, kind: Kind) -> None:
        self.kind = kind
        settings, comparison = kind.settings, kind.comparison
        self.shape_count = len(listing.vertices)
        self.largest = max(listing.vertices)
        self.total_vertices = sum(listing.vertices)
        self.mean_vertices = listing.kept_share * self.total_vertices / self.shape_count
        # A shape's number of vertices, as the mean vertex finds it.
        crowding = listing.kept_share * sum(v * v for v in listing.vertices) / self.total_vertices
        share = comparison.directions.vertex_share
        sweeps = comparison.directions.circles * share
        self.relative = sweeps * relative_cost(comparison, kind.is_pruned, crowding * share)
        self.pair_work = (PAIR_COST + self.mean_vertices) * self.relative
        once = SHAPE_COST + (POSE_COST if settings.align.rotations == COMMON else 0)
        self.shape_work = (PAIR_COST + self.mean_vertices) * once * max(sweeps, 1)
        # The referee's time grows with the vertices, so by default larger shapes get fewer pairs.
        self.pairs_checked_at_once = int(min(max(50_000 / self.mean_vertices, 64), 1000))
        asked = settings.validation.pairs
        named = {"auto": self.pairs_checked_at_once, "all": self.kind.cells}
        self.checked_pairs = named[asked] if isinstance(asked, str) else asked

    @property
    def seconds_of_pairs(self) -> float:
        return self.kind.pair_count * self.pair_work / WORK_IN_A_SECOND

    @property
    def seconds(self) -> float:
        return self.seconds_of_pairs + self.shape_count * self.shape_work / WORK_IN_A_SECOND

    def chunk_size(self) -> int:
        chunks = self.kind.chunk_count(self.pair_work, self.seconds * WORK_IN_A_SECOND)
        # A few large shapes are much work before their pairs begin.
        chunks = max(chunks, min(self.shape_count * self.shape_work / CHUNK_WORK, FEW_CHUNKS))
        size = math.ceil(self.shape_count / min(math.ceil(chunks), self.kind.most_chunks))
        # A round size usually outlasts a few added shapes, and with it the tables before them.
        step = max(10 ** (len(str(size)) - 1) // 2, 1)
        return step * math.ceil(size / step)


def relative_cost(comparison: Comparison, is_pruned: bool, crowding: float) -> float:
    """Return the rough cost of a pair on one circle, where the default's is 1."""
    if comparison.uses_flight_plans:
        return FULL_ENGINE_COST
    poses = comparison.turns * (2 if comparison.reflections else 1)
    families = 2 if comparison.extended else 1
    if comparison.is_wasserstein:
        # Every point takes part and meets many others, and the bounds prune little.
        each = 3 + crowding / (4 * comparison.order)
        return families * each * (3 if comparison.rotations == ANY else poses)
    each = max(poses / 2, 1)
    if comparison.rotations == ANY:
        searches = 2 if comparison.maximum_search else 1
        each = searches * (MIRRORED_ANY_COST if comparison.reflections else ANY_COST)
    return families * each / (4 if is_pruned else 1)
