"""The kinetic hourglass: two kinetic queues that meet at the bottleneck edge.

The lower bulb is a max queue of the edges under the root, and the upper bulb a min queue of those
over it. Every update keeps two facts true, whatever the weights do:

1. The matching is perfect, and lies in the lower bulb and the root.
2. The lower bulb alone holds no perfect matching.

So once no certificate fails, the root is the bottleneck edge. Simultaneous events and jumps need
nothing more than to repair until then: the bulbs' own order first, then the lower bulb's
certificate with the root, then the upper's.
"""

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import cmp_to_key
from typing import Any, NamedTuple

from hourglass.errors import InputError
from hourglass.kinetic.audit import check_invariants
from hourglass.kinetic.events import Certificate, EventQueue
from hourglass.kinetic.exact.moments import Moment, Time, as_moment
from hourglass.kinetic.matching import Edge, adjacency, augment, bottleneck_matching
from hourglass.kinetic.order import Flight
from hourglass.kinetic.plans import Plan
from hourglass.kinetic.queues import KineticHanger, KineticHeap, KineticQueue

# Names are any hashable values. `Hashable` would refuse a dict[tuple[str, str], Plan], since the
# type of a mapping's keys must match exactly.
NamedEdge = tuple[Any, Any]
KINDS = ("L", "M1", "M2", "U1", "U2")
LOWER = 1
UPPER = 2


class Event(NamedTuple):
    """`edge` passed the root, which afterwards was `root`. A digit in `kind` is the case."""

    time: float
    kind: str
    edge: NamedEdge
    root: NamedEdge


