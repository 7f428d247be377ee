"""Every invariant of the hourglass, checked from scratch."""

from collections.abc import Iterator
from typing import Any

from hourglass.kinetic.events import Certificate
from hourglass.kinetic.matching import adjacency, hopcroft_karp
from hourglass.kinetic.order import Flight


def claims(hourglass: Any) -> Iterator[tuple[Flight, Flight, Certificate | None]]:
    """Yield each low and high flight that should be certified, with their certificate."""
    for rank, bulb in enumerate((hourglass._lower, hourglass._upper), 1):
        for node in bulb._nodes.values():
            inner = node.parent.flight if node.parent else hourglass._root
            held = node.certificate if node.parent else hourglass._root_certificates.get(rank)
            yield (node.flight, inner, held) if bulb._is_max else (inner, node.flight, held)


def check_invariants(hourglass: Any) -> None:
    """Raise ``AssertionError`` with the invariant that is broken."""

    def require(holds: bool, invariant: str) -> None:
        if not holds:
            raise AssertionError(f"audit at t = {hourglass.time!r}: not true that {invariant}")

    clock = hourglass._clock
    size = len(hourglass._left)
    root = hourglass._root.key
    lower = {node.flight.key for node in hourglass._lower._nodes.values()}
    upper = set(hourglass._upper)
    matched = {(u, v) for v, u in hourglass._matching.items()}
    searched = {(u, v) for u, rights in enumerate(hourglass._neighbours) for v in rights}
    require(not lower & upper and root not in lower | upper, "each edge is in one place")
    require(searched == lower | {root}, "searches see the lower bulb and the root")
    require(len({u for u, _ in matched}) == size, "the matching is perfect")
    require(
        root in matched and matched <= searched, "the matching has the root and is not above it"
    )
    require(len(hopcroft_karp(adjacency(size, lower))) < size, "the lower bulb needs the root")

    queued = {entry[-1] for entry in clock._queue}
    for low, high, held in claims(hourglass):
        require(held is not None and held.repair is not None, "every node has a certificate")
        assert held is not None
        require((held.low, held.high) == (low, high), "certificates follow the tree")
        expires = held.expires if held.expires and held.expires < clock._end else None
        require(expires is None or (held in queued and clock._now < expires), "expiries are queued")
        if clock._order.exact:  # In doubles, an order may waver within rounding between events.
            due = clock._order.holds_until(low, high, clock._now)
            require(
                due is not clock._now,
                "weights rise from the lower bulb through the root to the upper",
            )
            require(due is None or not due < (expires or clock._end), "no certificate expires late")
