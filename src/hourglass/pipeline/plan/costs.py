"""Rough estimates of a run's work, and the size of chunk that follows from them.

The rates were fitted to outlines, trees and meshes. The benchmark `estimates` holds them against
real runs.
"""

import math
from statistics import fmean

from hourglass.compare.comparison import ANY, COMMON, Comparison
from hourglass.pipeline.plan.kinds import Kind
from hourglass.pipeline.plan.listing import Listing

WORK_IN_A_SECOND = 5e6
PAIR_COST = 100
FULL_ENGINE_COST = 3000
# For each vertex, and OVERHEAD more: all that is done once for a shape, and its common pose.
OVERHEAD = 10
SHAPE_COST = 70
POSE_COST = 35
# For each vertex that matters, on each further circle. Nearly all of a tree do, and few of a mesh.
CIRCLE_COST = 90
MESH_SHARE = 1 / 8
# In pairs: one search over all rotations, and one that tries mirror images too.
ANY_COST = 6
MIRRORED_ANY_COST = 9
# Choosing among poses takes its time however small the shapes, so a pose counts as this much.
LEAST_POSE_WORK = 75
# Every block reads its vines again, so their own work is shared among no more chunks than this.
FEW_CHUNKS = 4
# Up to that, so much of the shapes' own work is worth a job that may have a core to itself.
WORTH_A_CHUNK = 4e7
# So many pairs are also compared unsimplified, which is the work that the user wants to save.
TRIAL_PAIRS = 4
# By order, a Wasserstein sweep takes a factor times a power of the overlaps, in microseconds.
WASSERSTEIN = {1: (0.57, 1.7), 2: (1.2, 1.45)}


class Costs:
    def __init__(self, listing: Listing, kind: Kind) -> None:
        self.kind = kind
        settings, comparison = kind.settings, kind.comparison
        self.shape_count = len(listing.vertices)
        self.largest = max(listing.vertices)
        self.total_vertices = sum(listing.vertices)
        self.mean_vertices = listing.kept_share * self.total_vertices / self.shape_count
        directions = comparison.directions
        self.is_mesh = listing.triangles > self.total_vertices / 2
        self.vertices = listing.vertices
        self.mattering = self.mean_vertices * (MESH_SHARE if self.is_mesh else 1)
        overlaps = listing.overlaps
        self.sweep_work = self.work_of_sweeps(overlaps.as_compared, overlaps.as_compared)
        one_pose = max(self.sweep_work, LEAST_POSE_WORK if comparison.is_aligned else 0)
        self.pair_work = one_pose * sweeps_in_a_pair(comparison, kind.is_pruned)
        if comparison.uses_flight_plans:
            self.pair_work = (PAIR_COST + self.mean_vertices) * FULL_ENGINE_COST
        once = SHAPE_COST + (POSE_COST if settings.align.rotations == COMMON else 0)
        self.shape_work = (OVERHEAD + self.total_vertices / self.shape_count) * once
        self.shape_work += (directions.circles - 1) * self.mattering * CIRCLE_COST
        # A Wasserstein distance measures how far simplifying has moved each shape.
        self.move_work = 0.0
        if settings.simplify and comparison.is_wasserstein:
            self.move_work = self.work_of_sweeps(overlaps.as_read, overlaps.as_compared)
            self.shape_work += self.move_work
        # The referee's time grows with the vertices, so by default larger shapes get fewer pairs.
        self.pairs_checked_at_once = int(min(max(50_000 / self.mean_vertices, 64), 1000))
        asked = settings.validation.pairs
        named = {"auto": self.pairs_checked_at_once, "all": self.kind.cells}
        self.checked_pairs = named[asked] if isinstance(asked, str) else asked

    def work_of_sweeps(self, of_a: float, of_b: float) -> float:
        """Take each side's overlaps for a vertex. Return the mean work of a pair in one pose."""
        comparison = self.kind.comparison
        each = math.sqrt(of_a * of_b)
        if comparison.is_wasserstein:
            factor, power = WASSERSTEIN[comparison.order]
            # A pair has the geometric mean of its two shapes' overlaps.
            mean_root = fmean((each * count) ** (power / 2) for count in self.vertices)
            microseconds = self.mattering + factor * mean_root**2
        else:
            overlaps = each * self.total_vertices / self.shape_count
            microseconds = 3 * math.sqrt(self.mattering) + 3 * math.sqrt(overlaps)
        sweeps = comparison.directions.circles * (2 if comparison.extended else 1)
        return sweeps * microseconds / 1e6 * WORK_IN_A_SECOND

    @property
    def seconds_of_pairs(self) -> float:
        return self.kind.pair_count * self.pair_work / WORK_IN_A_SECOND

    @property
    def seconds(self) -> float:
        checks = min(self.checked_pairs, self.kind.pair_count) * self.sweep_work
        others = self.shape_count * self.shape_work + checks
        return self.seconds_of_pairs + others / WORK_IN_A_SECOND

    def chunk_size(self) -> int:
        chunks = self.kind.chunk_count(self.pair_work, self.seconds * WORK_IN_A_SECOND)
        # A few large shapes are much work before their pairs begin.
        chunks = max(chunks, min(self.shape_count * self.shape_work / WORTH_A_CHUNK, FEW_CHUNKS))
        size = math.ceil(self.shape_count / min(math.ceil(chunks), self.kind.most_chunks))
        # A round size usually outlasts a few added shapes, and with it the tables before them.
        step = max(10 ** (len(str(size)) - 1) // 2, 1)
        return step * math.ceil(size / step)


def sweeps_in_a_pair(comparison: Comparison, is_pruned: bool) -> float:
    """Return the work of a pair, where that of one pose is 1."""
    poses = comparison.turns * (2 if comparison.reflections else 1)
    if comparison.is_wasserstein:  # The bounds prune little.
        return 3 if comparison.rotations == ANY else poses
    each = max(poses / 2, 1)
    if comparison.rotations == ANY:
        searches = 2 if comparison.maximum_search else 1
        each = searches * (MIRRORED_ANY_COST if comparison.reflections else ANY_COST)
    return each / (4 if is_pruned else 1)