class Hourglass:
    """The bottleneck matching of a bipartite graph whose weights move from `start` to `end`.

    Raises ``ValueError`` if the graph has no perfect matching.

    Parameters
    ----------
    plans : mapping
        From each edge (left, right) to its flight plan. Any hashable names do, and the two sides
        may use the same ones.
    start, end : int, float or Fraction
        Finite, with `start` before `end`.
    queue : {"heap", "hanger"}
        The kinetic priority queue of both bulbs.
    seed : int
        Sets the hangers' coins.
    audit : bool
        Check every invariant from scratch between events; a broken one raises ``AssertionError``.

    Attributes
    ----------
    events : list of Event
        The named tuple (time, kind, edge, root) for each edge that has passed the root. `kind` is
        the paper's lemma and its case: "L", "M1", "M2", "U1" or "U2". At an event or a jump, the
        state is that just after it.

    Examples
    --------
    >>> line = hg.kinetic.Polynomial
    >>> plans = {("a", "x"): line([3]), ("b", "y"): line([0, 1])}
    >>> hourglass = hg.kinetic.Hourglass(plans, 0, 10)
    >>> hourglass.value, hourglass.bottleneck_edge, hourglass.matching
    (3.0, ('a', 'x'), {'a': 'x', 'b': 'y'})
    """

    def __init__(
        self,
        plans: Mapping[NamedEdge, Plan],
        start: Time,
        end: Time,
        queue: str = "heap",
        *,
        seed: int = 0,
        audit: bool = False,
    ) -> None:
        self.events: list[Event] = []
        self._clock = EventQueue(start, end)
        self._audit = audit
        self._searches = 0
        self._lower, self._upper = bulbs(self._clock, queue, seed)
        self._left, self._right, edges = numbered(plans)
        order = self._clock._order
        now = self._clock._now
        flights = [order.admit(e, plan, now) for e, plan in zip(edges, plans.values(), strict=True)]
        flights.sort(key=cmp_to_key(lambda a, b: order.sign(a, b, now)))

        size = len(self._left)
        place, self._matching = bottleneck_matching(size, [flight.key for flight in flights])
        if len(self._matching) < size:
            spare = self._left[min(set(range(size)) - set(self._matching.values()))]
            raise InputError(
                f"the graph has no perfect matching: at most {len(self._matching)} of its {size} "
                f"left nodes can have a partner, which leaves out {spare!r} for one"
            )
        self._root = flights[place]
        # The graph that searches run on: the lower bulb and the root.
        self._neighbours = adjacency(size, (flight.key for flight in flights[: place + 1]))
        for flight in reversed(flights[:place]):
            self._lower._add(flight)
        for flight in flights[place + 1 :]:
            self._upper._add(flight)
        self._root_certificates: dict[int, Certificate] = {}
        self._lower._on_new_top = self._upper._on_new_top = self._certify_root
        self._certify_root()
        if audit:
            check_invariants(self)

    @property
    def time(self) -> float:
        """The present time, rounded to a double."""
        return self._clock.time

    @property
    def value(self) -> float:
        """The bottleneck cost at the present time."""
        clock = self._clock
        # Nothing is handled at the end itself, so the piece that leads up to it still counts.
        piece = (
            self._root.at(clock._now) if clock._now < clock._end else self._root.before(clock._end)
        )
        return float(piece(self.time))

    @property
    def bottleneck_edge(self) -> NamedEdge:
        """The root: the heaviest edge of `matching`, as (left, right)."""
        return self._named(self._root.key)

    @property
    def matching(self) -> dict[Hashable, Hashable]:
        """An optimal matching, from left nodes to right nodes."""
        return dict(self._named(edge) for edge in sorted((u, v) for v, u in self._matching.items()))

    @property
    def counts(self) -> dict[str, int]:
        """Events of each kind so far, swaps inside the bulbs, and augmenting searches."""
        kinds = Counter(event.kind for event in self.events)
        swaps = self._lower.swaps + self._upper.swaps
        return {**{kind: kinds[kind] for kind in KINDS}, "swaps": swaps, "searches": self._searches}

    def advance(self, time: Time) -> None:
        """Handle all events up to and including this time.

        Parameters
        ----------
        time : int, float or Fraction
            From the present time to `end`. Any other raises ``ValueError``.

        Examples
        --------
        >>> line = hg.kinetic.Polynomial
        >>> plans = {("a", "x"): line([3]), ("b", "y"): line([0, 1])}
        >>> hourglass = hg.kinetic.Hourglass(plans, 0, 10)
        >>> hourglass.advance(5)
        >>> hourglass.value, hourglass.events
        (5.0, [Event(time=3.0, kind='M2', edge=('b', 'y'), root=('b', 'y'))])
        """
        target = as_moment(time)
        while not self._clock._end < target and self._step(target):
            pass
        self._clock.advance(time)

    def _step(self, limit: Moment) -> bool:
        stepped = self._clock._step(limit)
        if stepped and self._audit:
            check_invariants(self)
        return stepped

    def _named(self, edge: Edge) -> NamedEdge:
        return self._left[edge[0]], self._right[edge[1]]

    def _certify_root(self) -> None:
        for certificate in self._root_certificates.values():
            certificate.cancel()
        certify = self._clock._certify
        below = self._lower._root
        above = self._upper._root
        if below:
            self._root_certificates[LOWER] = certify(
                below.flight, self._root, self._lower_event, LOWER
            )
        if above:
            self._root_certificates[UPPER] = certify(self._root, above.flight, self._u_event, UPPER)

    def _lower_event(self) -> None:
        rising = self._lower._take(self._lower.top)
        u, v = rising.key
        if self._matching[v] == u:
            self._m_event(rising)
        else:
            self._l_event(rising)

    def _l_event(self, rising: Flight) -> None:
        """An unmatched edge has risen over the root. It only changes bulbs."""
        u, v = rising.key
        del self._neighbours[u][v]
        self._upper._add(rising)
        self._log("L", rising)

    def _m_event(self, rising: Flight) -> None:
        """A matched edge has risen over the root. It is done without, or becomes the root."""
        if self._match_without(rising.key):
            self._upper._add(rising)
            self._log("M1", rising)
        else:
            old_root = self._root
            self._root = rising
            self._lower._add(old_root)
            self._log("M2", rising)

    def _u_event(self) -> None:
        """An edge has fallen under the root. It takes over if it makes the root needless."""
        falling = self._upper._take(self._upper.top)
        u, v = falling.key
        self._neighbours[u][v] = None
        if self._match_without(self._root.key):
            old_root = self._root
            self._root = falling
            self._upper._add(old_root)
            self._log("U1", falling)
        else:
            self._lower._add(falling)
            self._log("U2", falling)

    def _match_without(self, edge: Edge) -> bool:
        """Drop a matched edge and search once for an augmenting path. If none, put it back."""
        u, v = edge
        del self._neighbours[u][v], self._matching[v]
        self._searches += 1
        if augment(self._neighbours, self._matching, u):
            return True
        self._neighbours[u][v] = None
        self._matching[v] = u
        return False

    def _log(self, kind: str, flight: Flight) -> None:
        self._certify_root()
        self.events.append(Event(self.time, kind, self._named(flight.key), self.bottleneck_edge))


def bulbs(clock: EventQueue, queue: str, seed: int) -> tuple[KineticQueue, KineticQueue]:
    if queue == "heap":
        return KineticHeap(clock, "max"), KineticHeap(clock, "min")
    if queue == "hanger":
        return KineticHanger(clock, "max", seed=2 * seed), KineticHanger(
            clock, "min", seed=2 * seed + 1
        )
    raise InputError(f"queue must be 'heap' or 'hanger', not {queue!r}")


def numbered(plans: Mapping[NamedEdge, Plan]) -> tuple[list[Any], list[Any], list[Edge]]:
    """Return the names on the left and on the right, and the edges by number."""
    left: dict[Any, int] = {}
    right: dict[Any, int] = {}
    edges = []
    for edge in plans:
        if not isinstance(edge, tuple) or len(edge) != 2:
            raise InputError(f"an edge is a pair (left node, right node), not {edge!r}")
        edges.append((left.setdefault(edge[0], len(left)), right.setdefault(edge[1], len(right))))
    if not edges or len(left) != len(right):
        raise InputError(
            f"the graph has no perfect matching: {len(left)} left and {len(right)} right nodes"
        )
    return list(left), list(right), edges
