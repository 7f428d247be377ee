import math
import random
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from cases import slow_except
from reference import bottleneck_value
from scipy.integrate import quad

from hourglass import kinetic
from hourglass.kinetic import Hourglass, Piecewise, Polynomial, Sinusoid, matching

QUEUES = ["heap", "hanger"]
START, END = -2, 5
KINDS = ["lines", "quadratics", "quartics", "sinusoids", "jumps", "mixed", "own"]
# Many small graphs have only one perfect matching, and so no M1 or U1 event. These have several.
QUICK = [*((kind, 4) for kind in KINDS), ("lines", 0), ("sinusoids", 5)]


class Vee:
    """A plan of a user's own: |t − centre|. It lists crossings generously instead of solving."""

    def __init__(self, centre):
        self.centre = centre

    def __call__(self, t):
        return abs(t - self.centre)

    def crossings(self, other, start, end):
        return [n / d for d in (3, 4) for n in range(d * START, d * END)]

    def integral(self, start, end):
        return (self(end) * (end - self.centre) - self(start) * (start - self.centre)) / 2

    def argmax(self, start, end):
        return max(start, end, key=self)


def random_plan(rng, kind):
    def small(count, size=2):
        return [rng.randint(-size, size) for _ in range(count)]

    if kind == "jumps":
        breaks = sorted(rng.sample(range(START, END + 1), 2))
        return Piecewise(
            breaks, [random_plan(rng, rng.choice(["lines", "sinusoids"])) for _ in range(3)]
        )
    if kind == "mixed":
        return random_plan(rng, rng.choice(["lines", "quadratics", "sinusoids"]))
    if kind == "own":
        return Vee(*small(1)) if rng.random() < 0.5 else Polynomial(small(2, 1))
    if kind == "sinusoids":
        return Sinusoid(*small(3))
    return Polynomial(small({"lines": 2, "quadratics": 3, "quartics": 5}[kind]))


def random_graph(kind, seed):
    rng = random.Random(seed)
    size, density = rng.randint(2, 4), rng.choice([0.4, 1])
    edges = [(u, v) for u in range(size) for v in range(size) if u == v or rng.random() < density]
    return size, {edge: random_plan(rng, kind) for edge in edges}


@pytest.mark.parametrize("queue", QUEUES)
@pytest.mark.parametrize("graph", slow_except(product(KINDS, range(10)), *QUICK), ids=str)
def test_agrees_with_a_static_solver_between_all_events(graph, queue):
    kind, seed = graph
    size, plans = random_graph(kind, seed)
    first = Hourglass(plans, START, END, queue, seed=seed, audit=True)
    first.advance(END)
    counts = first.counts
    assert counts["searches"] == len(first.events) - counts["L"]

    curve = kinetic.bottleneck_curve(plans, START, END, queue, seed=seed)
    second = Hourglass(plans, START, END, queue, seed=seed)
    times = sorted({*range(START, END + 1), *(event.time for event in first.events)})
    area = 0
    for before, after in pairwise(times):
        for t in np.linspace(before, after, 5)[1:-1].clip(before, after):
            weights = {edge: plan(t) for edge, plan in plans.items()}
            expected = pytest.approx(bottleneck_value(size, weights), abs=1e-11)
            second.advance(t)
            assert second.value == expected
            assert curve(t) == expected
            assert weights[second.bottleneck_edge] == expected
            assert max(weights[edge] for edge in second.matching.items()) == expected
            assert len(set(second.matching.values())) == size
            assert curve(t) <= curve.maximum + 1e-11
        area += quad(curve, before, after)[0]
    assert curve.integral == pytest.approx(area, abs=1e-9)
    either_side = np.clip([curve.argmax - 1e-13, curve.argmax], START, END)
    assert curve(either_side).max() == pytest.approx(curve.maximum, abs=1e-9)


def test_the_quick_graphs_meet_every_kind_of_event():
    met = set()
    for graph in QUICK:
        hourglass = Hourglass(random_graph(*graph)[1], START, END)
        hourglass.advance(END)
        met |= {event.kind for event in hourglass.events}
    assert met == {"L", "M1", "M2", "U1", "U2"}


