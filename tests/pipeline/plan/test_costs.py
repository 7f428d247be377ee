"""The estimate of work follows what a matching has to weigh, and long work is announced."""

from dataclasses import replace

from configured import listing_of, settings_with

import hourglass as hg
from hourglass.pipeline.messages.notices import long_work_notice
from hourglass.pipeline.pairs.trial import on_trial, overlap_count
from hourglass.pipeline.plan.listing import Overlaps
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import stage_needs
from hourglass.prepare.planar.preparer import PlanarPreparer


def comb(teeth, depth=100):
    return hg.Shape.from_outline([(k, depth * (k % 2)) for k in range(2 * teeth)], closed=False)


def test_long_intervals_overlap_and_specks_do_not():
    assert overlap_count(hg.Shape.from_outline([(0, 0), (1, 0), (0, 1)])) == 0
    assert 0.7 * 30**2 < overlap_count(comb(30, depth=10_000)) <= 30**2
    assert overlap_count(comb(30, depth=1.5)) < 3 * 30


def test_the_trial_sees_what_simplifying_leaves_in_any_order():
    shapes = [comb(teeth, depth=3) for teeth in range(10, 22)]
    digests = [f"{k:02}" for k in range(12)]
    preparer = PlanarPreparer(settings_with(simplify=5))
    share, overlaps = on_trial(shapes, digests, preparer)
    assert share < 0.2
    assert overlaps.as_compared == 0 < overlaps.as_read
    assert on_trial(shapes[::-1], digests[::-1], preparer) == (share, overlaps)


def plan_of_neurons(metric):
    """Mouse neurons in 3D, of which a pair was measured at 0.8 s by order 1 and 2 ms by default."""
    listing = listing_of([f"{k}" for k in range(200)], vertices=5000)
    listing = replace(listing, dimensions=3, kept_share=0.08, overlaps=Overlaps(0.43, 0.165))
    return Plan(listing, settings_with(metric=metric, simplify=2))


def test_hours_of_a_wasserstein_distance_between_trees_are_announced(tmp_path):
    assert long_work_notice(plan_of_neurons("bottleneck"), tmp_path) is None
    plan = plan_of_neurons("wasserstein-1")
    assert 0.4 < plan.costs.seconds_of_pairs / plan.kind.pair_count < 1.6
    notice = long_work_notice(plan, tmp_path)
    assert "hours" in notice
    assert "bottleneck" in notice
    assert "--simplify" not in notice


def test_long_work_is_announced_even_without_a_remedy(tmp_path):
    names = [f"{k}" for k in range(4000)]
    listing = replace(listing_of(names, vertices=20_000), references=2000)
    assert "may take" in long_work_notice(Plan(listing, settings_with(reference="x")), tmp_path)


def test_a_block_in_3d_asks_for_the_time_of_its_metric():
    plan = plan_of_neurons("wasserstein-1")
    plan = Plan(plan.listing, replace(plan.settings, block_size=100))
    block = max(plan.blocks.values(), key=lambda block: block.size)
    assert stage_needs("hourglass", block.name, plan).runtime > block.size * 0.8 / 60
