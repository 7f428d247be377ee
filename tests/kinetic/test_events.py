"""The five event cases on the 2 × 2 graph, whose two matchings are {ax, by} and {ay, bx}."""

import pytest

from hourglass.kinetic import Hourglass, Piecewise, Polynomial

AX, BY, AY, BX = ("a", "x"), ("b", "y"), ("a", "y"), ("b", "x")
STRAIGHT, CROSSED = {"a": "x", "b": "y"}, {"a": "y", "b": "x"}
pytestmark = pytest.mark.parametrize("queue", ["heap", "hanger"])


def run(queue, weights, until):
    """Return the events and the state at the end. A weight is the coefficients of a line."""
    plans = {edge: Polynomial(line) for edge, line in weights.items()}
    hourglass = Hourglass(plans, 0, 10, queue, audit=True)
    assert (hourglass.bottleneck_edge, hourglass.value) == (AX, 5)
    hourglass.advance(until)
    return hourglass.events, hourglass.value, hourglass.matching


def test_l_event(queue):
    """ay passes the root at t = 3, but is not matched."""
    found = run(queue, {AX: [5], BY: [1], AY: [2, 1], BX: [9]}, until=4)
    assert found == ([(3, "L", AY, AX)], 5, STRAIGHT)


def test_m_event_with_a_path(queue):
    """The root needs a part of its own, as no path runs through it. by passes it at t = 4."""
    weights = {("b", "y"): [1, 1], ("c", "z"): [1], ("b", "z"): [2], ("c", "y"): [3]}
    found = run(queue, {AX: [5], **weights}, until=5)
    assert found == ([(4, "M1", BY, AX)], 5, {"a": "x", "b": "z", "c": "y"})


def test_m_event_without_a_path(queue):
    """by passes the root at t = 4, and the other matching costs 9."""
    found = run(queue, {AX: [5], BY: [1, 1], AY: [2], BX: [9]}, until=5)
    assert found == ([(4, "M2", BY, BY)], 6, STRAIGHT)


def test_u_event_with_a_path(queue):
    """bx falls under the root at t = 4, and completes the other matching."""
    found = run(queue, {AX: [5], BY: [1], AY: [2], BX: [9, -1]}, until=5)
    assert found == ([(4, "U1", BX, BX)], 4, CROSSED)


def test_u_event_without_a_path(queue):
    """bx falls under the root at t = 4, but the other matching also needs ay."""
    found = run(queue, {AX: [5], BY: [1], AY: [20], BX: [9, -1]}, until=5)
    assert found == ([(4, "U2", BX, AX)], 5, STRAIGHT)


def test_a_tangency_is_no_event(queue):
    touches_from_above, touches_from_below = [14, -6, 1], [-4, 6, -1]
    weights = {AX: [5], BY: touches_from_below, AY: [-99], BX: touches_from_above}
    assert run(queue, weights, until=10) == ([], 5, STRAIGHT)


def test_the_state_at_a_jump_is_the_later_one_except_at_the_end(queue):
    steps = Piecewise([1, 2], [Polynomial([c]) for c in (3, 7, 9)])
    hourglass = Hourglass({AX: steps, BY: Polynomial([5])}, 0, 2, queue, audit=True)
    hourglass.advance(1)
    assert (hourglass.time, hourglass.value, hourglass.bottleneck_edge) == (1, 7, AX)
    hourglass.advance(2)
    assert hourglass.value == 7
    with pytest.raises(ValueError, match="time must lie between"):
        hourglass.advance(1.5)