@pytest.mark.parametrize("queue", QUEUES)
def test_never_solves_from_scratch_after_the_start(queue, monkeypatch):
    hourglass = Hourglass(random_graph("jumps", 0)[1], START, END, queue)
    monkeypatch.delattr(matching, "hopcroft_karp")
    hourglass.advance(END)
    assert hourglass.counts["searches"] > 10


@pytest.mark.parametrize("queue", QUEUES)
def test_every_weight_crosses_at_one_irrational_moment(queue):
    plans = {
        (u, v): Polynomial([1 - 2 * (k := 3 * u + v * v - 4), 0, k])
        for u in range(3)
        for v in range(3)
    }
    hourglass = Hourglass(plans, 0, 3, queue, audit=True)
    hourglass.advance(3)
    assert {event.time for event in hourglass.events} == {math.sqrt(2)}


def test_crossings_closer_than_a_double_are_told_apart():
    tiny = Fraction(1, 10**40)
    dip = Polynomial([1 - tiny, -2, 1])
    curve = kinetic.bottleneck_curve({(0, 0): dip, (1, 1): Polynomial([])}, 0, 2, audit=True)
    assert curve.to_frame().edge.tolist() == [(0, 0), (1, 1), (0, 0)]


def test_any_names_and_a_closed_form():
    plans = {(("a", 1), None): Sinusoid(1, 0), (None, frozenset()): Sinusoid(-1, 0)}
    curve = kinetic.bottleneck_curve(plans, 1, 1 + 4 * math.pi)
    assert (curve.integral, curve.maximum, curve.argmax) == pytest.approx((8, 1, math.pi))
    with pytest.raises(ValueError, match="defined for times from"):
        curve(0)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        (["ax", "bx"], "2 left and 1 right"),
        (["ax", "bx", "cx", "cy", "cz"], "at most 2 of its 3"),
        ([], "0 left"),
    ],
)
def test_no_perfect_matching(edges, cause):
    with pytest.raises(ValueError, match=f"no perfect matching.*{cause}"):
        Hourglass({tuple(edge): Polynomial([1]) for edge in edges}, 0, 1)


def test_bad_arguments_are_named():
    one = {(0, 0): Polynomial([1])}
    for call, cause in [
        (lambda: Hourglass(one, 1, 1), "start must be before end"),
        (lambda: Hourglass(one, 0, math.inf), "finite"),
        (lambda: Hourglass(one, 0, 1, "heater"), "'heap' or 'hanger'"),
        (lambda: Hourglass({"ax": Polynomial([1])}, 0, 1), "an edge is a pair"),
        (lambda: Polynomial([math.nan]), "finite"),
        (lambda: Piecewise([2, 1], [Polynomial([1])] * 3), "must increase"),
        (lambda: Piecewise([1], [Polynomial([1])]), "need 2 plans"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
    with pytest.raises(TypeError, match="not a flight plan"):
        Hourglass({(0, 0): math.sin}, 0, 1)


def test_the_audit_notices_a_missed_event(monkeypatch):
    plans = {(0, 0): Polynomial([0, 1]), (1, 1): Polynomial([1])}
    monkeypatch.setattr(Hourglass, "_lower_event", lambda self: None)
    with pytest.raises(AssertionError, match=r"audit at t = 1\.0"):
        Hourglass(plans, 0, 2, audit=True).advance(2)


@pytest.mark.parametrize("seed", range(20))
def test_hopcroft_karp_finds_a_maximum_matching(seed):
    from scipy.sparse import csgraph, csr_array

    graph = np.random.default_rng(seed).random((40, 40)) < 0.06
    found = matching.hopcroft_karp([np.flatnonzero(row).tolist() for row in graph])
    assert all(graph[u, v] for v, u in found.items())
    size = (csgraph.maximum_bipartite_matching(csr_array(graph)) >= 0).sum()
    assert len(set(found.values())) == len(found) == size
